"""The nested `contingencies` as numbered columns, for the formats that are flat."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.cells import batches
from dashboard.formats.label import Label
from dashboard.market.tables import CONTINGENCIES

NAME = "contingencies"
FIELDS = tuple(CONTINGENCIES.value_type)


def numbered_name(position: int, field: str) -> str:
    return f"contingency{position}_{field[0].upper()}{field[1:]}"


def sets_needed(lists: pa.ChunkedArray) -> int:
    """The longest list; or 0 where numbered columns would lose something, so that JSON is written."""
    if lists.type != CONTINGENCIES or pc.struct_field(pc.list_flatten(lists), "number").null_count:
        return 0
    return pc.max(pc.list_value_length(lists)).as_py() or 1


def flat(schema: pa.Schema, tables: Iterable[pa.Table]) -> tuple[pa.Schema, Iterator[list[pa.Array]]]:
    """The schema and its batches, with as many sets of numbered columns as the label asks for."""
    positions = range(1, Label.of(schema).contingencies + 1)
    if not positions or NAME not in schema.names:
        return schema, batches(tables)
    at, fields = schema.names.index(NAME), list(schema)
    fields[at : at + 1] = [f.with_name(numbered_name(n, f.name)) for n in positions for f in FIELDS]
    spread = ([*b[:at], *_numbered(b[at], positions), *b[at + 1 :]] for b in batches(tables))
    return pa.schema(fields, schema.metadata), spread


def _numbered(lists: pa.Array, positions: range) -> list[pa.Array]:
    lengths = pc.list_value_length(lists)
    counts, starts = lengths.fill_null(0).to_numpy(), lists.offsets.to_numpy()[:-1]
    if np.max(counts) > len(positions):
        raise ValueError(f"a row has more than the {len(positions)} contingencies that the header has")
    elements = (lists.values.take(pa.array(starts + n - 1, mask=counts < n)) for n in positions)
    columns = [column for element in elements for column in element.flatten()]
    # Empty text beside no number tells an empty list from a missing one.
    columns[1] = pc.if_else(pc.equal(lengths, 0).fill_null(False), "", columns[1])
    return columns
