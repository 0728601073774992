"""The columns that a published table's grid shows."""

from collections.abc import Sequence

import pyarrow as pa

from dashboard.market.columns import MODIFIED, Column, Family
from dashboard.market.datasets import Dataset

_BOOKKEEPING = ("id", MODIFIED)


def published_columns(dataset: Dataset, rows: pa.Table, extra: Sequence[Column] = ()) -> list[Column]:
    """The handbook's, held or not; each zone or border that `rows` has; `extra`; and whatever else came."""
    fixed = [column for column in dataset.columns if column.name not in _BOOKKEEPING]
    keyed = [family.column(key) for family in dataset.families for key in keys_of(family, rows)]
    last = [
        column
        for column in dataset.columns
        if column.name in _BOOKKEEPING and column.name in rows.column_names
    ]
    known = {column.name for column in (*fixed, *keyed, *extra, *last)}
    others = [
        Column(name, name, help="A column that Nordflow has no description of, shown as it came")
        for name in rows.column_names
        if name not in known
    ]
    return [*fixed, *keyed, *extra, *others, *reversed(last)]


def keys_of(family: Family, rows: pa.Table) -> list[str]:
    """The zones or borders that `rows` has, by name; TSOs, which are not in capitals, come last."""
    return sorted(filter(None, map(family.key, rows.column_names)), key=lambda key: (not key.isupper(), key))
