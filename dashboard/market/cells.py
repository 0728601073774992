"""Columns of Arrow's or pandas' rows as lists and arrays.

On one MTU's rows a pandas call costs more than the arithmetic, so what every drawing needs works on these.
"""

from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.market.columns import TIME
from dashboard.market.tables import INSTANT

Rows: TypeAlias = pa.Table | pd.DataFrame


def has(rows: Rows, name: str) -> bool:
    return rows.schema.get_field_index(name) >= 0 if isinstance(rows, pa.Table) else name in rows


def texts(rows: Rows, name: str) -> list[str]:
    """A text that is missing, or whose column is, is empty."""
    if not has(rows, name):
        return [""] * len(rows)
    column = rows[name]
    cells = column.to_numpy().tolist()
    if isinstance(column, pa.ChunkedArray) and not column.null_count:
        return cells
    return [cell if isinstance(cell, str) else "" for cell in cells]


def floats(rows: Rows, names: Sequence[str]) -> NDArray[np.float64]:
    """A column for each name. A figure that is missing, or whose column is, is NaN."""
    if not isinstance(rows, pa.Table):
        return rows.reindex(columns=names).to_numpy(float, na_value=np.nan)
    table = np.full((len(names), len(rows)), np.nan)
    for n, name in enumerate(names):
        if has(rows, name):
            table[n] = rows[name].to_numpy()
    return table.T


def instants(rows: Rows) -> NDArray[np.datetime64]:
    """The rows' times, in UTC without saying so."""
    times = rows[TIME] if isinstance(rows, pa.Table) else pa.array(rows[TIME], INSTANT)
    return times.to_numpy(zero_copy_only=False)


def time_index(starts: NDArray[np.datetime64]) -> pd.DatetimeIndex:
    """Of `instants`."""
    return pd.DatetimeIndex(starts, tz=UTC, name=TIME)


def records(frame: pd.DataFrame) -> Iterator[dict[Any, Any]]:
    """As `to_dict("records")`, at a fraction of its fixed cost."""
    names = frame.columns.tolist()
    return (dict(zip(names, row, strict=True)) for row in frame.to_numpy(object).tolist())
