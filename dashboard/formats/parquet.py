"""Parquet, with the archive's own names and types."""

from collections.abc import Iterable, Iterator

import pyarrow as pa
import pyarrow.parquet as pq

from dashboard.formats.label import Label
from dashboard.formats.outlet import Outlet

# The footer grows with every row group and is held until the end, so small tables are gathered.
_GROUP_BYTES = 32 * 2**20


def write(schema: pa.Schema, tables: Iterable[pa.Table]) -> Iterator[bytes]:
    outlet = Outlet()
    about = Label.of(schema).properties
    with pq.ParquetWriter(outlet, schema.with_metadata(about), compression="zstd") as writer:
        for group in _groups(tables):
            writer.write_table(group)
            yield outlet.drain()
    yield outlet.drain()


def _groups(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    gathered, size = [], 0
    for table in tables:
        gathered.append(table)
        size += table.nbytes
        if size >= _GROUP_BYTES:
            yield pa.concat_tables(gathered)
            gathered, size = [], 0
    if gathered:
        yield pa.concat_tables(gathered)
