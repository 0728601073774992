"""One constraint's margin and history as charts."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.calendar import MARKET_TIME, Mtu, Span
from dashboard.market.columns import RAM_TERMS, TIME, domain_column
from dashboard.market.numbers import mw, written
from dashboard.ui import figures
from dashboard.ui.controls import link
from dashboard.ui.figures import Layout, Timeline, Trace
from dashboard.ui.period_figures import day_axis

MOST_DAYS_BY_MTU = 35

# Name, colour, decimals and axis.
_SERIES = {
    "ram": ("RAM", "var(--edge)", 0, "y"),
    "traded": ("Flow from trade", "var(--series-1)", 0, "y"),
    "price": ("Shadow price", "var(--series-2)", 2, "y2"),
}
# RAM is wide, so that it still shows where the flow lies on it.
_WIDTHS = {"ram": 4, "traded": 1.3, "price": 1.3}


def waterfall(row: pd.Series) -> Component:
    """From Fmax to RAM, each term with its sign in that sum. RAM is as published, not added up."""
    steps = pd.Series({name: sign * row[name] for name, sign in RAM_TERMS.items()}, dtype=float)
    starts = steps.cumsum(skipna=False).shift(fill_value=0)
    columns = [domain_column(name) for name in (*RAM_TERMS, "ram")]
    sizes = [*steps, row["ram"]]
    is_total = [column.name in ("fmax", "ram") for column in columns]
    colours = [figures.LESS_CAPACITY if size < 0 else figures.MORE_CAPACITY for size in sizes]
    colours[0], colours[-1] = "var(--edge)", "var(--accent)"
    texts = [written(size, signed=not total) for size, total in zip(sizes, is_total, strict=True)]
    bases = np.array([*starts, 0])
    tops = np.nan_to_num(np.fmax(bases, bases + np.array(sizes, float)))
    low, high = np.nanmin([*bases, row["ram"], steps.sum()]), tops.max()
    titles = [column.title for column in columns]
    bars = {
        "type": "bar",
        "x": titles,
        "base": bases,
        "y": np.where(np.isnan(bases), np.nan, sizes),
        "marker": {"color": colours},
        "hoverinfo": "skip",
    }
    labels = {
        "type": "scatter",
        "mode": "text",
        "x": titles,
        "y": tops,
        "text": texts,
        "textposition": "top center",
        "cliponaxis": False,
        "hovertext": [figures.plain(column.help) for column in columns],
        "hovertemplate": "%{hovertext}: %{text} MW<extra></extra>",
    }
    levels = {"type": "scatter", "mode": "lines", "x": titles, "y": [*steps.cumsum(skipna=False), row["ram"]]}
    line = {"line": {"shape": "hv", "width": 1, "color": "var(--edge)"}, "hoverinfo": "skip", "zorder": -1}
    layout = {
        "showlegend": False,
        "hovermode": "x",
        "bargap": 0.3,
        "margin": {"t": 2, "r": 4},
        "xaxis": {"tickangle": 0, "range": [-0.5, len(titles) - 0.5], "showgrid": False},
        "yaxis": {"showticklabels": False, "showgrid": False, "range": [low, high + 0.2 * (high - low or 1)]},
    }
    return figures.chart("waterfall", [levels | line, bars, labels], layout, about="From Fmax to RAM, in MW")


def history_chart(rows: pd.DataFrame, ivas: pd.DataFrame, span: Span, marked: Mtu) -> Component:
    """By MTU, or for a long period by day. Flow is drawn without F0, so that it meets RAM where it binds."""
    price = rows["shadowPrice"].fillna(0).where(rows["binding"].notna())
    series = rows.assign(traded=rows["flowFb"] - rows["fall"], price=price)
    by_mtu = len(span.days) <= MOST_DAYS_BY_MTU
    traces, layout = _by_mtu(series, span, marked) if by_mtu else _by_day(series, span.days)
    one_day = len(span.days) == 1
    place = calendar.day_of if not by_mtu else calendar.clock_label if one_day else calendar.stamp_label
    traces.append(_iva_marks(ivas, [str(place(start.to_pydatetime())) for start in ivas["start"]]))
    panels = {
        "showlegend": False,
        "hoversubplots": "axis",
        "xaxis": {"anchor": "y2"},
        "yaxis": {"domain": [0.35, 0.95], "title": {"text": "MW"}},
        "yaxis3": {"domain": [0.95, 1], "visible": False},
        "yaxis2": {
            "domain": [0, 0.29],
            "title": {"text": "EUR/MWh"},
            "rangemode": "nonnegative",
            "nticks": 3,
        },
    }
    about = "RAM, flow and shadow price over the period"
    return figures.chart("history", traces, figures.merged(layout, panels), about=about)


def history_key() -> list[Component]:
    meanings = {"traded": "Flow_FB − F0, which equals RAM where the constraint binds"}
    lines = [
        figures.key(name, colour, "thick" if key == "ram" else "solid", meanings.get(key, ""))
        for key, (name, colour, *_) in _SERIES.items()
    ]
    mark = html.Span("▼ ", style={"color": "var(--series-7)"})
    return [*lines, html.Span([mark, "IVA"], title=domain_column("iva").help)]


def _iva_marks(ivas: pd.DataFrame, places: list[str]) -> Trace:
    reasons = ivas["justification"].fillna("no reason held")
    texts = [
        f"{mw(iva, signed=True)}: {figures.plain(why, 80)}"
        for iva, why in zip(ivas["iva"], reasons, strict=True)
    ]
    marker = {"symbol": "triangle-down", "size": 9, "color": "var(--series-7)"}
    trace = {"type": "scatter", "mode": "markers", "name": "IVA", "x": places, "y": [0] * len(places)}
    links = [link(view="ivas")] * len(places)
    return trace | {
        "yaxis": "y3",
        "marker": marker,
        "text": texts,
        "hovertemplate": "%{text}",
        "customdata": links,
        "cliponaxis": False,
    }


def _by_mtu(rows: pd.DataFrame, span: Span, marked: Mtu) -> tuple[list[Trace], Layout]:
    # Over the change of resolution an hour takes four places, so that time runs evenly.
    last = span.days[-1]
    timeline = Timeline(span, calendar.mtu_length(last))
    starts = pd.DatetimeIndex([calendar.mtu_at(mtu.start).start for mtu in timeline.mtus])
    placed = rows.set_index(TIME).reindex(starts)
    traces = [
        timeline.steps(name, _listed(placed[key]), colour, decimals, yaxis=axis, line={"width": _WIDTHS[key]})
        for key, (name, colour, decimals, axis) in _SERIES.items()
    ]
    places = [calendar.mtu_at(start) for start in starts.to_pydatetime()]
    # With `to`, or the period would move with the date.
    links = {
        label: link(date=mtu.day, mtu=mtu.label, to=last)
        for label, mtu in zip(timeline.labels, places, strict=True)
    }
    traces[0]["customdata"] = [links.get(label) for label in traces[0]["x"]]
    layout = timeline.layout("MW", marked)
    for band in layout["shapes"]:
        band["line"] = {"width": 1, "color": "var(--muted)", "dash": "dot"}
    return traces, layout


def _by_day(rows: pd.DataFrame, days: Sequence[date]) -> tuple[list[Trace], Layout]:
    """A day's MTUs are equally long, so its plain mean is weighted as it should be."""
    means = rows.groupby(rows[TIME].dt.tz_convert(MARKET_TIME).dt.date)[list(_SERIES)].mean().reindex(days)
    alone = means.notna() & means.shift(1).isna() & means.shift(-1).isna()
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": f"{name}, mean",
            "x": [str(day) for day in days],
            "y": means[key],
            "yaxis": axis,
            "line": {"shape": "hvh", "color": colour, "width": _WIDTHS[key]},
            "marker": {"size": alone[key] * 5},
            "customdata": [link(date=day, to=days[-1]) for day in days],
            "hovertemplate": f"%{{y:,.{decimals}f}}",
        }
        for key, (name, colour, decimals, axis) in _SERIES.items()
    ]
    return traces, {"xaxis": day_axis(days), "hovermode": "x unified"}


def _listed(values: pd.Series) -> list[Any]:
    return [None if pd.isna(value) else value for value in values.round(4).tolist()]
