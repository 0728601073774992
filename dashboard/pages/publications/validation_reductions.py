"""The day's individual validation adjustments (IVAs) and their reasons."""

from datetime import date

import pandas as pd
import pyarrow as pa
from dash.development.base_component import Component

from dashboard.analysis.adjustments import adjustments
from dashboard.analysis.cnec_filter import is_among
from dashboard.archive.labels import Labels
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.cnec_names import ShownName, is_anonymous
from dashboard.market.cnecs import classified
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import FINAL_DOMAIN, VALIDATION_REDUCTIONS
from dashboard.market.numbers import counted
from dashboard.market.places import PLACE_COLUMNS, places
from dashboard.market.tables import values_of
from dashboard.market.tsos import tso_of
from dashboard.pages.publications.columns import published_columns
from dashboard.pages.publications.table_page import table_page
from dashboard.questions.memo import remembered
from dashboard.questions.published import page_rows
from dashboard.questions.query import Query
from dashboard.questions.validation import VALIDATION
from dashboard.ui import blocks, figures, states
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline
from dashboard.ui.grid import fitted, grid
from dashboard.ui.page import Blocks


def draw(reader: Reader, query: Query) -> Blocks:
    rows = page_rows(reader, VALIDATION_REDUCTIONS, query)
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
    rows = _with_directions(rows, reader, query.day)
    listed = rows.to_pandas()
    ivas = adjustments(listed)
    timeline = Timeline(Span.of_days(query.day), status.resolution)
    # The reasons need the room.
    shown = [
        c for c in published_columns(VALIDATION_REDUCTIONS, rows) if c.name not in ("id", MODIFIED, "zones")
    ]
    cnecs, mtus = counted(ivas["cnecName"].nunique(), "CNEC"), counted(ivas[TIME].nunique(), "MTU")
    table = grid("reductions", rows, shown, pinned=[TIME], marked=mtu.start, exported=True)
    return [
        blocks.headline(f"{cnecs}{whose} adjusted in {mtus}."),
        blocks.card(
            "Through the day",
            _chart(ivas, _names(listed, reader.labels), timeline, query),
            note="Above zero cuts the margin; below zero raises it",
            grow=2,
        ),
        fitted(blocks.card("As published", table, grow=3), len(rows)),
    ]


def _with_directions(rows: pa.Table, reader: Reader, day: date) -> pa.Table:
    """A UUID needs its direction, which only the domain has. That is not worth a fetch."""
    names = values_of(rows, "cnecName", pa.string()).fill_null("").to_pylist()
    anonymous = frozenset(name for name in names if is_anonymous(name))
    if not (anonymous and reader.archive.store.holding(FINAL_DOMAIN, day)):
        return rows
    known = remembered(_directions, reader, [(FINAL_DOMAIN, day)], day, anonymous)
    return rows.append_column("zones", pa.array(map(known.get, names), pa.string(), from_pandas=True))


def _directions(reader: Reader, day: date, names: frozenset[str]) -> dict[str, str]:
    rows = reader.table(FINAL_DOMAIN, day, list(PLACE_COLUMNS))
    own = rows.filter(is_among(rows, "cnecName", tuple(names))).to_pandas().drop_duplicates("cnecName")
    return dict(zip(own["cnecName"], places(own)["place"], strict=True))


def _names(listed: pd.DataFrame, labels: Labels) -> dict[str, ShownName]:
    """By the name without a spanning suffix."""
    named = listed.assign(cnecName=classified(listed)["baseName"]).drop_duplicates("cnecName")
    return {row["cnecName"]: labels.shown(row) for row in named.to_dict("records")}


def _chart(ivas: pd.DataFrame, names: dict[str, ShownName], timeline: Timeline, query: Query) -> Component:
    traces = []
    for n, (name, own) in enumerate(ivas.groupby("cnecName")):
        turn, place = divmod(n, len(figures.SERIES))
        line = {"dash": figures.DASHES[turn % len(figures.DASHES)], "width": 3}
        values = timeline.values(own[TIME], own["iva"])
        # The line tells the CNEC, and the bar under it which way its margin went.
        ways = [figures.MORE_CAPACITY if (iva or 0) < 0 else figures.LESS_CAPACITY for iva in values]
        bars = {"type": "bar", "x": timeline.labels, "y": values, "offset": 0, "width": 1, "opacity": 0.3}
        look = {"marker": {"color": ways, "line": {"width": 0}}, "hoverinfo": "skip", "showlegend": False}
        own_group, shown = {"legendgroup": str(n)}, names[str(name)]
        label = {"name": "<br>".join(figures.plain(part, 48) for part in (shown.first, shown.second) if part)}
        steps = timeline.steps(shown.text, values, figures.SERIES[place], line=line)
        traces += [bars | look | own_group, steps | own_group | label]
    layout = figures.merged(timeline.layout("IVA (MW)", query.mtu), {"yaxis": {"rangemode": "tozero"}})
    return figures.chart(
        "ivas",
        traces,
        layout | {"showlegend": ivas["cnecName"].nunique() <= 12, "barmode": "overlay"},
        about="IVAs through the day",
    )


PAGE = table_page("/validation-reductions", VALIDATION_REDUCTIONS, draw)
