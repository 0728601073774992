"""A border's flow between its limits over a period, with the spread beneath."""

from datetime import date

import pandas as pd
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.borders import Border
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import TIME
from dashboard.ui import figures
from dashboard.ui.figures import Layout
from dashboard.ui.history import MOST_DAYS_BY_MTU, Line, history_lines

_SPREAD_BENEATH = {
    "hoversubplots": "axis",
    "xaxis": {"anchor": "y2"},
    "yaxis": {"domain": [0.32, 1]},
    "yaxis2": {"domain": [0, 0.26], "title": {"text": "EUR/MWh"}, "nticks": 4, "rangemode": "tozero"},
}


def _series(border: Border) -> dict[str, Line]:
    """Limits are wide, to show under the flow. A day has its lowest, so that no fall is averaged away."""
    start, end = border.ends
    return {
        "maxBflow": Line(f"MaxBflow {start} → {end}", "var(--edge)", width=3, daily="min"),
        "below": Line(f"MaxBflow {end} → {start}, drawn below zero", "var(--edge)", width=3, daily="max"),
        "flow": Line("Flow", "var(--series-1)", width=1.4),
        "spread": Line(f"Spread, {end} − {start}", "var(--series-2)", width=1.4, decimals=2, axis="y2"),
    }


def is_by_mtu(table: pd.DataFrame) -> bool:
    return len(_days_drawn(table)) <= MOST_DAYS_BY_MTU


def _days_drawn(table: pd.DataFrame) -> list[date]:
    """From the first day with figures to the last. The page says which days of the period are lacking."""
    first, last = (calendar.day_of(start.to_pydatetime()) for start in table[TIME].iloc[[0, -1]])
    return Span.of_days(first, last).days


def history_chart(table: pd.DataFrame, border: Border, span: Span, marked: Mtu) -> list[Component]:
    """The legend and the chart: by MTU, or for a long period by day."""
    rows, series = table.assign(below=0 - table["maxBflowBack"]), _series(border)
    panels: Layout = {"showlegend": False, "yaxis": {"title": {"text": "MW"}}}
    if rows["spread"].isna().all():
        del series["spread"]
    else:
        panels = figures.merged(panels, _SPREAD_BENEATH)
    traces, layout = history_lines(rows, series, _days_drawn(table), span, marked)
    keys = [
        figures.key("MaxBflow, each way", series["maxBflow"].colour, "thick"),
        *(figures.key(series[key].name, series[key].colour) for key in ("flow", "spread") if key in series),
    ]
    about = f"Flow, MaxBflow and spread on {border.label} over the period"
    # A zoom outlives a step in time, but not another period.
    layout = figures.merged(layout, panels) | {"uirevision": span.name}
    return [figures.legend(*keys), figures.chart("border-history", traces, layout, about=about)]
