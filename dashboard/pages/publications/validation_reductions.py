"""The day's individual validation adjustments (IVAs) and their reasons."""

import pandas as pd
from dash.development.base_component import Component

from dashboard.analysis.adjustments import adjustments
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import VALIDATION_REDUCTIONS
from dashboard.market.numbers import counted
from dashboard.market.tsos import tso_of
from dashboard.pages.publications.columns import published_columns
from dashboard.pages.publications.table_page import table_page
from dashboard.questions.published import shown_rows
from dashboard.questions.query import Query
from dashboard.questions.validation import VALIDATION
from dashboard.ui import blocks, figures, states
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline
from dashboard.ui.grid import fitted, grid
from dashboard.ui.page import Blocks


def draw(reader: Reader, query: Query) -> Blocks:
    rows = shown_rows(reader, VALIDATION_REDUCTIONS, query)
    status = reader.status(VALIDATION_REDUCTIONS, query.day)
    whose = f" of {tso_of(query.hub).title}, which runs {query.hub}" if query.hub else ""
    if status.state == "empty":
        others = states.button_link("See the last 30 days", link("/reports", report=VALIDATION.name))
        text = f"The domain for {query.day} has no IVAs."
        return [states.state("empty", VALIDATION_REDUCTIONS.when_empty, text, others)]
    if not len(rows):
        everything = states.button_link("Show all", link(hub=""))
        return [
            states.state(
                "nothing", "None for this hub", f"No IVA on {query.day} is on a CNEC{whose}.", everything
            )
        ]
    mtu = calendar.mtu_at(query.mtu.start, status.resolution)
    ivas = adjustments(rows.to_pandas())
    timeline = Timeline(Span.of_days(query.day), status.resolution)
    # The reasons need the room.
    shown = [c for c in published_columns(VALIDATION_REDUCTIONS, rows) if c.name not in ("id", MODIFIED)]
    cnecs, mtus = counted(ivas["cnecName"].nunique(), "CNEC"), counted(ivas[TIME].nunique(), "MTU")
    table = grid("reductions", rows, shown, pinned=[TIME], marked=mtu.start)
    return [
        blocks.headline(f"{cnecs}{whose} adjusted in {mtus}."),
        blocks.card(
            "Through the day",
            _chart(ivas, timeline, query),
            note="Above zero cuts the margin; below zero raises it",
            grow=2,
        ),
        fitted(blocks.card("As published", table, grow=3), len(rows)),
    ]


def _chart(ivas: pd.DataFrame, timeline: Timeline, query: Query) -> Component:
    traces = []
    for n, (name, own) in enumerate(ivas.groupby("cnecName")):
        turn, place = divmod(n, len(figures.SERIES))
        line = {"dash": figures.DASHES[turn % len(figures.DASHES)], "width": 3}
        values, colour = timeline.values(own[TIME], own["iva"]), figures.SERIES[place]
        # A short line is easily overlooked, so a pale bar stands under it.
        bars = {"type": "bar", "x": timeline.labels, "y": values, "offset": 0, "width": 1, "opacity": 0.4}
        look = {"marker": {"color": colour, "line": {"width": 0}}, "hoverinfo": "skip", "showlegend": False}
        own_group = {"legendgroup": str(n)}
        traces += [bars | look | own_group, timeline.steps(name, values, colour, line=line) | own_group]
    layout = figures.merged(timeline.layout("IVA (MW)", query.mtu), {"yaxis": {"rangemode": "tozero"}})
    return figures.chart(
        "ivas",
        traces,
        layout | {"showlegend": ivas["cnecName"].nunique() <= 12, "barmode": "overlay"},
        about="IVAs through the day",
    )


PAGE = table_page("/validation-reductions", VALIDATION_REDUCTIONS, draw)
