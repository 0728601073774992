"""What a domain row's name says: system rows, and the suffixes of a spanning backup."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from dashboard.market.columns import TIME
from dashboard.market.errors import Unavailable

Role = Literal["cnec", "border", "net_position", "allocation"]
# The roles of rows that are there to measure a flow. Their RAM is a placeholder.
METERS = ("border", "net_position")

# "NAME [MTU06] [mRID]" or "NAME_MTU06_mRID". RE2 reads it too, so SQL can share it.
SPANNING_SUFFIX = r"(?: ?\[MTU(\d+)\] ?\[[^\]]*\]|_MTU(\d+)_[0-9A-Za-z-]+)$"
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


def border_row_name(origin: str, destination: str) -> str:
    return f"Border_CNEC_{origin}-{destination}"


def net_position_row_name(zone: str) -> str:
    return f"NetPosition_{zone}"


def classified(rows: pd.DataFrame) -> pd.DataFrame:
    """Domain rows with four more columns.

    `baseName` has no spanning suffix; `reference` is the suffix's MTU number, or NaN; `role` is a `Role`;
    `subject` is the zone of a net-position or allocation row, or a border row's `FROM-TO`.
    """
    if "cnecName" not in rows:
        raise Unavailable("The domain has no cnecName column, so its rows cannot be told apart")
    codes, texts = pd.factorize(rows["cnecName"].fillna(""))
    names = [read_name(text) for text in texts.tolist()]
    read = {
        "baseName": pd.array([name.base for name in names], "str")[codes],
        "reference": np.array([name.reference for name in names], float)[codes],
        "role": pd.array([name.role for name in names], "str")[codes],
        "subject": pd.array(["-".join(name.zones) for name in names], "str")[codes],
    }
    if "cnecType" in rows:
        read["role"][rows["cnecType"].isin(["ALLOCATION_CONSTRAINT"]).to_numpy()] = "allocation"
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
    low, high = numbers.transform("min"), numbers.transform("max")
    # Across midnight the earlier MTU has the higher number: MTU23 and MTU01.
    earlier = low.where(high - low <= _WIDEST_SPAN, high)
    return rows[rows["reference"].isna() | (rows["reference"] == earlier)]


_WIDEST_SPAN = 16
