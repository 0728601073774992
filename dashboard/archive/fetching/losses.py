"""Whether a later answer is a new publication of a day, or only a damaged copy of it."""

import pyarrow as pa

from dashboard.archive.imports.merging import published_later
from dashboard.market import tables
from dashboard.market.datasets import Dataset


def loss_of(dataset: Dataset, held: pa.Table, new: pa.Table) -> str:
    """What `new` lacks that no new publication would; empty if there is nothing."""
    if _loses_mtus(dataset, held, new):
        return fewer_rows(held, new) if len(new) < len(held) else "the source now lacks MTUs that it gave"
    before, after = _filled_columns(held), _filled_columns(new)
    if len(new) and after * 2 < before:
        return f"the source now has figures in {after} columns where it had them in {before}"
    return ""


def fewer_rows(held: pa.Table, new: pa.Table) -> str:
    return f"the source now gives {len(new):,} rows where it gave {len(held):,}"


def _loses_mtus(dataset: Dataset, held: pa.Table, new: pa.Table) -> bool:
    if dataset.is_sparse:  # events may be withdrawn or moved
        return len(new) < len(held) and not published_later(new, held)
    # An MTU may drop some CNECs, and half of its rows once it is no longer a spanning backup.
    counts = tables.rows_per_start(new)
    return any(counts.get(start, 0) * 3 < count for start, count in tables.rows_per_start(held).items())


def _filled_columns(rows: pa.Table) -> int:
    return sum(
        pa.types.is_floating(values.type) and values.null_count < len(values) for values in rows.columns
    )
