"""Per real zone: how far its net position and the flows over its borders can go, through the day."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.market.calendar import Span
from dashboard.market.columns import TIME
from dashboard.market.datasets import MAX_BORDER_FLOW, MAX_NET_POSITIONS
from dashboard.market.zones import REAL_ZONES, ZONES, host_of
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls, figures, states
from dashboard.ui.figures import Timeline, Trace
from dashboard.ui.page import Blocks, Page

_NONE = "none"
_SOURCES = (MAX_NET_POSITIONS, MAX_BORDER_FLOW)


def _zones(query: Query) -> list[str]:
    """Those switched on; at first the hub, or all."""
    chosen = query.choices("zones", (*REAL_ZONES, _NONE)) or (
        [host_of(query.hub)] if query.hub else REAL_ZONES
    )
    return [zone for zone in REAL_ZONES if zone in chosen]


def switches(reader: Reader, query: Query) -> Blocks:
    on = _zones(query)
    links = [
        html.A(
            [html.Span(className="swatch", style={"background": figures.zone_colour(zone)}), zone],
            href=controls.link(zones=",".join(sorted({*on} ^ {zone})) or _NONE),
            title=f"{'Hide' if zone in on else 'Show'} {ZONES[zone].title}",
            className="button",
            **controls.aria(current=str(zone in on).lower()),
        )
        for zone in REAL_ZONES
    ]
    every = [
        states.button_link("All", controls.link(zones="", hub="")),
        states.button_link("None", controls.link(zones=_NONE)),
    ]
    return [
        controls.group(
            "zones",
            "Zones. Above zero is export, below zero import.",
            html.Div([*links, *every], className="switches"),
        )
    ]


def draw(reader: Reader, query: Query) -> Blocks:
    zones = _zones(query)
    frames = [reader.optional(dataset, query.day) for dataset in _SOURCES]
    if all(frame is None for frame in frames):
        reader.table(MAX_NET_POSITIONS, query.day)  # raises, and says why
    if not zones:
        return [states.state("nothing", "No zone is switched on", "Choose one above.")]
    lacking = [
        reader.status(d, query.day).absence for d, f in zip(_SOURCES, frames, strict=True) if f is None
    ]
    limits = pd.concat(
        [frame.drop_duplicates(TIME).set_index(TIME) for frame in frames if frame is not None], axis=1
    )
    timeline = Timeline(Span.of_days(query.day))
    cards = [_card(zone, limits, timeline, query) for zone in zones]
    return [blocks.banners(lacking, "warn"), blocks.scrolling(*cards, label="Zones", kind="tiles")]


def _card(zone: str, limits: pd.DataFrame, timeline: Timeline, query: Query) -> Component:
    def pair(name: str, up: str, down: str, sign: int, colour: str, **line: object) -> list[Trace]:
        held = [(column, factor) for column, factor in ((up, 1), (down, sign)) if column in limits]
        return [
            timeline.steps(
                name,
                timeline.values(limits.index, limits[column] * factor),
                colour,
                line=line,
                legendgroup=name,
                showlegend=n == 0,
            )
            for n, (column, factor) in enumerate(held)
        ]

    traces = pair("Net position", f"max_{zone}", f"min_{zone}", 1, figures.zone_colour(zone), width=3.5)
    for border in DISTINCT_PAIRS:
        if zone in border.ends:
            outward = border if border.ends[0] == zone else border.reverse
            other = outward.ends[1]
            name = f"{other} SWL" if "SWL" in outward.name else other
            # Neighbours abroad share a colour, so their dashes differ.
            dash = "solid" if border.is_ac else figures.DASHES[1 + len(traces) // 2 % 3]
            traces += pair(
                name,
                outward.column,
                outward.reverse.column,
                -1,
                figures.zone_colour(other),
                width=1.5,
                dash=dash,
            )
    legend = {"traceorder": "normal", "font": {"size": 11}}
    layout = timeline.layout("MW", query.mtu, every_hours=6) | {"legend": legend, "showlegend": True}
    chart = figures.chart(zone, traces, layout, about=f"Net position limits and border maxima of {zone}")
    return blocks.card(zone, chart, note=ZONES[zone].title)


PAGE = Page(
    "/market-graphs",
    "Market Graphs",
    "Each zone's min and max net position, and the maximum flow (MaxBflow) over each of its borders",
    "Publications",
    1,
    draw,
    ("date", "mtu", "hub"),
    toolbar=switches,
    datasets=_SOURCES,
)
