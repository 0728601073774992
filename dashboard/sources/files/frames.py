"""Files whose values have types: Parquet, answers of the API, and JSON as pandas writes it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson
import pyarrow as pa
import pyarrow.parquet as pq

from dashboard.formats.cells import BATCH_ROWS
from dashboard.formats.label import DEMO
from dashboard.market.errors import BadInput
from dashboard.sources.files import limits
from dashboard.sources.files.decoding import TextFile
from dashboard.sources.files.headings import LOCAL_TIME_HEADING, is_time_heading
from dashboard.sources.files.sheet import Batch, Page, Sheet
from dashboard.sources.jao.answers import Body, NotJson, read_answer, table_of


def read_parquet(path: Path, name: str) -> Sheet:
    schema = pq.read_schema(path)
    about = {
        k.decode(errors="replace"): v.decode(errors="replace") for k, v in (schema.metadata or {}).items()
    }
    with suppress(ValueError, KeyError, TypeError):  # a day file out of an archive
        about["source"] = DEMO if orjson.loads(about["nordflow"])["demo"] else "JAO"

    def batches() -> Iterator[Batch]:
        with pq.ParquetFile(path, pre_buffer=False) as file:
            yield from _numbered(file.iter_batches(4 * BATCH_ROWS, use_threads=False))

    verbatim = frozenset(schema.names if "source" in about else ())
    return Sheet(name, schema.names, batches, properties=about, verbatim=verbatim)


def read_json(file: TextFile) -> Sheet:
    if file.path.stat().st_size > limits.JSON_BYTES:
        raise BadInput(
            file.name, f"its size passes the limit of {limits.JSON_BYTES / limits.GB:g} GB for JSON"
        )
    text = file.utf8()
    try:
        body = read_answer(text)
    except NotJson:
        body = Body(table_of(_records(_parsed(text, file.name), file.name)), {})
    rows, envelope = body.rows, body.envelope
    if envelope.get("rejected"):
        raise BadInput(file.name, f"JAO rejected this request ({envelope.get('messages')}); it holds no data")
    total = envelope.get("totalRows")
    is_part = isinstance(total, int) and total > len(rows)
    skip = envelope.get("skip")
    return Sheet(
        file.name,
        rows.column_names,
        lambda: _numbered(rows.to_batches(4 * BATCH_ROWS)),
        properties={"source": DEMO} if envelope.get("demo") else {},
        notes=[f"it holds {len(rows):,} of the {total:,} rows of its period"] if is_part else [],
        filtered=_is_filtered(envelope, is_part),
        page=Page(skip if isinstance(skip, int) else 0, len(rows), envelope["totalRows"])
        if is_part
        else None,
    )


def _is_filtered(envelope: dict[str, Any], is_part: bool) -> bool:
    """Sorting cuts nothing, but a page of sorted rows may lack some of any MTU."""
    matching, total, applied = map(envelope.get, ("totalRowsWithFilter", "totalRows", "appliedFilter"))
    if isinstance(matching, int) and isinstance(total, int) and matching < total:
        return True
    keys = [k for k, v in applied.items() if v not in (None, "", [])] if isinstance(applied, dict) else []
    return any(not key.startswith("sort") or (is_part and key == "sortColumn") for key in keys)


def _numbered(batches: Iterable[pa.RecordBatch]) -> Iterator[Batch]:
    first = 1
    for batch in batches:
        yield Batch(batch.columns, range(first, first + len(batch)))
        first += len(batch)


def _parsed(text: bytes, name: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        with suppress(orjson.JSONDecodeError):
            return [orjson.loads(line) for line in text.splitlines() if line.strip()]
        problem = f"the JSON is damaged or cut short ({error.msg})"
        raise BadInput(f"{name}, line {error.lineno}", problem) from None


def _records(document: Any, name: str) -> list[dict[str, Any]]:
    """From a list of rows, or from any `orient` of `DataFrame.to_json`."""
    match document:
        case [*rows] if all(isinstance(row, dict) for row in rows):
            return rows
        case {"columns": [*names], "data": [*rows]} if all(_is_row(row, names) for row in rows):
            records = [dict(zip(map(str, names), row, strict=True)) for row in rows]
            index = document.get("index")
            return _indexed(zip(index, records, strict=True)) if _is_row(index, rows) else records
        case {"title": title, "status": status}:
            raise BadInput(name, f"it is an error that JAO sent ({status} {title}), not data")
        case dict() if document and all(isinstance(inner, dict) for inner in document.values()):
            if not any(key[:1].isalpha() for key in document):
                return _indexed(document.items())
            keys = dict.fromkeys(key for column in document.values() for key in column)
            return _indexed((key, {k: column.get(key) for k, column in document.items()}) for key in keys)
        case dict() if any(map(is_time_heading, document)):
            return [document]
    raise BadInput(name, "the JSON is neither an answer of JAO's, with rows under 'data', nor a saved frame")


def _is_row(values: Any, like: list[Any]) -> bool:
    return isinstance(values, list) and len(values) == len(like)


def _indexed(rows: Iterable[tuple[Any, dict[str, Any]]]) -> list[dict[str, Any]]:
    """pandas drops the name of an index; where no column is the time, the index is."""
    return [row if any(map(is_time_heading, row)) else {LOCAL_TIME_HEADING: key} | row for key, row in rows]
