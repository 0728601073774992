"""Figures through a period as lines: by MTU, or for a long period by day. A click chooses that time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from dashboard.market import calendar
from dashboard.market.calendar import MARKET_TIME, Mtu, Span
from dashboard.market.columns import TIME
from dashboard.ui.controls import link
from dashboard.ui.figures import Layout, Timeline, Trace
from dashboard.ui.period_figures import day_axis

MOST_DAYS_BY_MTU = 35


@dataclass(frozen=True)
class Line:
    name: str
    colour: str
    width: float
    decimals: int = 0
    axis: str = "y"
    daily: str = "mean"  # how pandas sums up its day


def history_lines(
    rows: pd.DataFrame, lines: Mapping[str, Line], days: Sequence[date], period: Span, marked: Mtu
) -> tuple[list[Trace], Layout]:
    """`rows` has `hours` and a column for each of `lines`. `days` are those of the `period` to draw."""
    # With both ends, or the period would move with the date.
    staying = link("", **{"from": period.days[0], "to": period.days[-1]})
    if len(days) <= MOST_DAYS_BY_MTU:
        return _by_mtu(rows, lines, days, staying, marked)
    return _by_day(rows, lines, days, staying)


def _by_mtu(
    rows: pd.DataFrame, lines: Mapping[str, Line], days: Sequence[date], staying: str, marked: Mtu
) -> tuple[list[Trace], Layout]:
    # Over the change of resolution an hour takes four places, so that time runs evenly.
    timeline = Timeline(Span.of_days(days[0], days[-1]), calendar.mtu_length(days[-1]))
    places = pd.DatetimeIndex([mtu.start for mtu in timeline.mtus])
    hourly = rows[TIME][rows["hours"] == 1]
    placed = rows.set_index(TIME).reindex(places.where(~places.floor("h").isin(hourly), places.floor("h")))
    traces = [
        timeline.steps(
            line.name,
            placed[key].round(line.decimals + 2).to_numpy(object, na_value=None).tolist(),
            line.colour,
            line.decimals,
            yaxis=line.axis,
            line={"width": line.width},
        )
        for key, line in lines.items()
    ]
    stamps = {label: (label if len(days) > 1 else f"{days[0]} {label}").split() for label in timeline.labels}
    links = {label: f"{staying}&date={day}&mtu={clock}" for label, (day, clock) in stamps.items()}
    traces[0]["customdata"] = [links.get(label) for label in traces[0]["x"]]
    layout = timeline.layout("MW", marked)
    if len(days) > 1:  # as `day_axis` writes them, since ISO dates run together in a narrow card
        ticks = map(date.fromisoformat, layout["xaxis"]["ticktext"])
        layout["xaxis"]["ticktext"] = [f"{day.day} {day:%b}" for day in ticks]
    for band in layout["shapes"]:
        band["line"] = {"width": 1, "color": "var(--muted)", "dash": "dot"}
    return traces, layout


def _by_day(
    rows: pd.DataFrame, lines: Mapping[str, Line], days: Sequence[date], staying: str
) -> tuple[list[Trace], Layout]:
    """A day's MTUs are equally long, so its plain mean is weighted as it should be."""
    summaries = {key: line.daily for key, line in lines.items()}
    daily = rows.groupby(rows[TIME].dt.tz_convert(MARKET_TIME).dt.date).agg(summaries).reindex(days)
    alone = daily.notna() & daily.shift(1).isna() & daily.shift(-1).isna()
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": f"{line.name}, {'mean' if line.daily == 'mean' else 'lowest'}",
            "x": [str(day) for day in days],
            "y": daily[key],
            "yaxis": line.axis,
            "line": {"shape": "hvh", "color": line.colour, "width": line.width},
            "marker": {"size": alone[key] * 5},
            "customdata": [f"{staying}&date={day}" for day in days],
            "hovertemplate": f"%{{y:,.{line.decimals}f}}",
        }
        for key, line in lines.items()
    ]
    return traces, {"xaxis": day_axis(days), "hovermode": "x unified"}
