"""Files whose values have types: Parquet, answers of the API, and JSON as pandas writes it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson
import pyarrow as pa
import pyarrow.parquet as pq

from dashboard.formats.cells import BATCH_ROWS
from dashboard.formats.label import DEMO, ESTIMATE
from dashboard.market.errors import BadInput
from dashboard.sources.files.decoding import TextFile
from dashboard.sources.files.json_table import JsonTable
from dashboard.sources.files.sheet import Batch, Page, Sheet


def read_parquet(path: Path, name: str) -> Sheet:
    schema = pq.read_schema(path)
    about = {
        k.decode(errors="replace"): v.decode(errors="replace") for k, v in (schema.metadata or {}).items()
    }
    with suppress(ValueError, KeyError, TypeError):  # a day file out of an archive
        about["source"] = DEMO if orjson.loads(about["nordflow"])["demo"] else "JAO"
    with suppress(ValueError, KeyError, TypeError, AttributeError):  # a frame that `nordflow` gave
        about |= _said_of_itself(orjson.loads(about["PANDAS_ATTRS"]))

    def batches() -> Iterator[Batch]:
        with pq.ParquetFile(path, pre_buffer=False) as file:
            yield from _numbered(b.columns for b in file.iter_batches(4 * BATCH_ROWS, use_threads=False))

    verbatim = frozenset(schema.names if "source" in about else ())
    return Sheet(name, schema.names, batches, properties=about, verbatim=verbatim)


def read_json(file: TextFile) -> Sheet:
    rows = JsonTable(file)
    envelope = rows.envelope
    if envelope.get("rejected"):
        raise BadInput(file.name, f"JAO rejected this request ({envelope.get('messages')}); it holds no data")
    total = envelope.get("totalRows")
    is_part = isinstance(total, int) and total > len(rows)
    skip = envelope.get("skip")
    return Sheet(
        file.name,
        rows.headings,
        lambda: _numbered(rows.batches()),
        properties=_said_of_itself(envelope),
        notes=[f"it holds {len(rows):,} of the {total:,} rows of its period"] if is_part else [],
        filtered=_is_filtered(envelope, is_part),
        page=Page(skip if isinstance(skip, int) else 0, len(rows), envelope["totalRows"])
        if is_part
        else None,
    )


def _said_of_itself(keys: dict[str, Any]) -> dict[str, str]:
    """Of what our own answers and frames say beside their rows."""
    said = {}
    if keys.get("demo") or keys.get("source") == "demo":
        said["source"] = DEMO
    if keys.get("estimate") is True:
        said[ESTIMATE] = "true"
    return said


def _is_filtered(envelope: dict[str, Any], is_part: bool) -> bool:
    """Sorting cuts nothing, but a page of sorted rows may lack some of any MTU."""
    matching, total, applied = map(envelope.get, ("totalRowsWithFilter", "totalRows", "appliedFilter"))
    if isinstance(matching, int) and isinstance(total, int) and matching < total:
        return True
    keys = [k for k, v in applied.items() if v not in (None, "", [])] if isinstance(applied, dict) else []
    return any(not key.startswith("sort") or (is_part and key == "sortColumn") for key in keys)


def _numbered(batches: Iterable[list[pa.Array]]) -> Iterator[Batch]:
    first = 1
    for columns in batches:
        yield Batch(columns, range(first, first + len(columns[0])))
        first += len(columns[0])
