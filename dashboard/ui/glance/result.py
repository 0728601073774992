"""Panels on what cleared in one MTU: the small map, and the zones in large figures."""

from datetime import date
from functools import partial

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.market_result import MarketResult
from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1, relative_prices
from dashboard.archive.reader import Reader
from dashboard.market import numbers
from dashboard.market.calendar import Mtu, Span
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.questions.market_result import cleared, reference_of
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.results import priced_rows
from dashboard.ui.blocks import term
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline, chart
from dashboard.ui.glance.panel import Panel
from dashboard.ui.map import map_chart, map_key, result_map

# In rows of three, roughly as they lie. A zone keeps its place, so that it can be found from afar.
_NORTH_TO_SOUTH = ("NO4", "SE1", "FI", "NO3", "NO1", "SE2", "NO5", "NO2", "SE3", "DK1", "DK2", "SE4")
_KEY = {"hvdc": "HVDC", "adverse": "Flow from dear to cheap"}


def result_of(reader: Reader, mtu: Mtu, reference: str) -> MarketResult:
    return remembered(_cleared, reader, [(SHADOW_PRICES, mtu.day)], mtu, reference)


def map_panel(reader: Reader, query: Query) -> Panel:
    mtu, reference = query.mtu, reference_of(query)
    href = link("/market-result", date=mtu.day, mtu=mtu.label)
    return Panel("Market result", mtu.interval, href, partial(_day, reader, mtu, reference))


def prices_panel(reader: Reader, query: Query) -> Panel:
    mtu, reference = query.mtu, reference_of(query)
    scope = "EUR/MWh, and net position"
    return Panel(
        f"Prices against {reference}", scope, link("/market-result"), partial(_prices, reader, mtu, reference)
    )


def _day(reader: Reader, mtu: Mtu, reference: str) -> list[Component]:
    parts = [_map(reader, mtu, reference), map_key(_KEY), _range_chart(reader, mtu)]
    return [html.Div(parts, className="result")]


def _range_chart(reader: Reader, marked: Mtu) -> Component:
    widths = remembered(_price_ranges, reader, [(SHADOW_PRICES, marked.day)], marked.day)
    timeline = Timeline(Span.of_days(marked.day))
    bars = {
        "type": "bar",
        "x": [n + 0.5 for n in range(len(timeline.mtus))],
        "y": timeline.values(widths.index, widths),
        "customdata": [[link(date=mtu.day, mtu=mtu.label), mtu.interval] for mtu in timeline.mtus],
        "marker": {"color": ["var(--accent)" if mtu == marked else "var(--edge)" for mtu in timeline.mtus]},
        "hovertemplate": "%{customdata[1]}: %{y:,.2f} EUR/MWh<extra></extra>",
    }
    layout = {
        "xaxis": timeline.linear_axis(every_hours=6),
        "yaxis": {"nticks": 3, "rangemode": "tozero"},
        "margin": {"t": 4, "b": 22, "l": 34, "r": 22},
        "bargap": 0.25,
        "hovermode": "x",
    }
    about = "Dearest less cheapest zone, EUR/MWh"
    return html.Div(
        [html.P(about, className="note"), chart("range", [bars], layout, about=about)], className="range"
    )


def _price_ranges(reader: Reader, day: date) -> pd.Series:
    prices = relative_prices(priced_rows(reader, day), PRICED_ZONES[0])
    return prices.max(axis=1, skipna=False) - prices.min(axis=1, skipna=False)


def _prices(reader: Reader, mtu: Mtu, reference: str) -> list[Component]:
    zones = result_of(reader, mtu, reference).zones.set_index("zone")
    tiles = [_tile(zone, zones.loc[zone], reference) for zone in _NORTH_TO_SOUTH]
    return [_map(reader, mtu, reference), html.Ul(tiles, className="wall-zones")]


def _tile(zone: str, figures: pd.Series, reference: str) -> Component:
    price = round(figures["relativePrice"], 2)
    written = numbers.written(price, 2, signed=True)
    parts = [
        html.Span(zone, className="name"),
        html.B(written if zone in PRICED_ZONES else term("no price", WHY_NOT_DK1), className="value"),
        html.Span(numbers.mw(figures["netPosition"], signed=True), className="detail"),
    ]
    pole = "dear" if price > 0 else "cheap" if price < 0 else ""
    return html.Li(parts, className="reference" if zone == reference else pole)


def _map(reader: Reader, mtu: Mtu, reference: str) -> Component:
    figure = result_map(result_of(reader, mtu, reference), compact=True, path="/market-result")
    about = f"Map of prices against {reference}, and flows, at {mtu.interval}"
    return map_chart("result", figure, about=about)


def _cleared(reader: Reader, mtu: Mtu, reference: str) -> MarketResult:
    return cleared(reader, Query({"date": str(mtu.day), "mtu": mtu.label, "hub": reference}))
