"""Day summaries on disk. Their names hold the day file's revision, so an outdated one is never read."""

import json
import logging
import threading
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import product
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from dashboard.analysis.day_summaries import HISTORIES, RECIPES, VERSION
from dashboard.analysis.packed_history import PACKED
from dashboard.archive.files import remove_drafts, replacing
from dashboard.archive.periods.sql import UnreadableSummary
from dashboard.archive.store import NotHeld, Store, writing
from dashboard.market import calendar
from dashboard.market.datasets import Dataset
from dashboard.market.errors import ArchiveError

log = logging.getLogger("nordflow.archive")

_TRIES = 3
_ARROW_MAGIC = 8  # bytes
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Summary:
    files: dict[str, Path]  # by part
    columns: frozenset[str]  # of those that it is made from, the ones that the day has
    empty: frozenset[str] = frozenset()  # the parts without rows


def stored_summary(store: Store, dataset: Dataset, day: date, revision: str) -> Summary | None:
    """None unless it is there and undamaged."""
    index = _index(store.state, dataset.name, day, revision)
    try:
        summary, checksums = _read_index(index, _version_of(index))
        intact = all(_checksum(path, _version_of(path)) == checksums[path] for path in checksums)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
    return summary if intact else None


def summarise(store: Store, dataset: Dataset, day: date) -> Summary:
    """The day's summary, made now unless it is stored. Raises `NotHeld` if the day is gone or corrupt."""
    with _one_at_a_time:
        for _ in range(_TRIES):
            if not (held := store.holding(dataset, day)):
                break
            if summary := stored_summary(store, dataset, day, held.revision):
                return summary
            rows = store.read(dataset, day, columns=RECIPES[dataset].columns)
            # Otherwise the day was replaced meanwhile, and these may be the rows of either revision.
            if store.holding(dataset, day) == held:
                index = _index(store.state, dataset.name, day, held.revision)
                with writing(store.folder):
                    _write(index, _parts(dataset, day, rows), rows.column_names)
                    return _read_index(index, _version_of(index))[0]
    raise NotHeld(f"{dataset.name} for {day} is not in the archive")


def summarise_stored(store: Store, dataset: Dataset, day: date) -> None:
    """For a day that has just been fetched. A failure must not pass for a failed fetch."""
    try:
        if dataset in RECIPES:
            summarise(store, dataset, day)
    except Exception:
        log.exception("%s %s: could not be summarised", dataset.name, day)


def open_ahead(store: Store, days: Iterable[date]) -> None:
    """Read the labels, check the summaries and list the MTUs of held days, ahead of a first long period."""
    for day, dataset in product(days, RECIPES):
        with suppress(ArchiveError):
            if held := store.holding(dataset, day):
                stored_summary(store, dataset, day, held.revision)
                calendar.mtus(day, dataset.resolution(day, held.counts))


def rows_with_key(files: Iterable[Path], key: str) -> pa.Table:
    """Of `HISTORIES` parts. They are mapped, so of the other rows only the keys are read."""
    batches = []
    try:
        for path in files:
            with pa.memory_map(str(path)) as file:
                file.seek(_ARROW_MAGIC)  # what follows is a stream, which opens in half the time
                batches += pa.ipc.open_stream(file)
    except OSError as error:
        raise UnreadableSummary from error
    rows = pa.Table.from_batches(batches, PACKED)
    found = pc.indices_nonzero(pc.equal(rows["key"], key).combine_chunks()).to_pylist()
    # A filter would go through every column of every day.
    return pa.concat_tables([rows[:0], *(rows.slice(place, 1) for place in found)])


def _parts(dataset: Dataset, day: date, rows: pa.Table) -> dict[str, pa.Table]:
    try:
        return RECIPES[dataset].parts(rows, day)
    except (ValueError, TypeError, KeyError) as error:
        raise ArchiveError(f"{dataset.title} for {day} cannot be summarised: {error}") from error


@lru_cache(maxsize=8192)
def _index(state: Path, dataset: str, day: date, revision: str) -> Path:
    return state / f"summaries/{dataset}/{day}/{revision}-v{VERSION}.json"


def _write(index: Path, parts: dict[str, pa.Table], columns: list[str]) -> None:
    """The index comes last, so a summary without one does not exist."""
    checksums = {}
    for part, table in parts.items():
        with replacing(_part(index, part), durable=False) as draft:
            if part == HISTORIES:
                with pa.ipc.new_file(str(draft), table.schema) as writer:
                    writer.write_table(table)
            else:
                pq.write_table(table, draft, compression="zstd", write_statistics=False, store_schema=False)
            checksums[part] = zlib.crc32(draft.read_bytes())
    empty = [part for part, table in parts.items() if not len(table)]
    with replacing(index, durable=False) as draft:
        draft.write_text(json.dumps({"columns": columns, "checksums": checksums, "empty": empty}))
    with suppress(OSError):  # another process is tidying up too
        _tidy(index)


def _tidy(index: Path) -> None:
    """The summary before this one stays, because a query may be reading it."""
    remove_drafts(index.parent)
    others = sorted((path for path in index.parent.glob("*.json") if path != index), key=_version_of)
    for outdated in others[:-1]:
        for path in index.parent.glob(f"{outdated.stem}.*"):
            path.unlink()


def _part(index: Path, part: str) -> Path:
    return index.with_suffix(f".{part}.arrow" if part == HISTORIES else f".{part}.parquet")


def _version_of(path: Path) -> tuple[int, int]:
    stat = path.stat()
    return stat.st_mtime_ns, stat.st_size


@lru_cache(maxsize=8192)
def _read_index(index: Path, version: tuple[int, int]) -> tuple[Summary, dict[Path, int]]:
    noted = json.loads(index.read_bytes())
    files = {part: _part(index, part) for part in noted["checksums"]}
    checksums = {files[part]: checksum for part, checksum in noted["checksums"].items()}
    return Summary(files, frozenset(noted["columns"]), frozenset(noted["empty"])), checksums


@lru_cache(maxsize=16384)
def _checksum(path: Path, version: tuple[int, int]) -> int:
    """DuckDB would read a flipped bit as a figure."""
    return zlib.crc32(path.read_bytes())
