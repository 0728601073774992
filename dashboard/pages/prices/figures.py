"""Prices as lines, and as a table with a row per zone."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
from dash.development.base_component import Component

from dashboard.analysis.prices import DERIVED
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import Column
from dashboard.market.zones import REAL_ZONES
from dashboard.ui import figures
from dashboard.ui.controls import link
from dashboard.ui.grid import grid, unscrolled
from dashboard.ui.period_figures import day_axis, shaded_days


def day_chart(prices: pd.DataFrame, origins: pd.Series, mtu: Mtu, hub: str | None) -> Component:
    """`prices` has a row per MTU start and a column for each zone of `origins`."""
    timeline = figures.Timeline(Span.of_days(mtu.day))
    traces = []
    for zone, look in _looks(origins, hub).items():
        values = timeline.values(prices.index, prices[zone])
        traces.append(figures.merged(timeline.steps(zone, values, figures.zone_colour(zone), 2), look))
    layout: figures.Layout = timeline.layout("EUR/MWh", mtu, every_hours=4) | {"showlegend": True}
    layout["shapes"] += _below_zero(prices)
    return figures.chart("prices", traces, layout, about="Each zone's price through the day")


def period_chart(means: pd.DataFrame, origins: pd.Series, days: list[date], hub: str | None) -> Component:
    """`means` has a row for each of `days`, and a column for each zone of `origins`."""
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": list(map(str, days)),
        "line": {"shape": "hvh"},
        "marker": {"size": 4 if len(days) < 100 else 2},
        "hovertemplate": "%{y:,.2f}",
        "customdata": [link(date=day, **{"from": "", "to": ""}) for day in days],
    }
    traces = [
        figures.merged(line, look) | {"y": means[zone].to_numpy(object, na_value=None).tolist()}
        for zone, look in _looks(origins, hub).items()
    ]
    layout = {
        "xaxis": day_axis(days),
        "yaxis": {"title": {"text": "EUR/MWh"}},
        "hovermode": "x unified",
        "showlegend": True,
        "shapes": [*shaded_days(list(means.index[means.isna().all(axis=1)])), *_below_zero(means)],
    }
    return figures.chart("daily-prices", traces, layout, about="Each zone's mean price, day by day")


def zone_table(name: str, rows: pd.DataFrame, columns: Sequence[Column]) -> Component:
    """As high as its rows. Negative prices stand out."""
    table = unscrolled(grid(name, rows, columns, pinned=["zone"]), is_wide=True)
    for definition in table.columnDefs:
        if "price" in definition["type"]:
            definition["cellClassRules"] = {"below-zero": "params.value < 0"}
            definition["initialWidth"] = 96 if len(definition["headerName"]) > 6 else 80
    return table


def _looks(origins: pd.Series, hub: str | None) -> dict[str, figures.Trace]:
    """The hub stands out. A neighbour waits in the legend until it is asked for."""
    return {
        str(zone): {
            "name": figures.plain(f"{zone}*" if origin == DERIVED else zone),
            "line": {"color": figures.zone_colour(str(zone)), "width": 3.5 if zone == hub else 1.8},
            "opacity": 1 if hub in (None, zone) else 0.45,
            "visible": True if zone in REAL_ZONES else "legendonly",
        }
        for zone, origin in origins.items()
    }


def _below_zero(prices: pd.DataFrame) -> list[dict[str, Any]]:
    lowest = prices.reindex(columns=REAL_ZONES).min().min()
    if not lowest < 0:
        return []
    edges = {"xref": "paper", "x0": 0, "x1": 1, "y0": lowest, "y1": 0}
    look = {"fillcolor": "var(--negative)", "opacity": 0.15, "line": {"width": 0}}
    return [edges | look | {"type": "rect", "layer": "below"}]
