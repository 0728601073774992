"""Congestion: what keeps binding over a period, and what it costs."""

import pandas as pd
from dash import html

from dashboard.archive.reader import Reader
from dashboard.market.places import place_label
from dashboard.market.tsos import tso_title
from dashboard.questions.congestion import CONGESTION, RANKS, TSO_OPTIONS, hourly, ranked, selection
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls, states
from dashboard.ui.congestion_blocks import HEAT, heat_map, leaders, linked, shown
from dashboard.ui.grid import grid
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import lead, period_controls, with_period_states

_GROUPS = {"cnec": "Constraint", "tso": "TSO", "pair": "Zone pair"}
_RANKS = {"rent": "Rent", "hours": "Hours", "price": "Price"}


def _toolbar(reader: Reader, query: Query) -> Blocks:
    chosen = selection(query)
    tsos = {name: tso_title(name) for name in TSO_OPTIONS}
    pair = html.A(
        f"{place_label(chosen.pair)} ×",
        href=controls.link(pair=""),
        className="button",
        title="Show every zone pair",
    )
    return [
        *period_controls(query),
        controls.segments("by", "List by", _GROUPS, query.choice("by", _GROUPS, "cnec")),
        controls.segments("rank", "Rank by", _RANKS, query.choice("rank", RANKS, "rent")),
        controls.select("tso", "TSO", tsos, list(chosen.tsos), empty="All"),
        controls.group("pair", "Zone pair", pair) if chosen.pair else None,
    ]


@with_period_states
def _draw(reader: Reader, query: Query) -> Blocks:
    finding, rank = ranked(reader, query), query.choice("rank", RANKS, "rent")
    top = lead(finding, reader.labels)
    if finding.table.empty and pd.isna(finding.facts["rent"]):
        return [*top, states.state("incomplete", "No market result", "Choose another period.")]
    if finding.table.empty:
        filtered = "tso" in query or "pair" in query
        everything = states.button_link("Show all", controls.link(tso="", pair="")) if filtered else None
        return [*top, states.state("empty", "Nothing bound", "No row has a shadow price.", everything)]
    table, figure = linked(finding.table, query), RANKS[rank]
    return [
        *top,
        blocks.row(
            blocks.card(figure.title, leaders(table, figure.name, reader.labels), note=figure.help),
            blocks.card(HEAT[rank][1], heat_map(hourly(reader, query), rank), note="Blank where not held"),
        ),
        blocks.card(None, grid("ranking", table, shown(finding.columns))),
    ]


PAGE = Page(
    path="/congestion",
    title="Congestion",
    about="Which constraints keep binding, when, and how much rent they take",
    draw=_draw,
    filters=("date",),
    toolbar=_toolbar,
    twin=CONGESTION,
    is_shared=True,
    is_prepared=True,
)
