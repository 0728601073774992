"""A border through one day: which constraints set its highest flow, and the room that the auction left."""

import pandas as pd
from dash.development.base_component import Component

from dashboard.analysis.rounding import MEGAWATT
from dashboard.archive.labels import Labels
from dashboard.market.borders import Border
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import TIME
from dashboard.market.numbers import MISSING
from dashboard.ui import figures
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline, Trace
from dashboard.ui.names import cnec_name
from dashboard.ui.weights import weight_lines

_COLOURS = figures.SERIES[:6]
_OTHERS = "var(--edge)"
_LEAST_SHARE = 0.02  # of the heaviest constraint's weight over the day
_MOST_ON_HOVER = 4
ROOM_COLOURS = ("var(--series-1)", "var(--series-4)")  # the border's direction, and the opposite


def limits_chart(table: pd.DataFrame, border: Border, marked: Mtu, labels: Labels) -> list[Component]:
    """The legend, and each MTU's MaxBflow as a stack of weight × RAM."""
    timeline = Timeline(Span.of_days(marked.day))
    main = table.groupby("key")["weight"].sum().nlargest(len(_COLOURS))
    main = main[main >= _LEAST_SHARE * main.max()].index
    parts = table.pivot_table("contribution", TIME, "key", aggfunc="sum")[main]
    totals = table.groupby(TIME)["maxBflow"].first()
    names = table.drop_duplicates("key").set_index("key")
    colours = dict(zip(main, _COLOURS, strict=False))
    traces = [_layer(timeline, parts[key], colour) for key, colour in colours.items()]
    keys = [
        figures.key(cnec_name(labels, names.loc[key], inline=True), colour, "thick")
        for key, colour in colours.items()
    ]
    if (rest := totals - parts.sum(axis=1)).abs().max() >= MEGAWATT:
        traces.append(_layer(timeline, rest, _OTHERS))
        keys.append(figures.key("Others and F0", _OTHERS, "thick"))
    traces.append(_totals(timeline, totals, table.groupby(TIME).head(_MOST_ON_HOVER), labels))
    place = [n + 0.5 for n, mtu in enumerate(timeline.mtus) if marked.start in mtu]
    now = {"type": "line", "x0": place[0], "x1": place[0], "yref": "paper", "y0": 0, "y1": 1}
    layout = {
        "showlegend": False,
        "barmode": "relative",
        "hovermode": "x",
        "hoverlabel": {"align": "left"},
        "shapes": [now | {"line": {"color": "var(--ink)", "width": 1.5, "dash": "dot"}}],
        "xaxis": timeline.linear_axis(every_hours=4),
        "yaxis": {"title": {"text": "MW"}},
    }
    about = f"MaxBflow on {border.label} through the day, split by constraint"
    return [figures.legend(*keys), figures.chart("border-limits", traces, layout, about=about)]


def _layer(timeline: Timeline, sizes: pd.Series, colour: str) -> Trace:
    bars = {"type": "bar", "x": list(range(len(timeline.mtus))), "offset": 0, "width": 1, "hoverinfo": "skip"}
    marker = {"color": colour, "line": {"color": colour, "width": 0.6}}
    return bars | {"y": timeline.values(sizes.index, sizes.round(1)), "marker": marker}


def _totals(timeline: Timeline, totals: pd.Series, heaviest: pd.DataFrame, labels: Labels) -> Trace:
    """Marks each MaxBflow, which is under the top of its stack where a part is negative."""
    reasons = (
        heaviest.assign(line=weight_lines(heaviest.itertuples(), labels))
        .groupby(TIME)["line"]
        .agg("<br>".join)
    )
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [n + 0.5 for n in range(len(timeline.mtus))],
        "y": timeline.values(totals.index, totals.round(1)),
        "marker": {"symbol": "line-ew", "size": 6, "line": {"color": "var(--ink)", "width": 2}},
        "hovertext": timeline.values(reasons.index, reasons),
        "customdata": [[link(date=mtu.day, mtu=mtu.label), mtu.label] for mtu in timeline.mtus],
        "hovertemplate": "<b>%{customdata[1]}: MaxBflow %{y:,.0f} MW</b><br>%{hovertext}<extra></extra>",
    }


def room_chart(table: pd.DataFrame, border: Border, marked: Mtu, labels: Labels) -> Component:
    timeline = Timeline(Span.of_days(marked.day))
    traces = [
        _room(timeline, table[table["border"] == way.name], way, colour, labels)
        for way, colour in zip((border, border.reverse), ROOM_COLOURS, strict=True)
    ]
    links = {mtu.label: link(date=mtu.day, mtu=mtu.label) for mtu in timeline.mtus}
    traces[0]["customdata"] = [links.get(label) for label in traces[0]["x"]]
    look = {"showlegend": False, "yaxis": {"rangemode": "tozero", "nticks": 4}}
    layout = figures.merged(timeline.layout("MW", marked, every_hours=6), look)
    return figures.chart("border-room", traces, layout, about=f"Room left on {border.label} through the day")


def _room(timeline: Timeline, rows: pd.DataFrame, way: Border, colour: str, labels: Labels) -> Trace:
    closed = rows.dropna(subset="room")
    trace = timeline.steps(way.label, timeline.values(closed[TIME], closed["room"]), colour)
    names = [figures.plain(labels.shown(row).text, 120) for row in closed.itertuples()]
    closing = dict(zip(timeline.labels, timeline.values(closed[TIME], names), strict=True))
    hovers = [f"%{{y:,.0f}} · {closing[x]}" if closing.get(x) else MISSING for x in trace["x"]]
    return trace | {"hovertemplate": hovers}
