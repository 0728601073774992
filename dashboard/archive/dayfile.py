"""One dataset's business day: Parquet in row groups of whole hours, with a label in the footer."""

import json
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, groupby, pairwise
from pathlib import Path
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from dashboard.market import tables
from dashboard.market.calendar import Span
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.errors import ArchiveError

FORMAT = 1
_KEY = b"nordflow"
# An hour of a domain is a group of its own; a small table is one group.
_LEAST_GROUP = 500

Origin = Literal["fetched", "imported"]


class NewerFormat(ArchiveError):
    def __init__(self, path: Path, found: int) -> None:
        super().__init__(
            f"{path} is in archive format {found}, newer than this Nordflow reads ({FORMAT}); upgrade it"
        )


@dataclass(frozen=True)
class Holding:
    """What the archive holds of one dataset and day."""

    revision: str  # changes whenever the file does
    fetched_at: datetime
    origin: Origin
    published_at: datetime | None  # the latest of the rows' own stamps; without any, the envelope's
    counts: dict[datetime, int]  # rows by MTU start, in time order
    groups: tuple[int, ...]  # rows by row group
    filtered_mtus: int  # imported with only a selection of their rows or columns

    @property
    def rows(self) -> int:
        return sum(self.counts.values())

    def places(self, span: Span) -> tuple[int, int]:
        """Where the rows of `span` begin and end."""
        first, end = (sum(n for start, n in self.counts.items() if start < t) for t in (span.start, span.end))
        return first, end

    def row_groups(self, span: Span) -> list[int]:
        first, end = self.places(span)
        edges = pairwise(accumulate(self.groups, initial=0))
        return [n for n, (low, high) in enumerate(edges) if max(low, first) < min(high, end)]


def write(
    path: Path,
    rows: pa.Table,
    fetched_at: datetime,
    origin: Origin,
    demo: bool,
    filtered_mtus: int,
    published_at: datetime | None = None,
) -> None:
    """`rows` are conformed and in time order."""
    counts = tables.rows_per_start(rows)
    if MODIFIED in rows.column_names:
        published_at = pc.max(rows[MODIFIED]).as_py() or published_at
    label = {
        "format": FORMAT,
        "fetchedAt": fetched_at.isoformat(),
        "origin": origin,
        "demo": demo,
        "filteredMtus": filtered_mtus,
        "publishedAt": published_at and published_at.isoformat(),
        "rowsPerMtu": {start.isoformat(): count for start, count in counts.items()},
    }
    rows = _storable(rows).replace_schema_metadata({_KEY: json.dumps(label)})
    with pq.ParquetWriter(
        path,
        rows.schema,
        compression="zstd",
        write_statistics=[TIME],
        write_page_checksum=True,
        # Figures are written faster without a dictionary, and compress better.
        use_dictionary=[f.name for f in rows.schema if f.name != "id" and not pa.types.is_floating(f.type)],
    ) as writer:
        offset = 0
        for count in _group_sizes(counts):
            writer.write_table(rows.slice(offset, count), row_group_size=count)
            offset += count


def read_label(path: Path, footer: pq.FileMetaData, revision: str, demo: bool) -> Holding:
    """Raises ValueError, KeyError or TypeError if the footer is not one of ours."""
    label = json.loads(footer.metadata[_KEY])
    if label["format"] > FORMAT:
        raise NewerFormat(path, label["format"])
    if label["demo"] != demo:
        raise ValueError("demo data and JAO's do not mix")
    holding = Holding(
        revision,
        datetime.fromisoformat(label["fetchedAt"]),
        label["origin"],
        label["publishedAt"] and datetime.fromisoformat(label["publishedAt"]),
        {datetime.fromisoformat(start): count for start, count in label["rowsPerMtu"].items()},
        tuple(footer.row_group(n).num_rows for n in range(footer.num_row_groups)),
        label.get("filteredMtus", 0),
    )
    if sum(holding.groups) != holding.rows:
        raise ValueError("its rows are not those that its label lists")
    return holding


def _group_sizes(counts: dict[datetime, int]) -> list[int]:
    sizes: list[int] = []
    for _, starts in groupby(counts, lambda start: start.hour):
        if not sizes or sizes[-1] >= _LEAST_GROUP:
            sizes.append(0)
        sizes[-1] += sum(counts[start] for start in starts)
    return sizes


def _storable(rows: pa.Table) -> pa.Table:
    # Parquet has no type for an object without keys.
    for index, field in enumerate(rows.schema):
        if "struct<>" in str(field.type):
            texts = [None if value is None else json.dumps(value) for value in rows[index].to_pylist()]
            rows = rows.set_column(index, field.name, pa.array(texts, pa.string()))
    return rows
