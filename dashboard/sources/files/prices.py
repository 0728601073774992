"""Rows of `prices` from a file, in the shape that a price service's rows have."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.label import DEMO
from dashboard.market import tables
from dashboard.market.datasets import PRICES
from dashboard.market.errors import quoted
from dashboard.market.numbers import counted
from dashboard.market.zones import REAL_ZONES, ZONES
from dashboard.sources.files.sheet import Batch, Sheet, read_each

UNNAMED_SOURCE = "imported"
_PRICED = {*REAL_ZONES, *(zone.neighbour for zone in ZONES.values() if zone.neighbour)}


def published_prices(sheet: Sheet, batch: Batch, rows: pa.Table) -> tuple[pa.Table, Sequence[int]]:
    """The rows that hold a published price of one of our zones, and their places in the file."""
    zones = read_each(_zone, rows["zone"].fill_null("").combine_chunks(), pa.string())
    if (blank := pc.index(zones, "").as_py()) >= 0:
        raise sheet.refusal("the row has no zone", batch.places[blank])
    strangers = sorted(set(pc.unique(zones).to_pylist()) - _PRICED)
    if strangers:
        named = f"{counted(len(strangers), 'zone')} neither Nordic nor a neighbour"
        sheet.notes.append(f"the rows of {named} are left out: {', '.join(map(quoted, strangers[:8]))}")
    kept = pc.and_(pc.is_in(zones, pa.array(_PRICED)), rows["price"].is_valid())
    if rows["price"].null_count:
        sheet.notes.append("rows without a price are left out")
    if "origin" in rows.column_names:  # the table of the prices page
        is_derived = pc.equal(rows["origin"].cast(pa.string()), "derived").fill_null(False)
        kept = pc.and_not(kept, is_derived)
        sheet.notes.append("only published prices are kept; derived ones are computed again")
    sources = tables.values_of(rows, "source", pa.string()).fill_null("")
    unnamed = DEMO if sheet.says_demo else UNNAMED_SOURCE
    read = {"zone": zones, "source": pc.if_else(pc.equal(sources, ""), unnamed, sources)}
    names = [column.name for column in PRICES.columns]
    if others := [quoted(name) for name in rows.column_names if name not in (*names, "origin")]:
        sheet.notes.append(f"columns that prices do not have are left out: {', '.join(others)}")
    prices = pa.table({name: read[name] if name in read else rows[name] for name in names})
    return prices.filter(kept), pa.array(batch.places).filter(kept).to_pylist()


def _zone(text: str) -> str:
    plain = re.sub(r"[\s_-]", "", text.upper())
    return "DE" if plain == "DELU" else plain
