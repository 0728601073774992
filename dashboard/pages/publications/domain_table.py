"""What the three domain pages are made of: six filters, banners, counts and the grid."""

from contextlib import suppress
from functools import lru_cache

import pyarrow as pa
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.clearing import binds
from dashboard.analysis.narrowing import zone_to_zone_column
from dashboard.analysis.number_filter import passing
from dashboard.archive.reader import Absent, Reader
from dashboard.market import columns
from dashboard.market.columns import Column
from dashboard.market.datasets import PTDF, Dataset
from dashboard.market.errors import BadInput
from dashboard.pages.publications.domain_layouts import handbook_layout, trader_layout
from dashboard.questions import published
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.grid import grid
from dashboard.ui.page import Blocks
from dashboard.ui.serialising import finished

_LAYOUTS = {"": "Trader", "handbook": "Handbook"}
_JUMPS = {
    columns.CNE[0].group: "CNE",
    columns.CONTINGENCY[0].group: "Contingency",
    columns.BREAKDOWN[0].group: "Breakdown",
    PTDF.template.group: "PTDFs",
}


def domain_filters(dataset: Dataset, reader: Reader, query: Query) -> Blocks:
    rows = None
    with suppress(Absent):
        rows = reader.table(dataset, query.mtu)

    def several(name: str, label: str, options: list[str]) -> Component:
        chosen: list[str] = []
        with suppress(BadInput):
            chosen = query.choices(name, options)
        return _several(name, label, tuple(options), tuple(chosen))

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


@lru_cache(maxsize=64)
def _several(name: str, label: str, options: tuple[str, ...], chosen: tuple[str, ...]) -> Component:
    return finished(controls.select(name, label, options, list(chosen), empty="All"))


def domain_table(dataset: Dataset, reader: Reader, query: Query, *cautions: Component) -> Blocks:
    everything, rows = reader.table(dataset, query.mtu), published.page_rows(reader, dataset, query)
    is_handbook = query.choice("layout", ("trader", "handbook"), "trader") == "handbook"
    name, layout = ("handbook", handbook_layout) if is_handbook else ("domain", trader_layout)
    laid_out = layout(dataset, rows)
    beside = [zone_to_zone_column(query.border)] if query.border else []
    table = grid(
        name,
        laid_out.rows,
        [*laid_out.columns, *beside],
        pinned=["cnecName"],
        pinned_right=[column.name for column in beside],
        descending="shadowPrice",
        empty="No row matches the filters",
        hidden=laid_out.hidden,
        exported=True,
    )
    notices = [
        *cautions,
        backup_banner(reader, dataset, query.mtu, everything),
        _preview(dataset, reader, query),
    ]
    counts = _counts(everything, passing(rows, published.number_filters(query)))
    switch = controls.segments("layout", "Layout", _LAYOUTS, "handbook" if is_handbook else "")
    return [
        blocks.banners(notices),
        blocks.card(
            html.Span(f"{query.day} {query.mtu.interval}", id="shown-mtu"),
            table,
            note=[_jumps(name, laid_out.columns) if is_handbook else None, counts, switch],
        ),
    ]


def _counts(everything: pa.Table, rows: pa.Table) -> Component:
    # The grid scrolls and has no pages, so all that passes the filter is displayed.
    counts = {"without filter": len(everything), "with filter": len(rows), "displayed": len(rows)}
    binding = int(binds(rows).sum()) if "shadowPrice" in rows.column_names else 0
    parts: list[Component | str] = ["Rows:"]
    for label, count in (counts | ({"binding": binding} if binding else {})).items():
        parts += [" · " if len(parts) > 1 else " ", html.B(f"{count:,}"), f" {label}"]
    return html.Span(parts, className="counts", id="counts")


def _jumps(name: str, shown: list[Column]) -> Component:
    firsts = {column.group: column.name for column in reversed(shown)}
    buttons = [
        html.Button(label, className="jump", **controls.data(grid=name, column=firsts[group]))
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
