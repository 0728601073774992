"""Per real zone: how far its net position and the flows over its borders can go, through the day."""

from datetime import date
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis import net_positions
from dashboard.archive.reader import Absent, Reader
from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.market.calendar import Span
from dashboard.market.datasets import MAX_BORDER_FLOW, MAX_NET_POSITIONS, SHADOW_PRICES
from dashboard.market.zones import REAL_ZONES, ZONES, host_of
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.results import check_result
from dashboard.ui import blocks, controls, figures, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.figures import Timeline, Trace
from dashboard.ui.names import border_link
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
        ),
        controls.segments(
            "cleared",
            "Cleared net position",
            {"": "Hide", "true": "Show"},
            "true" if query.flag("cleared") else "",
        ),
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
    cleared, no_cleared = _cleared(reader, query.day, zones) if query.flag("cleared") else (None, None)
    timeline = Timeline(Span.of_days(query.day))
    limits = {
        name: values
        for frame in (*frames, cleared)
        if frame is not None
        for name, values in timeline.columns(frame).items()
    }
    cards = [_card(zone, limits, timeline, query) for zone in zones]
    backup = backup_banner(reader, MAX_NET_POSITIONS, query.mtu)
    return [
        blocks.banners([backup, *lacking, no_cleared], "warn"),
        blocks.scrolling(*cards, label="Zones", kind="tiles"),
    ]


def _cleared(reader: Reader, day: date, zones: list[str]) -> tuple[pd.DataFrame | None, str | None]:
    """Each zone's net position as `cleared_ZONE`, and what is lacking."""
    try:
        check_result(reader, day)
        positions = remembered(_net_positions, reader, [(SHADOW_PRICES, day)], day)
    except Absent as absent:
        return None, f"No cleared net position is shown. {absent}"
    unknown = ", ".join(zone for zone in zones if zone not in positions)
    lack = f"The market result gives no net position for {unknown}." if unknown else None
    return None if positions.empty else positions.add_prefix("cleared_").reset_index(), lack


def _net_positions(reader: Reader, day: date) -> pd.DataFrame:
    return net_positions.cleared_net_positions(reader.table(SHADOW_PRICES, day, net_positions.COLUMNS))


def _card(zone: str, limits: dict[str, list[Any]], timeline: Timeline, query: Query) -> Component:
    def line(name: str, column: str, sign: int, colour: str, **style: object) -> list[Trace]:
        if column not in limits:
            return []
        values = [value and sign * value for value in limits[column]]
        return [timeline.steps(name, values, colour, line=style)]

    own = figures.zone_colour(zone)
    traces = [
        *line("Max net position", f"max_{zone}", 1, own, width=3.5),
        *line("Min net position", f"min_{zone}", 1, own, width=3.5),
    ]
    keys = [figures.key("Net position limits", own, "thick")]
    if cleared := line("Cleared net position", f"cleared_{zone}", 1, "var(--ink)", width=2.5):
        traces += [cleared[0] | {"zorder": 1}]
        keys.append(figures.key("Cleared", "var(--ink)", "thick"))
    outward = [pair if pair.ends[0] == zone else pair.reverse for pair in DISTINCT_PAIRS if zone in pair.ends]
    for n, border in enumerate(outward):
        name = "SWL" if "SWL" in border.name else border.ends[1]
        colour = figures.zone_colour(border.ends[1])
        # Neighbours abroad share a colour, so their dashes differ.
        dash = "solid" if border.is_ac else figures.DASHES[1 + n % 3]
        traces += line(f"To {name}", border.column, 1, colour, width=1.5, dash=dash)
        traces += line(f"From {name}", border.reverse.column, -1, colour, width=1.5, dash=dash)
        keys.append(figures.key(border_link(border, name), colour, dash))
    # Fixed margins spare each of the twelve charts a second drawing.
    fixed = {"automargin": False}
    frame = {
        "showlegend": False,
        "margin": {"l": 52, "r": 20, "t": 6, "b": 22},
        "xaxis": fixed,
        "yaxis": fixed,
    }
    layout = figures.merged(timeline.layout("", query.mtu, every_hours=6), frame)
    chart = figures.chart(zone, traces, layout, about=f"Net position limits and border maxima of {zone}")
    return blocks.card(zone, figures.legend(*keys), chart, note=f"{ZONES[zone].title}, MW")


PAGE = Page(
    path="/market-graphs",
    title="Market Graphs",
    about="Each zone's min and max net position, and the maximum flow (MaxBflow) over each of its borders",
    draw=draw,
    filters=("date", "mtu", "hub"),
    toolbar=switches,
    datasets=_SOURCES,
    is_shared=True,
    is_prepared=True,
)
