"""Constraints and borders by name, each leading to its page."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.borders import BORDERS, Border
from dashboard.market.cnec_names import text_of
from dashboard.ui.blocks import cnec_href
from dashboard.ui.controls import link


def cnec_name(labels: Labels, row: Any, *, href: str = "", inline: bool = False) -> Component:
    """The element, and beneath it the contingency; `inline` is one piece. `row` is as for `Labels.shown`."""
    shown, published = labels.shown(row), text_of(row, "cnecName")
    href = href or cnec_href(text_of(row, "mrId") or text_of(row, "key"), published)
    if inline:
        return html.A(shown.text, href=href, title=published)
    second: list[Component | str] = [" ", html.Small(shown.second)] if shown.second else []
    return html.A([html.Span(shown.first), *second], href=href, title=published, className="cnec-name")


def border_named(text: object) -> Border | None:
    """From "SE2-SE3" or "SE2 → SE3"."""
    return BORDERS.get(str(text).replace(" ", "").replace("→", "-"))


def border_href(border: Border, **parameters: object) -> str:
    return link("/border", border=border.name, **parameters)


def border_link(border: Border | str, text: str = "", **parameters: object) -> Component | str:
    """A text that names no border, such as a single zone, stays text."""
    found = border if isinstance(border, Border) else border_named(border)
    if found is None:
        return text or str(border)
    href = border_href(found, **parameters)
    return html.A(text or found.label, href=href, title=found.link, className="border-name")
