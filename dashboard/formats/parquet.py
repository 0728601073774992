"""Parquet, with the archive's own names and types."""

from collections.abc import Iterable, Iterator

import pyarrow as pa
import pyarrow.parquet as pq

from dashboard.formats.cells import gathered
from dashboard.formats.label import Label
from dashboard.formats.outlet import Outlet

# The footer grows with every row group and is held until the end, so groups are large.
_GROUP_BYTES = 32 * 2**20


def write(schema: pa.Schema, tables: Iterable[pa.Table]) -> Iterator[bytes]:
    outlet = Outlet()
    about = Label.of(schema).properties
    # zstd alone makes these rows smaller than dictionaries do, and sooner.
    options = {"compression": "zstd", "use_dictionary": False, "write_statistics": False}
    with pq.ParquetWriter(outlet, schema.with_metadata(about), **options) as writer:
        for group in gathered(tables, _GROUP_BYTES):
            writer.write_table(group)
            yield outlet.drain()
    yield outlet.drain()
