"""Prices through the day as steps, and those of this MTU and the next ones in figures."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.spreads import relative_prices
from dashboard.archive.reader import Absent, Reader
from dashboard.market import calendar, numbers
from dashboard.market.calendar import Mtu, Span
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.zones import REAL_ZONES
from dashboard.questions.market_result import reference_of
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.results import priced_rows
from dashboard.ui.blocks import Child
from dashboard.ui.controls import link
from dashboard.ui.credit import credit_line
from dashboard.ui.figures import Timeline, chart, merged, zone_colour
from dashboard.ui.glance.panel import Panel
from dashboard.ui.glance.prices import levels_of, wants_relative

_MTUS = 4


@dataclass(frozen=True, eq=False)
class _Prices:
    values: pd.DataFrame  # a row per MTU start, a column per real zone
    derived: pd.DataFrame  # likewise, true where a level is derived
    credit: str = ""


@dataclass(frozen=True)
class _Figure:
    text: str
    is_derived: bool
    is_below_zero: bool


def day_prices_panel(reader: Reader, query: Query, *, text_size: int) -> Panel:
    """`text_size` is that of the chart's axes, in px on the usual screen."""
    has_levels = levels_of(reader, query.day) is not None
    # Without JAO's result there is no relative view.
    relative = not has_levels or (wants_relative(query) and reader.status(SHADOW_PRICES, query.day).held)
    reference = reference_of(query) if relative else None
    scope = f"Against {reference}, EUR/MWh" if reference else "EUR/MWh"
    href = link("/prices" if has_levels else "/spreads")
    return Panel("Through the day", scope, href, lambda: _draw(reader, query.mtu, reference, text_size))


def _draw(reader: Reader, mtu: Mtu, reference: str | None, text_size: int) -> list[Child]:
    mtus = [mtu]
    while len(mtus) < _MTUS:
        mtus.append(calendar.mtu_at(mtus[-1].end))
    days = {mtu.day: _prices(reader, mtu.day, reference)}
    if (last := mtus[-1].day) != mtu.day:
        try:
            days[last] = _prices(reader, last, reference)
        except Absent:
            days[last] = _Prices(pd.DataFrame(), pd.DataFrame())
    columns = [_written(days[each.day], each, signed=bool(reference)) for each in mtus]
    is_derived = any(prices.derived.any(axis=None) for prices in days.values())
    origin = "" if reference else "* Derived; others published." if is_derived else "All as published."
    credit = credit_line(origin, *dict.fromkeys(prices.credit for prices in days.values()))
    both = html.Div(
        [_chart(days[mtu.day].values, mtu, text_size), _table(mtus, columns)], className="wall-day"
    )
    return [html.Div([both, credit], className="result")]


def _prices(reader: Reader, day: date, reference: str | None) -> _Prices:
    levels, zones = levels_of(reader, day), list(REAL_ZONES)
    if reference is None:
        if levels is None:
            return _Prices(pd.DataFrame(), pd.DataFrame())
        prices = levels.prices[zones]
        return _Prices(prices, prices.notna() & levels.published[zones].isna(), levels.credit)
    spreads = remembered(_relative, reader, [(SHADOW_PRICES, day)], day, reference)
    if levels is None:
        return _Prices(spreads, pd.DataFrame())
    prices = levels.prices
    return _Prices(spreads.assign(DK1=prices["DK1"] - prices[reference]), pd.DataFrame(), levels.credit)


def _relative(reader: Reader, day: date, reference: str) -> pd.DataFrame:
    return relative_prices(priced_rows(reader, day), reference).reindex(columns=REAL_ZONES)


def _written(prices: _Prices, mtu: Mtu, *, signed: bool) -> list[_Figure]:
    values, derived = _at(prices.values, mtu), _at(prices.derived, mtu)
    return [
        _Figure(
            numbers.written(values.get(zone), 2, signed=signed),
            is_derived=bool(derived.get(zone)),
            is_below_zero=not signed and values.get(zone, 0) < 0,
        )
        for zone in REAL_ZONES
    ]


def _at(table: pd.DataFrame, mtu: Mtu) -> dict[Any, Any]:
    return table.loc[mtu.start].to_dict() if mtu.start in table.index else {}


def _table(mtus: list[Mtu], columns: list[list[_Figure]]) -> Component:
    heads = [html.Th(title, scope="col") for title in ("Zone", "Now", *(mtu.label for mtu in mtus[1:]))]
    rows = [
        html.Tr(
            [html.Th([html.I(style={"background": zone_colour(zone)}), zone], scope="row"), *map(_cell, own)]
        )
        for zone, *own in zip(REAL_ZONES, *columns, strict=True)
    ]
    # On a day of spikes the type gives way, so that no figure is cut.
    letters = max(len(figure.text) for column in columns for figure in column)
    return html.Table([html.Thead(html.Tr(heads)), html.Tbody(rows)], style={"--letters": str(letters)})


def _cell(figure: _Figure) -> Component:
    mark = html.Sup("*" if figure.is_derived else "")
    return html.Td([figure.text, mark], className="below-zero" if figure.is_below_zero else None)


def _chart(prices: pd.DataFrame, mtu: Mtu, text_size: int) -> Component:
    timeline = Timeline(Span.of_days(mtu.day))
    traces = [
        timeline.steps(str(zone), timeline.values(own.index, own), zone_colour(str(zone)), decimals=2)
        for zone, own in prices.round(2).dropna(axis=1, how="all").items()
    ]
    layout = merged(
        timeline.layout("", mtu, every_hours=6),
        {
            # Nobody stands at a wall to undo a zoom.
            "xaxis": {"tickfont": {"size": text_size}, "fixedrange": True},
            "yaxis": {"tickfont": {"size": text_size}, "nticks": 6},
            "margin": {"t": 8, "b": 1.7 * text_size, "l": 3 * text_size, "r": 1.6 * text_size},
            "showlegend": False,
        },
    )
    layout["shapes"] = [band | {"fillcolor": "var(--edge)"} for band in layout["shapes"]]
    return chart("day", traces, layout, about="Each zone’s price through the day, with this MTU shaded")
