"""The download formats. A writer turns a schema and Arrow tables in it into bytes, a piece at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from dashboard.formats import csv, parquet, xlsx, xml
from dashboard.market.errors import BadInput, quoted

Writer = Callable[[pa.Schema, Iterable[pa.Table]], Iterator[bytes]]


@dataclass(frozen=True)
class Format:
    name: str  # also the file's extension
    title: str
    media_type: str
    write: Writer
    max_rows: int | None = None


FORMATS = {
    entry.name: entry
    for entry in (
        Format("csv", "CSV", "text/csv; charset=utf-8", csv.write),
        Format("xml", "XML", "application/xml", xml.write),
        Format("xlsx", "Excel", xlsx.MEDIA_TYPE, xlsx.write, xlsx.MAX_ROWS),
        Format("parquet", "Parquet", "application/vnd.apache.parquet", parquet.write),
    )
}


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise BadInput("format", f"{quoted(name)} is not a format; choose from {', '.join(FORMATS)}")
    return FORMATS[name.lower()]
