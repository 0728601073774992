"""A border through one day: which constraints set its highest flow, and the room that the auction left."""

import pandas as pd
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.borders import Border
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import TIME
from dashboard.market.numbers import MISSING, mw, written
from dashboard.ui import figures
from dashboard.ui.blocks import cnec_link
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline, Trace

_COLOURS = figures.SERIES[:6]
_OTHERS = "var(--edge)"
ROOM_COLOURS = ("var(--series-1)", "var(--series-4)")  # the border's direction, and the opposite


def limits_chart(table: pd.DataFrame, border: Border, marked: Mtu, labels: Labels) -> list[Component]:
    """The legend, and MaxBflow as a bar for each MTU in the colour of the constraint that weighs most."""
    timeline = Timeline(Span.of_days(marked.day))
    heaviest = table.drop_duplicates(TIME)
    named = heaviest.drop_duplicates("key").set_index("key").loc[heaviest["key"].value_counts().index]
    colours = dict(zip(named.index, _COLOURS, strict=False))
    lines = [
        f"{figures.plain(labels.name(row.mrId, row.cnecName), 90)}: {written(row.weight, 2)} × {mw(row.ram)}"
        for row in table.groupby(TIME).head(3).itertuples()
    ]
    reasons = table.groupby(TIME).head(3).assign(line=lines).groupby(TIME)["line"].agg("<br>".join)
    bars = {
        "type": "bar",
        "x": list(range(len(timeline.mtus))),
        "offset": 0,
        "width": 1,
        "y": timeline.values(heaviest[TIME], heaviest["maxBflow"]),
        "marker": {
            "color": [colours.get(key, _OTHERS) for key in timeline.values(heaviest[TIME], heaviest["key"])],
            "line": {"width": 0},
            "opacity": [1 if marked.start in mtu else 0.62 for mtu in timeline.mtus],
        },
        "hovertext": timeline.values(reasons.index, reasons),
        "customdata": [[link(date=mtu.day, mtu=mtu.label), mtu.label] for mtu in timeline.mtus],
        "hovertemplate": "<b>%{customdata[1]}: %{y:,.0f} MW</b><br>%{hovertext}<extra></extra>",
    }
    keys = [
        figures.key(cnec_link(labels, *named.loc[key, ["mrId", "baseName"]]), colour, "thick")
        for key, colour in colours.items()
    ]
    if len(named) > len(colours):
        keys.append(figures.key("Others", _OTHERS, "thick"))
    layout = {
        "showlegend": False,
        "hovermode": "x",
        "hoverlabel": {"align": "left"},
        "xaxis": timeline.linear_axis(),
        "yaxis": {"title": {"text": "MaxBflow (MW)"}},
    }
    about = f"MaxBflow on {border.label} through the day, by the constraint that weighs most"
    return [figures.legend(*keys), figures.chart("border-limits", [bars], layout, about=about)]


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
    names = [figures.plain(labels.name(row.mrId, row.cnecName), 70) for row in closed.itertuples()]
    closing = dict(zip(timeline.labels, timeline.values(closed[TIME], names), strict=True))
    hovers = [f"%{{y:,.0f}} · {closing[x]}" if closing.get(x) else MISSING for x in trace["x"]]
    return trace | {"hovertemplate": hovers}
