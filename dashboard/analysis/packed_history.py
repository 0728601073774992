"""A day's constraints, packed so that one of them can be had without decoding the others."""

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.analysis.constraints import FIGURES
from dashboard.market.columns import TIME

IDENTITY = ("key", "mrId", "cnecName", "tso", "zones")
FLAGS = {"real": "bool", "priced": "bool", "spanning": "bool", "nonRedundant": "boolean"}
# All are kept as 64-bit floats, which hold a time in microseconds exactly.
_NUMBERS = (TIME, "hours", *FIGURES, "rent", *FLAGS)
PACKED = pa.schema({**dict.fromkeys(IDENTITY, pa.string()), "mtus": pa.int32(), "numbers": pa.binary()})


def packed(rows: pd.DataFrame) -> pa.Table:
    """A row per constraint and spelling of its `IDENTITY`, with its MTUs' numbers compressed in one cell."""
    timed = rows[list(_NUMBERS)].assign(**{TIME: rows[TIME].dt.as_unit("us").astype("int64")})
    numbers = np.array([timed[name].to_numpy(float, na_value=np.nan) for name in _NUMBERS])
    groups = rows.groupby(list(IDENTITY), dropna=False, sort=False).ngroup().to_numpy()
    _, firsts, counts = np.unique(groups, return_index=True, return_counts=True)
    order, codec = groups.argsort(kind="stable"), pa.Codec("zstd")
    cells = [
        codec.compress(numbers[:, order[end - count : end]].tobytes(), asbytes=True)
        for count, end in zip(counts, counts.cumsum(), strict=True)
    ]
    texts = [pa.array(rows[name].take(firsts), from_pandas=True) for name in IDENTITY]
    return pa.table([*texts, counts, cells], PACKED.names).cast(PACKED)


def unpacked(table: pa.Table) -> pd.DataFrame:
    """Rows of `packed` as a row per MTU again."""
    codec, width = pa.Codec("zstd"), len(_NUMBERS)
    counts = table["mtus"].to_numpy()
    blocks = [
        np.frombuffer(codec.decompress(cell, 8 * width * count)).reshape(width, count)
        for cell, count in zip(table["numbers"].to_pylist(), counts.tolist(), strict=True)
    ]
    numbers = pd.DataFrame(np.hstack([np.empty((width, 0)), *blocks]).T, columns=list(_NUMBERS), copy=False)
    numbers[TIME] = pd.to_datetime(numbers[TIME].to_numpy().astype("int64").view("datetime64[us]"), utc=True)
    texts = table.select(IDENTITY).combine_chunks().take(np.repeat(np.arange(len(counts)), counts))
    return pd.concat([texts.to_pandas(), numbers.astype(FLAGS)], axis=1)
