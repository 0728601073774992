"""A grid's number filters, as `assets/grid-filters.js` writes them: `ram::200` or `ptdf_SE3:0.05::abs`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from dashboard.market.errors import BadInput, quoted

_LIMIT = r"(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)?"
_CONDITION = re.compile(rf"([^:]+):{_LIMIT}:{_LIMIT}(:abs)?")


@dataclass(frozen=True)
class Condition:
    column: str
    low: float  # both limits are included
    high: float
    absolute: bool


def read_condition(text: str) -> Condition:
    if not (parts := _CONDITION.fullmatch(text)):
        raise BadInput("where", f"{quoted(text)} is no filter; write column:least:most, such as ram:0:200")
    column, low, high, absolute = parts.groups()
    return Condition(column, float(low or -math.inf), float(high or math.inf), bool(absolute))


def check_columns(rows: pa.Table, conditions: Sequence[Condition]) -> None:
    for condition in conditions:
        if not _has_figures(rows, condition.column):
            raise BadInput("where", f"this table has no column of figures named {quoted(condition.column)}")


def passing(rows: pa.Table, conditions: Sequence[Condition]) -> pa.Table:
    """A missing figure lies within no limits."""
    for condition in conditions:
        if not _has_figures(rows, condition.column):
            return rows.slice(0, 0)
        values = np.asarray(rows[condition.column], float)
        values = np.abs(values) if condition.absolute else values
        rows = rows.filter(pa.array((values >= condition.low) & (values <= condition.high), pa.bool_()))
    return rows


def _has_figures(rows: pa.Table, column: str) -> bool:
    kind = rows[column].type if column in rows.column_names else pa.string()
    return pa.types.is_floating(kind) or pa.types.is_integer(kind)
