"""Price levels for the panels, which all work without them, and the switch to relative prices."""

from datetime import date

from dash import html
from dash.development.base_component import Component

from dashboard.analysis.prices import Levels
from dashboard.archive.reader import Reader
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.questions.levels import held_levels, prices_revision
from dashboard.questions.market_result import reference_of
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.ui.controls import aria, choice, link
from dashboard.ui.glance.panel import guarded


def wants_relative(query: Query) -> bool:
    return query.choice("prices", ("levels", "relative"), "levels") == "relative"


def levels_of(reader: Reader, day: date) -> Levels | None:
    def read() -> Levels | None:
        if not (revision := prices_revision(reader, day)):
            return None
        tables = [(SHADOW_PRICES, day)] if reader.status(SHADOW_PRICES, day).held else []
        return remembered(_levels, reader, tables, day, revision)

    return guarded(read, lambda *_: None)


def price_switch(query: Query) -> Component:
    views = {"": "Levels", "relative": f"Against {reference_of(query)}"}
    chosen = "relative" if wants_relative(query) else ""
    links = [choice(title, link(prices=view), view == chosen) for view, title in views.items()]
    return html.Span(links, className="glance-switch", role="group", **aria(label="Prices"))


def _levels(reader: Reader, day: date, revision: str) -> Levels | None:
    return held_levels(reader, day)
