"""JAO's JSON as Arrow, without a Python object per value."""

import codecs
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import orjson
import pyarrow as pa
import pyarrow.json

from dashboard.market.calendar import in_utc
from dashboard.market.columns import MODIFIED, TIME


class NotJson(ValueError):
    """A cut body, an HTML page, or JSON that is not an answer of JAO's."""


@dataclass(frozen=True)
class Body:
    rows: pa.Table  # not yet conformed; without columns if there are no rows
    envelope: dict[str, Any]  # every key but `data`


def read_answer(body: bytes) -> Body:
    body = body.removeprefix(codecs.BOM_UTF8)
    try:
        return _read_in_halves(body) or _read_with_arrow(body)
    except (pa.ArrowException, _Unusual, UnicodeDecodeError):
        return _read_plainly(body)


def stamp_in(value: object) -> datetime | None:
    """A time outside the rows, if it is one."""
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
    except ValueError:
        return None
    return in_utc(moment) if moment.year >= 2000 else None  # JAO's server writes year 1 for "never"


class _Unusual(Exception):
    """Arrow's reader would not keep this body as it was sent."""


_STAMPS_AS_TEXT = pa.schema([(MODIFIED, pa.string())])
_BETWEEN_ROWS = b'},{"id":'
_WORTH_HALVING = 1 << 20


def _read_in_halves(body: bytes) -> Body | None:
    """Arrow parses a document on one core, so a long one is made two. None if it cannot be read that way."""
    cut = body.find(_BETWEEN_ROWS, len(body) // 2) + 1
    if len(body) < _WORTH_HALVING or not cut:
        return None
    whole = memoryview(body)
    try:
        with ThreadPoolExecutor(1) as beside:
            later = beside.submit(_read_with_arrow, b'{"data":[' + whole[cut + 1 :])
            # This closes the document only if the cut lies in one of its own lists.
            first = _read_with_arrow(b"".join([whole[:cut], b"]}"]), ends_with_data=True)
        second = later.result()
        rows = pa.concat_tables([first.rows, second.rows], promote_options="permissive")
    except (pa.ArrowException, _Unusual):
        return None
    given = {key: value for key, value in first.envelope.items() if value is not None}
    return Body(rows, first.envelope | second.envelope | given)


def _read_with_arrow(body: bytes, *, ends_with_data: bool = False) -> Body:
    # The whole envelope is read as one row, whose `data` cell is the table.
    document = pyarrow.json.read_json(
        pa.BufferReader(body),
        pyarrow.json.ReadOptions(use_threads=False, block_size=len(body) + 1),
        pyarrow.json.ParseOptions(explicit_schema=_STAMPS_AS_TEXT, newlines_in_values=True),
    )
    if len(document) != 1 or "data" not in document.column_names:
        raise _Unusual
    if ends_with_data and document.column_names[-1] != "data":
        raise _Unusual
    data = document["data"].chunk(0)
    if not (pa.types.is_list(data.type) and pa.types.is_struct(data.type.value_type)):
        raise _Unusual
    rows = pa.Table.from_struct_array(data.flatten())
    # Arrow takes any text that looks like a date for one, and would lose its spelling.
    if any("timestamp" in str(field.type) for field in rows.schema if field.name not in (TIME, MODIFIED)):
        raise _Unusual
    rows.validate(full=True)
    return Body(rows, document.drop_columns("data").to_pylist()[0])


def _read_plainly(body: bytes) -> Body:
    try:
        envelope = orjson.loads(body)
    except orjson.JSONDecodeError as error:
        raise NotJson(f"the body is not JSON, or is cut short ({error})") from None
    if not isinstance(envelope, dict):
        raise NotJson("the body is not a JSON object")
    records = envelope.pop("data", None)
    if records is None and envelope.get("rejected"):
        records = []
    if not (isinstance(records, list) and all(isinstance(record, dict) for record in records)):
        raise NotJson("the body has no list of rows under 'data'")
    return Body(table_of(records), envelope)


def table_of(records: list[dict[str, Any]]) -> pa.Table:
    """Every key of any record becomes a column; one of mixed types becomes text."""
    names = dict.fromkeys(name for record in records for name in record)
    return pa.table({name: _array([record.get(name) for record in records]) for name in names})


def _array(values: list[Any]) -> pa.Array:
    if len({type(value) for value in values} & {bool, int, float}) < 2 or bool not in map(type, values):
        try:
            return pa.array(values)
        except (pa.ArrowException, OverflowError):
            pass
    return pa.array([v if v is None or isinstance(v, str) else orjson.dumps(v).decode() for v in values])
