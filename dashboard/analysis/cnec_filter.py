"""The domain pages' six filters."""

from dataclasses import dataclass
from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.names import matcher
from dashboard.market.tables import values_of
from dashboard.market.tsos import NO_TSO

_NAMES = ("cneName", "cnecName", "cneEic", "mrId")


@dataclass(frozen=True)
class CnecFilter:
    name: str = ""
    tsos: tuple[str, ...] = ()
    zones_from: tuple[str, ...] = ()
    zones_to: tuple[str, ...] = ()
    contingency: str = ""
    non_redundant: bool | None = None

    def apply(self, rows: pa.Table, aliased: tuple[str, ...] = ()) -> pa.Table:
        """`aliased` are mRIDs that `name` finds by their alias."""
        tests = []
        if self.name:
            tests.append(pc.or_(_named(rows, _NAMES, self.name), is_among(rows, "mrId", aliased)))
        if self.tsos:
            tests.append(is_among(rows, "tso", tuple("" if tso == NO_TSO else tso for tso in self.tsos)))
        if self.zones_from:
            tests.append(is_among(rows, "biddingZoneFrom", self.zones_from))
        if self.zones_to:
            tests.append(is_among(rows, "biddingZoneTo", self.zones_to))
        if self.contingency:
            tests.append(_named(rows, ("contName",), self.contingency))
        if self.non_redundant is not None:
            tests.append(pc.equal(values_of(rows, "nonRedundant", pa.bool_()), self.non_redundant))
        return rows.filter(reduce(pc.and_, tests)) if tests else rows


def contains(rows: pa.Table, column: str, part: str) -> pa.ChunkedArray:
    """A plain substring, in any case, as JAO's API filters."""
    return pc.match_substring(_texts(rows, column), part, ignore_case=True)


def is_among(rows: pa.Table, column: str, wanted: tuple[str, ...]) -> pa.ChunkedArray:
    """In any case; the empty text also finds nulls."""
    return pc.is_in(pc.utf8_upper(_texts(rows, column)), pa.array([w.upper() for w in wanted], pa.string()))


def _named(rows: pa.Table, columns: tuple[str, ...], typed: str) -> pa.Array:
    texts = [_texts(rows, column).to_pylist() for column in columns]
    return pa.array(map(matcher(typed), *texts), pa.bool_())


def _texts(rows: pa.Table, column: str) -> pa.ChunkedArray:
    return values_of(rows, column, pa.string()).fill_null("")
