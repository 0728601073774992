"""A border's flow between its limits over a period, with the spread beneath."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.borders import Border
from dashboard.market.calendar import MARKET_TIME, Mtu, Span
from dashboard.market.columns import TIME
from dashboard.ui import figures
from dashboard.ui.controls import link
from dashboard.ui.figures import Layout, Timeline, Trace
from dashboard.ui.period_figures import day_axis

_MOST_DAYS_BY_MTU = 35


@dataclass(frozen=True)
class _Series:
    name: str
    colour: str
    width: float
    decimals: int = 0
    axis: str = "y"


def _series(border: Border) -> dict[str, _Series]:
    """Limits are wide, so that they still show where the flow lies on them."""
    start, end = border.ends
    return {
        "maxBflow": _Series(f"MaxBflow {start} → {end}", "var(--edge)", width=3),
        "below": _Series(f"MaxBflow {end} → {start}, drawn below zero", "var(--edge)", width=3),
        "flow": _Series("Flow", "var(--series-1)", width=1.4),
        "spread": _Series(f"Spread, {end} − {start}", "var(--series-2)", width=1.4, decimals=2, axis="y2"),
    }


def is_by_mtu(table: pd.DataFrame) -> bool:
    return len(_days_drawn(table)) <= _MOST_DAYS_BY_MTU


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
    if is_by_mtu(table):
        traces, layout = _by_mtu(rows, series, span, marked)
    else:
        traces, layout = _by_day(rows, series, span)
    keys = [
        figures.key("MaxBflow, each way", series["maxBflow"].colour, "thick"),
        *(figures.key(series[key].name, series[key].colour) for key in ("flow", "spread") if key in series),
    ]
    about = f"Flow, MaxBflow and spread on {border.label} over the period"
    # A zoom outlives a step in time, but not another period.
    layout = figures.merged(layout, panels) | {"uirevision": span.name}
    return [figures.legend(*keys), figures.chart("border-history", traces, layout, about=about)]


_SPREAD_BENEATH = {
    "hoversubplots": "axis",
    "xaxis": {"anchor": "y2"},
    "yaxis": {"domain": [0.32, 1]},
    "yaxis2": {"domain": [0, 0.26], "title": {"text": "EUR/MWh"}, "nticks": 4, "rangemode": "tozero"},
}


def _by_mtu(
    rows: pd.DataFrame, series: dict[str, _Series], span: Span, marked: Mtu
) -> tuple[list[Trace], Layout]:
    # Over the change of resolution an hour takes four places, so that time runs evenly.
    days = _days_drawn(rows)
    timeline = Timeline(Span.of_days(days[0], days[-1]), calendar.mtu_length(days[-1]))
    places = pd.DatetimeIndex([mtu.start for mtu in timeline.mtus])
    hourly = rows[TIME][rows["hours"] == 1]
    placed = rows.set_index(TIME).reindex(places.where(~places.floor("h").isin(hourly), places.floor("h")))
    traces = [
        timeline.steps(
            each.name,
            placed[key].round(2).to_numpy(object, na_value=None).tolist(),
            each.colour,
            each.decimals,
            yaxis=each.axis,
            line={"width": each.width},
        )
        for key, each in series.items()
    ]
    # With both ends, or the period would move with the date.
    period = link("", **{"from": span.days[0], "to": span.days[-1]})
    stamps = {label: (label if len(days) > 1 else f"{days[0]} {label}").split() for label in timeline.labels}
    links = {label: f"{period}&date={day}&mtu={clock}" for label, (day, clock) in stamps.items()}
    traces[0]["customdata"] = [links.get(label) for label in traces[0]["x"]]
    layout = timeline.layout("MW", marked)
    if len(days) > 1:  # as `day_axis` writes them, since ISO dates run together in a narrow card
        ticks = map(date.fromisoformat, layout["xaxis"]["ticktext"])
        layout["xaxis"]["ticktext"] = [f"{day.day} {day:%b}" for day in ticks]
    for band in layout["shapes"]:
        band["line"] = {"width": 1, "color": "var(--muted)", "dash": "dot"}
    return traces, layout


def _by_day(rows: pd.DataFrame, series: dict[str, _Series], span: Span) -> tuple[list[Trace], Layout]:
    """A limit is its day's lowest, so that no fall is averaged away. A day's MTUs are equally long."""
    days = _days_drawn(rows)
    summaries = {"maxBflow": "min", "below": "max", "flow": "mean", "spread": "mean"}
    daily = rows.groupby(rows[TIME].dt.tz_convert(MARKET_TIME).dt.date).agg(summaries).reindex(days)
    alone = daily.notna() & daily.shift(1).isna() & daily.shift(-1).isna()
    links = [link("", **{"date": day, "from": span.days[0], "to": span.days[-1]}) for day in days]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": f"{each.name}, {'mean' if summaries[key] == 'mean' else 'lowest'}",
            "x": [str(day) for day in days],
            "y": daily[key],
            "yaxis": each.axis,
            "line": {"shape": "hvh", "color": each.colour, "width": each.width},
            "marker": {"size": alone[key] * 5},
            "customdata": links,
            "hovertemplate": f"%{{y:,.{each.decimals}f}}",
        }
        for key, each in series.items()
    ]
    return traces, {"xaxis": day_axis(days), "hovermode": "x unified"}
