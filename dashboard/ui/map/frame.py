"""A map on a page, and the key to its signs."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.ui.controls import aria
from dashboard.ui.figures import chart
from dashboard.ui.terms import explained


def map_chart(name: str, figure: dict[str, Any], *, about: str) -> Component:
    drawn: Any = chart(name, figure["data"], figure["layout"], about=about)
    drawn.className += " map"
    return drawn


def map_key(meanings: Mapping[str, str], credit: str = "") -> Component:
    """Each key names a sign that assets/map.css draws."""
    entries = [
        html.Li([html.I(className=f"sign-{sign}", **aria(hidden="true")), explained(meaning)])
        for sign, meaning in meanings.items()
    ]
    if credit:
        entries.append(html.Li(credit))
    return html.Ul(entries, className="map-key note")
