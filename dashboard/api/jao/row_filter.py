"""JAO's `Filter` parameter."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import orjson
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.cnec_filter import contains, is_among
from dashboard.market.errors import BadInput, quoted
from dashboard.market.tables import values_of
from dashboard.market.tsos import NO_TSO, TSOS

_TSO_BY_SPELLING = {"": "", NO_TSO: ""} | {
    spelling.upper(): tso.name for tso in TSOS.values() for spelling in (tso.name, tso.title, tso.eic)
}
_KIND_NAMES = {str: "a text", tuple: "a list of texts", bool: "true or false"}


def _is_of_tso(rows: pa.Table, column: str, tsos: tuple[str, ...]) -> pa.ChunkedArray:
    return is_among(rows, column, tuple(_TSO_BY_SPELLING.get(tso.upper(), tso) for tso in tsos))


def _binds(rows: pa.Table, column: str, wanted: bool) -> pa.ChunkedArray:
    return pc.equal(pc.not_equal(values_of(rows, column, pa.float64()).fill_null(0), 0), wanted)


def _is(rows: pa.Table, column: str, wanted: bool) -> pa.ChunkedArray:
    return pc.equal(values_of(rows, column, pa.bool_()), wanted)


@dataclass(frozen=True)
class Key:
    kind: type
    column: str = ""
    test: Callable[[pa.Table, str, Any], pa.ChunkedArray] | None = None


# In the order in which JAO echoes them.
KEYS = {
    "cnecName": Key(str, "cnecName", contains),
    "tso": Key(tuple, "tso", _is_of_tso),
    "biddingZoneFrom": Key(tuple, "biddingZoneFrom", is_among),
    "biddingZoneTo": Key(tuple, "biddingZoneTo", is_among),
    "contingency": Key(str, "contName", contains),
    "hasShadowPrice": Key(bool, "shadowPrice", _binds),
    "nonRedundant": Key(bool, "nonRedundant", _is),
    "sortColumn": Key(str),
    "sortDescending": Key(bool),
}


class RowFilter:
    def __init__(self, text: str = "") -> None:
        sent = _keys_of(text)
        self.applied = {name: _value(name, sent.pop(name.lower(), None)) for name in KEYS}
        self.conditions = tuple(
            (KEYS[name], value) for name, value in self.applied.items() if KEYS[name].test and _is_set(value)
        )
        # JAO passes over both in silence, and the answer then looks like one to the question meant.
        ignored = [name for name, value in sent.items() if _is_set(value)]
        unknown = [tso for tso in self.applied["tso"] or () if tso.upper() not in _TSO_BY_SPELLING]
        self.warnings = [
            *(f"Filter has no key {quoted(name)}, so it was ignored." for name in ignored),
            *(f"{quoted(tso)} is not the name or EIC of a Nordic TSO." for tso in unknown),
        ]

    @property
    def columns(self) -> list[str]:
        """Those that `apply` looks at."""
        return [key.column for key, _ in self.conditions]

    def apply(self, rows: pa.Table) -> pa.Table:
        tests = [key.test(rows, key.column, value) for key, value in self.conditions if key.test]
        return rows.filter(reduce(pc.and_, tests)) if tests else rows


def _keys_of(text: str) -> dict[str, Any]:
    try:
        sent = orjson.loads(text or "{}")
    except orjson.JSONDecodeError:
        sent = text
    if _is_set(sent) and not isinstance(sent, dict):
        example = '{"nonRedundant":true}'
        raise BadInput("Filter", f"Filter must be a JSON object such as {example}, not {quoted(text)}.")
    return {name.lower(): value for name, value in (sent or {}).items()}


def _value(name: str, sent: Any) -> Any:
    kind = KEYS[name].kind
    if isinstance(sent, str) and kind is bool:
        sent = {"true": True, "false": False, "": None}.get(sent.lower(), sent)
    elif isinstance(sent, str) and kind is tuple:
        sent = (sent,) if sent else ()
    elif isinstance(sent, list) and all(isinstance(item, str) for item in sent):
        sent = tuple(sent)
    if not (sent is None or isinstance(sent, kind)):
        raise BadInput("Filter", f"The Filter key {name} must be {_KIND_NAMES[kind]}.")
    return sent


def _is_set(value: Any) -> bool:
    return value not in (None, "", (), [])
