"""What a domain row's name says: system rows, and the suffixes of a spanning backup."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from dashboard.market.cells import Rows, has, texts
from dashboard.market.columns import TIME
from dashboard.market.errors import Unavailable

Role = Literal["cnec", "border", "net_position", "allocation"]
# The roles of rows that are there to measure a flow. Their RAM is a placeholder.
METERS = ("border", "net_position")

# "NAME [MTU06] [mRID]" or "NAME_MTU06_mRID". RE2 reads it too, so SQL can share it.
SPANNING_SUFFIX = r"(?: ?\[MTU(\d+)\] ?\[[^\]]*\]|_MTU(\d+)_[0-9A-Za-z-]+)$"
_ALLOCATION = "ALLOCATION_CONSTRAINT"
_WIDEST_SPAN = 16
_SUFFIX = re.compile(SPANNING_SUFFIX)
_SYSTEM_NAMES: dict[Role, re.Pattern[str]] = {
    "border": re.compile(r"Border_CNEC_(\w+)-(\w+)", re.IGNORECASE),
    "net_position": re.compile(r"NetPosition_(\w+)", re.IGNORECASE),
    "allocation": re.compile(r"AC_(?:Minimum|Maximum)_(\w+)", re.IGNORECASE),
}


@dataclass(frozen=True)
class CnecName:
    base: str  # without a spanning suffix
    reference: int | None  # the MTU number in that suffix
    role: Role
    zones: tuple[str, ...]  # those that a system row's name holds


@lru_cache(maxsize=65536)
def read_name(name: str) -> CnecName:
    suffix = _SUFFIX.search(name)
    base = name[: suffix.start()] if suffix else name
    reference = int(suffix[1] or suffix[2]) if suffix else None
    for role, pattern in _SYSTEM_NAMES.items():
        if match := pattern.fullmatch(base):
            return CnecName(base, reference, role, tuple(zone.upper() for zone in match.groups()))
    return CnecName(base, reference, "cnec", ())


def names_of(rows: Rows) -> list[CnecName]:
    """What `classified` tells of each row, without pandas."""
    return [
        replace(name, role="allocation") if kind == _ALLOCATION and name.role != "allocation" else name
        for name, kind in zip(map(read_name, texts(rows, "cnecName")), texts(rows, "cnecType"), strict=True)
    ]


def border_row_name(origin: str, destination: str) -> str:
    return f"Border_CNEC_{origin}-{destination}"


def net_position_row_name(zone: str) -> str:
    return f"NetPosition_{zone}"


def classified(rows: pd.DataFrame) -> pd.DataFrame:
    """Domain rows with four more columns.

    `baseName` has no spanning suffix; `reference` is the suffix's MTU number, or NaN; `role` is a `Role`;
    `subject` is the zone of a net-position or allocation row, or a border row's `FROM-TO`.
    """
    check_named(rows)
    codes, distinct = pd.factorize(rows["cnecName"].fillna(""))
    names = [read_name(text) for text in distinct.tolist()]
    read = {
        "baseName": pd.array([name.base for name in names], "str")[codes],
        "reference": np.array([name.reference for name in names], float)[codes],
        "role": pd.array([name.role for name in names], "str")[codes],
        "subject": pd.array(["-".join(name.zones) for name in names], "str")[codes],
    }
    if "cnecType" in rows:
        read["role"][rows["cnecType"].isin([_ALLOCATION]).to_numpy()] = "allocation"
    stale = [name for name in read if name in rows]
    return pd.concat([rows.drop(columns=stale) if stale else rows, pd.DataFrame(read, rows.index)], axis=1)


def keys_of(mrids: pd.Series, names: pd.Series) -> pd.Series:
    """What tells constraints apart over time: the mRID, or the base name of a row that has none."""
    return mrids.where(mrids.fillna("") != "", names)


def earlier_reference(rows: pd.DataFrame) -> pd.DataFrame:
    """Classified rows with each spanning MTU cut to its earlier half, from which flows are read."""
    if rows["reference"].isna().all():
        return rows
    numbers = rows.groupby(TIME)["reference"]
    earlier = _earlier(numbers.transform("min"), numbers.transform("max"))
    return rows[rows["reference"].isna() | (rows["reference"] == earlier)]


def earlier_half(names: Sequence[CnecName]) -> list[int]:
    """`earlier_reference` for the names of one MTU's rows: the places of those that it keeps."""
    numbers = {name.reference for name in names if name.reference is not None}
    earlier = int(_earlier(min(numbers), max(numbers))) if numbers else None
    return [n for n, name in enumerate(names) if name.reference is None or name.reference == earlier]


def _earlier(low: Any, high: Any) -> Any:
    # Across midnight the earlier MTU has the higher number: MTU23 and MTU01.
    return np.where(high - low <= _WIDEST_SPAN, low, high)


def check_named(rows: Rows) -> None:
    if not has(rows, "cnecName"):
        raise Unavailable("The domain has no cnecName column, so its rows cannot be told apart")
