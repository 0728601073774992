"""Rows as JAO's JSON, a column at a time: each distinct value is spelled once."""

from datetime import UTC, datetime
from typing import Any

import orjson
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.columns import MODIFIED


def stamp(instant: datetime, zone: str = "Z") -> str:
    """With as many decimals as it needs: `2026-03-09T12:11:29.6Z`."""
    return f"{instant.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}".rstrip("0").rstrip(".") + zone


def records(rows: pa.Table) -> bytes:
    """The rows as JSON objects with commas between them."""
    objects = _objects(rows.column_names, [column.combine_chunks() for column in rows.columns])
    return pc.binary_join(pa.ListArray.from_arrays([0, len(objects)], objects), _text(b","))[0].as_py()


def _objects(names: list[str], columns: list[pa.Array]) -> pa.Array:
    members = [
        _spelled(values, name, (b"," if n else b"{") + orjson.dumps(name) + b":")
        for n, (name, values) in enumerate(zip(names, columns, strict=True))
    ]
    return _joined(*members, b"}")


def _spelled(values: pa.Array, name: str, lead: bytes = b"") -> pa.Array:
    """Each value as JSON, after `lead`."""
    if pa.types.is_nested(values.type):
        return _joined(lead, pc.if_else(values.is_valid(), _nested(values), _text(b"null")))
    coded = pc.dictionary_encode(values, null_encoding="encode")
    return _joined(lead, pa.array(_scalars(coded.dictionary, name), pa.binary())).take(coded.indices)


def _nested(values: pa.Array) -> pa.Array:
    if pa.types.is_struct(values.type) and values.type.num_fields:
        return _objects(values.type.names, values.flatten())
    if pa.types.is_list(values.type):
        offsets = values.offsets.to_numpy()
        items = _spelled(values.values[offsets[0] : offsets[-1]], "")
        lists = pa.ListArray.from_arrays(offsets - offsets[0], items)
        return _joined(b"[", pc.binary_join(lists, _text(b",")), b"]")
    return pa.array(_scalars(values, ""), pa.binary())


def _scalars(values: pa.Array, name: str) -> list[bytes]:
    if pa.types.is_floating(values.type):  # null arrives as NaN, and NaN is written as null
        numbers = values.cast(pa.float64()).to_numpy(zero_copy_only=False)
        return orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")
    plain: list[Any] = values.to_pylist()
    if pa.types.is_timestamp(values.type) and values.type.tz:
        plain = [instant and stamp(instant, "" if name == MODIFIED else "Z") for instant in plain]
    return [orjson.dumps(value, str) for value in plain]


def _joined(*parts: pa.Array | bytes) -> pa.Array:
    typed = (_text(part) if isinstance(part, bytes) else part for part in (*parts, b""))
    return pc.binary_join_element_wise(*typed)


def _text(text: bytes) -> pa.Scalar:
    """Arrow takes longer to guess a value's type than to join a short column."""
    return pa.scalar(text, pa.binary())
