"""Panels on what cleared in one MTU: the small map, and the zones in large figures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.market_result import MarketResult
from dashboard.analysis.prices import DERIVED, Levels
from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1, relative_prices
from dashboard.archive.reader import Absent, Reader
from dashboard.market import numbers
from dashboard.market.calendar import Mtu, Span
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.zones import REAL_ZONES
from dashboard.questions.levels import price_range, prices_revision, refusals
from dashboard.questions.market_result import reference_of, result_headline, result_of
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.results import priced_rows
from dashboard.ui.blocks import Child, term
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline, Trace, chart
from dashboard.ui.glance.panel import Panel, guarded
from dashboard.ui.glance.prices import levels_of, price_switch, wants_relative
from dashboard.ui.map import map_chart, map_key, price_map, result_map

# In rows of three, roughly as they lie. A zone keeps its place, so that it can be found from afar.
_NORTH_TO_SOUTH = ("NO4", "SE1", "FI", "NO3", "NO1", "SE2", "NO5", "NO2", "SE3", "DK1", "DK2", "SE4")
_FLOW_SIGNS = {"hvdc": "HVDC", "adverse": "Flow from dear to cheap"}


@dataclass(frozen=True, eq=False)
class _Shown:
    """One MTU's result, its price levels, or both. Prices are relative where there are no `levels`."""

    result: MarketResult | None
    levels: Levels | None
    zones: pd.DataFrame  # by zone: price, origin and netPosition
    figure: dict[str, Any]


def result_sentence(reader: Reader, query: Query) -> str:
    """Raises `Absent` with neither a result nor a published price."""
    shown, mtu = _shown(reader, query), query.mtu
    if shown.result:
        return result_headline(replace(shown.result, levels=shown.levels), mtu)
    prices = price_range(shown.zones["price"], shown.zones["origin"])
    return f"At {mtu.interval} the published prices run {prices}. There is no flow-based result to show."


def map_panel(reader: Reader, query: Query) -> Panel:
    """With the day's range of prices under it."""
    href = link("/market-result", date=query.day, mtu=query.mtu.label)
    draw = partial(_day, reader, query)
    return Panel("Market result", query.mtu.interval, href, draw, _switch(reader, query))


def bare_map_panel(reader: Reader, query: Query) -> Panel:
    return _titled(reader, query, "EUR/MWh", lambda shown: [_keyed_map(shown, query)])


def prices_panel(reader: Reader, query: Query) -> Panel:
    def draw(shown: _Shown) -> list[Child]:
        reference = "" if shown.levels else reference_of(query)
        tiles = [_tile(zone, shown.zones.loc[zone], reference) for zone in _NORTH_TO_SOUTH]
        beside = html.Div([html.Ul(tiles, className="wall-zones"), _key(shown)], className="result")
        return [_map(shown, query), beside]

    return _titled(reader, query, "EUR/MWh, and net position", draw)


def _titled(reader: Reader, query: Query, scope: str, draw: Callable[[_Shown], list[Child]]) -> Panel:
    has_levels = guarded(lambda: _shown(reader, query).levels is not None, lambda *_: False)
    title = "Prices" if has_levels else f"Prices against {reference_of(query)}"
    href = link("/market-result")
    return Panel(title, scope, href, lambda: draw(_shown(reader, query)), _switch(reader, query))


def _switch(reader: Reader, query: Query) -> Component | None:
    """Only where there are both views to be had."""
    has_both = guarded(
        lambda: result_of(reader, query.mtu, reference_of(query)).levels is not None, lambda *_: False
    )
    return price_switch(query) if has_both else None


def _shown(reader: Reader, query: Query) -> _Shown:
    mtu, reference = query.mtu, reference_of(query)
    try:
        result_of(reader, mtu, reference)
    except Absent:
        day = levels_of(reader, mtu.day)
        if day is None or (levels := day.within(mtu)).prices[list(REAL_ZONES)].count().sum() == 0:
            raise
        zones = levels.table().set_index("zone").reindex(REAL_ZONES).assign(netPosition=None)
        return _Shown(None, levels, zones, price_map(levels, compact=True))
    tables, revision = [(SHADOW_PRICES, mtu.day)], prices_revision(reader, mtu.day)
    return remembered(_shown_result, reader, tables, mtu, reference, wants_relative(query), revision)


def _shown_result(reader: Reader, mtu: Mtu, reference: str, relative: bool, revision: str) -> _Shown:
    result = result_of(reader, mtu, reference)
    levels, zones = None if relative else result.levels, result.zones.set_index("zone")
    if levels is None:
        zones = zones.assign(price=zones["relativePrice"], origin=None)
    figure = result_map(result, compact=True, path="/market-result", relative=relative)
    return _Shown(result, levels, zones, figure)


def _day(reader: Reader, query: Query) -> list[Component]:
    shown = _shown(reader, query)
    return [_keyed_map(shown, query, _range_chart(reader, query.mtu, has_levels=bool(shown.levels)))]


def _keyed_map(shown: _Shown, query: Query, *below: Component) -> Component:
    return html.Div([_map(shown, query), _key(shown), *below], className="result")


def _map(shown: _Shown, query: Query) -> Component:
    prices = "prices" if shown.levels else f"prices against {reference_of(query)}"
    flows = ", and flows," if shown.result else ""
    return map_chart("result", shown.figure, about=f"Map of {prices}{flows} at {query.mtu.interval}")


def _key(shown: _Shown) -> Component:
    signs, notes = _FLOW_SIGNS if shown.result else {}, []
    if (shown.zones["origin"] == DERIVED).any():
        signs = {"derived": "Derived; others published"} | signs
    elif shown.levels and refusals(shown.levels):
        notes.append("None is derived: published prices and shadow prices disagree.")
    elif shown.levels:
        notes.append("All as published." if shown.result else "As published; no flow-based result.")
    # In the relative view too, DK1's price and the spreads over cables rest on published prices.
    if credited := shown.result.levels if shown.result else shown.levels:
        notes.append(credited.credit)
    return map_key(signs, " ".join(notes).strip())


def _range_chart(reader: Reader, marked: Mtu, *, has_levels: bool) -> Component:
    day, timeline = marked.day, Timeline(Span.of_days(marked.day))
    revision = prices_revision(reader, day) if has_levels else ""
    tables = [(SHADOW_PRICES, day)] if reader.status(SHADOW_PRICES, day).held or not revision else []
    about, bars = remembered(_range_bars, reader, tables, day, revision)
    colours = ["var(--accent)" if mtu == marked else "var(--edge)" for mtu in timeline.mtus]
    # The edge keeps an MTU with one price in sight.
    marker = {"color": colours, "line": {"color": colours, "width": 0.5}}
    layout = {
        "xaxis": timeline.linear_axis(every_hours=6),
        "yaxis": {"nticks": 3, "rangemode": "tozero"},
        "margin": {"t": 4, "b": 22, "l": 34, "r": 22},
        "bargap": 0.35,
        "hovermode": "x",
    }
    return html.Div(
        [html.P(about, className="note"), chart("range", [bars | {"marker": marker}], layout, about=about)],
        className="range",
    )


def _range_bars(reader: Reader, day: date, revision: str) -> tuple[str, Trace]:
    """What the bars show, and the bars. Without a `revision` of prices, they are of relative prices."""
    timeline = Timeline(Span.of_days(day))
    if levels := levels_of(reader, day) if revision else None:
        prices = levels.prices[list(REAL_ZONES)]
        low, high = prices.min(axis=1), prices.max(axis=1)
        about, hover = "Lowest to highest known price, EUR/MWh", "%{base:,.2f} to %{customdata[2]:,.2f}"
    else:
        prices = relative_prices(priced_rows(reader, day), PRICED_ZONES[0])
        high = prices.max(axis=1, skipna=False) - prices.min(axis=1, skipna=False)
        low = pd.Series(0.0, high.index)
        about, hover = "Dearest less cheapest zone, EUR/MWh", "%{y:,.2f}"
    bars = {
        "type": "bar",
        "x": [n + 0.5 for n in range(len(timeline.mtus))],
        "base": timeline.values(low.index, low),
        "y": timeline.values(high.index, high - low),
        "customdata": [
            [link(date=mtu.day, mtu=mtu.label), mtu.interval, top]
            for mtu, top in zip(timeline.mtus, timeline.values(high.index, high), strict=True)
        ],
        "hovertemplate": f"%{{customdata[1]}}: {hover} EUR/MWh<extra></extra>",
    }
    return about, bars


def _tile(zone: str, figures: pd.Series, reference: str) -> Component:
    """Without a `reference` the price is a level."""
    price = round(figures["price"], 2)
    value: Child | list[Child] = [
        numbers.written(price, 2, signed=bool(reference)),
        None if reference else html.Sup("*" if figures["origin"] == DERIVED else ""),
    ]
    if reference and pd.isna(price) and zone not in PRICED_ZONES:
        value = term("no price", WHY_NOT_DK1)
    parts = [
        html.Span(zone, className="name"),
        html.B(value, className="value"),
        html.Span(numbers.mw(figures["netPosition"], signed=True), className="detail"),
    ]
    pole = "cheap" if price < 0 else "dear" if reference and price > 0 else ""
    return html.Li(parts, className="reference" if zone == reference else pole)
