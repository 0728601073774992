"""What the three domain pages are made of: six filters, banners, counts and the grid."""

from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.clearing import binds
from dashboard.analysis.narrowing import zone_to_zone_column
from dashboard.archive.reader import Absent, Reader
from dashboard.market import columns
from dashboard.market.columns import Column
from dashboard.market.datasets import PTDF, Dataset
from dashboard.market.errors import BadInput
from dashboard.pages.publications.columns import published_columns
from dashboard.questions import published
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.grid import grid
from dashboard.ui.page import Blocks

_GRID = "domain"
# What a trader looks for comes before what identifies the element.
_GROUP_ORDER = (columns.CNEC[0].group, columns.BREAKDOWN[0].group, PTDF.template.group, columns.CNE[0].group)
_LEADING = ("shadowPrice", "flowFb", "ram", "nonRedundant")
_JUMPS = dict(zip(_GROUP_ORDER[1:], ("Breakdown", "PTDFs", "CNE"), strict=True)) | {
    columns.CONTINGENCY[0].group: "Contingency"
}
_ENDS = {"substationFrom": "Substation from", "substationTo": "Substation to"}


def domain_filters(dataset: Dataset, reader: Reader, query: Query) -> Blocks:
    rows = None
    with suppress(Absent):
        rows = reader.table(dataset, query.mtu)

    def several(name: str, label: str, options: list[str]) -> Component:
        chosen: list[str] = []
        with suppress(BadInput):
            chosen = query.choices(name, options)
        return controls.select(name, label, options, chosen, empty="All")

    zones = published.zone_options(rows)
    redundancy = query.text("non_redundant").lower().replace("unset", "")
    return [
        controls.search("name", "CNE name", query.text("name"), "Name, EIC or mRID", wide=True),
        several("tso", "TSO", published.tso_options(rows)),
        several("zone_from", "Bidding zone from", zones),
        several("zone_to", "Bidding zone to", zones),
        controls.search("contingency", "Contingency", query.text("contingency"), "Name"),
        controls.segments(
            "non_redundant", "Non-redundant", {"true": "True", "false": "False", "": "Unset"}, redundancy
        ),
    ]


def domain_table(dataset: Dataset, reader: Reader, query: Query, *cautions: Component) -> Blocks:
    everything = reader.table(dataset, query.mtu)
    rows = _with_substations(published.shown_rows(reader, dataset, query))
    shown = _columns(dataset, rows, query)
    beside = [c.name for c in shown if c.kind == "ptdf" and not c.name.startswith(PTDF.prefix)]
    table = grid(
        _GRID,
        rows,
        shown,
        pinned=["cnecName"],
        pinned_right=beside,
        descending="shadowPrice",
        empty="No row matches the filters",
    )
    notices = [
        *cautions,
        backup_banner(reader, dataset, query.mtu, everything),
        _preview(dataset, reader, query),
    ]
    return [
        blocks.banners(notices),
        blocks.card(
            html.Span(f"{query.day} {query.mtu.interval}", id="shown-mtu"),
            table,
            note=[_jumps(shown), _counts(everything, rows)],
        ),
    ]


def _columns(dataset: Dataset, rows: pa.Table, query: Query) -> list[Column]:
    ends = [
        Column(
            f"contingencies.{key}",
            title,
            help="Of each element that is lost",
            group=columns.CONTINGENCY[0].group,
        )
        for key, title in _ENDS.items()
    ]
    extra = ends + ([zone_to_zone_column(query.border)] if query.border else [])
    # The nested column itself is shown only when it holds more than we know of.
    is_plain = "contingencies" not in rows.column_names or len(rows["contingencies"].type.value_type) <= 3
    listed = [c for c in published_columns(dataset, rows, extra) if c.name != "contingencies" or not is_plain]

    def place(column: Column) -> tuple[int, int]:
        groups = (*_GROUP_ORDER, columns.CONTINGENCY[0].group)
        rank = groups.index(column.group) if column.group in groups else len(groups)
        return rank, _LEADING.index(column.name) if column.name in _LEADING else len(_LEADING)

    return sorted(listed, key=place)


def _with_substations(rows: pa.Table) -> pa.Table:
    if "contingencies" not in rows.column_names or not len(rows):
        return rows
    lost = rows["contingencies"].combine_chunks()
    for key in _ENDS:
        if key in lost.type.value_type.names:
            names = pa.ListArray.from_arrays(
                lost.offsets, lost.values.field(key).cast(pa.string()).fill_null("")
            )
            rows = rows.append_column(f"contingencies.{key}", pc.binary_join(names, "; "))
    return rows


def _counts(everything: pa.Table, rows: pa.Table) -> Component:
    # The grid scrolls and has no pages, so all that passes the filter is displayed.
    counts = {"without filter": len(everything), "with filter": len(rows), "displayed": len(rows)}
    binding = int(binds(rows).sum()) if "shadowPrice" in rows.column_names else 0
    parts: list[Component | str] = ["Rows:"]
    for label, count in (counts | ({"binding": binding} if binding else {})).items():
        parts += [" · " if len(parts) > 1 else " ", html.B(f"{count:,}"), f" {label}"]
    return html.Span(parts, className="counts", id="counts")


def _jumps(shown: list[Column]) -> Component:
    firsts = {column.group: column.name for column in reversed(shown)}
    buttons = [
        html.Button(label, className="jump", **controls.data(grid=_GRID, column=firsts[group]))
        for group, label in _JUMPS.items()
        if group in firsts
    ]
    return html.Span(["Scroll to", *buttons], className="counts")


def _preview(dataset: Dataset, reader: Reader, query: Query) -> Component | None:
    status = reader.status(dataset, query.day)
    if status.held:
        return None
    if status.state == "loading":
        return blocks.banner("This MTU is here; the rest of the day is on its way.", states.progress(status))
    return blocks.banner(f"Only this MTU could be fetched. {status.absence}", tone="warn")
