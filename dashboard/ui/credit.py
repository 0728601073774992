"""The credit that published prices need, at the foot of the card that shows them."""

from dash import html
from dash.development.base_component import Component


def credit_line(*texts: str) -> Component | None:
    text = " ".join(filter(None, texts))
    return html.P(text, className="note credit-line") if text else None
