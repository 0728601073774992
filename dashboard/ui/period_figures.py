"""Charts that pages about a period share."""

from collections.abc import Sequence
from datetime import date
from itertools import zip_longest
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.durations import PERCENTILES
from dashboard.market.calendar import DAY
from dashboard.ui import figures

_MOST_TICKS = 5
# From, to, name, thickness and opacity.
_SPREADS = (
    ("min", "max", "Lowest to highest", 0.06, 0.6),
    ("p5", "p95", "P5 to P95", 0.3, 0.4),
    ("p25", "p75", "P25 to P75", 0.55, 1),
)


def day_axis(days: Sequence[date]) -> dict[str, Any]:
    """A place for each day, held or not."""
    ticks = [str(day) for day in days[:: len(days) // _MOST_TICKS + 1]]
    edges = [f"{days[0] - DAY} 12:00", f"{days[-1]} 12:00"]
    formats = {"tickformat": "%-d %b" if len(days) < 200 else "%-d %b %y", "hoverformat": "%a %Y-%m-%d"}
    axis = {"type": "date", "range": edges, "tickvals": ticks, "tickangle": 0, "showgrid": False}
    return axis | formats | figures.ZOOMS


def shaded_days(days: Sequence[date]) -> list[dict[str, Any]]:
    """Shapes that tell days without figures from days with zeros."""
    chosen = set(days)
    firsts, lasts = ([day for day in sorted(chosen) if day + step not in chosen] for step in (-DAY, DAY))
    look = {
        "type": "rect",
        "layer": "below",
        "fillcolor": "var(--line)",
        "opacity": 0.6,
        "line": {"width": 0},
    }
    return [
        look | {"x0": f"{first - DAY} 12:00", "x1": f"{last} 12:00", "yref": "paper", "y0": 0, "y1": 1}
        for first, last in zip(firsts, lasts, strict=True)
    ]


def ranges_key(*more: Component) -> Component:
    marks = [
        (title, {"height": f"{width * 1.3}rem", "opacity": opacity, "color": "var(--accent)"})
        for _, _, title, width, opacity in _SPREADS
    ]
    about = "Percentiles by time: P5 is the value at or under which 5% of the hours are spent"
    entries = [
        html.Span([html.Span(className="line", style=look), name], title=about) for name, look in marks
    ]
    return figures.legend(*entries, html.Span("◇ Median"), *more)


def ranges(
    name: str,
    labels: Sequence[str],
    rows: pd.DataFrame,
    shown: str,
    layout: figures.Layout,
    *,
    about: str,
    links: Sequence[str | None] = (),
) -> Component:
    """For each row of `distributions`, a lying bar for each width of its spread. `shown` is a d3 format.

    `links` are where a click on each row leads.
    """
    common = {"y": list(labels), "hoverinfo": "skip"}
    traces = [
        common
        | {"type": "bar", "orientation": "h", "name": title, "base": rows[low], "x": rows[high] - rows[low]}
        | {"width": width, "opacity": opacity, "marker": {"color": "var(--accent)"}}
        for low, high, title, width, opacity in _SPREADS
    ]
    listed = list(PERCENTILES)
    hover = "<br>".join(f"{key.title()}: %{{customdata[{n}]:{shown}}}" for n, key in enumerate(listed, 1))
    medians = {
        "type": "scatter",
        "mode": "markers",
        "name": "Median",
        "x": rows["median"],
        "y": list(labels),
        "customdata": [[href, *own] for href, own in zip_longest(links, rows[listed].to_numpy().tolist())],
        "hovertemplate": f"<b>%{{y}}</b><br>{hover}<extra></extra>",
        "marker": {
            "symbol": "diamond",
            "size": 11,
            "color": "var(--surface)",
            "line": {"color": "var(--ink)", "width": 1.5},
        },
    }
    axes = {
        "barmode": "overlay",
        "showlegend": False,
        "hovermode": "y",
        "xaxis": {"rangemode": "tozero", "tickformat": shown.replace(".1", ".1~").replace(".2", ".2~")},
        "yaxis": {
            "type": "category",
            "autorange": "reversed",
            "ticksuffix": "  ",
            "tickfont": {"color": "var(--ink)"},
        },
    }
    return figures.chart(name, [*traces, medians], figures.merged(axes, layout), about=about)
