"""The folder of day files: `DATASET/day=2026-03-10/rows.parquet`."""

import logging
import os
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq
from cachetools import LRUCache
from filelock import FileLock

from dashboard.archive import dayfile, sightings
from dashboard.archive.dayfile import Holding, NewerFormat, Origin
from dashboard.archive.files import remove_drafts, replacing
from dashboard.market import calendar, tables
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import ArchiveError

log = logging.getLogger("nordflow.archive")

_CACHED_BYTES = 96 << 20


class NotHeld(ArchiveError):
    """The file is not there, or was corrupt and has just been set aside."""


class Unwritable(ArchiveError):
    """The disk is full, or a permission is missing."""


class Store:
    def __init__(self, root: Path, demo: bool = False) -> None:
        self.demo = demo
        self.folder = root / ("demo" if demo else "jao")
        self.state = self.folder / "_state"  # locks, notes and summaries: no rows are lost with it
        self._changed = self.state / "changed"
        self._guard = threading.Lock()
        self._holdings: dict[Path, Holding] = {}
        self._footers: LRUCache[tuple[Path, str], pq.FileMetaData] = LRUCache(48)
        self._groups: LRUCache[tuple[Path, str, int], pa.Table] = LRUCache(
            _CACHED_BYTES, lambda rows: rows.get_total_buffer_size()
        )
        self._check_format()

    def path(self, dataset: Dataset, day: date) -> Path:
        return _day_file(self.folder, dataset, day)

    def is_empty(self) -> bool:
        return not any(self.folder.glob("*/day=*/rows.parquet"))

    @property
    def generation(self) -> int:
        """Moves whenever any process changes anything that a page could show."""
        try:
            return self._changed.stat().st_mtime_ns
        except OSError:
            return 0

    def announce_change(self) -> None:
        with suppress(OSError):
            self.state.mkdir(exist_ok=True)
            self._changed.touch()
            # The system's own stamp moves only every few ms.
            os.utime(self._changed, ns=(time.time_ns(),) * 2)

    @contextmanager
    def lock(self, dataset: Dataset, day: date) -> Iterator[None]:
        """Whoever changes a day holds this; it excludes other threads and processes."""
        with writing(self.folder):
            lock = FileLock(self.state / dataset.name / f"{day}.lock")
            lock.acquire(poll_interval=0.02)
        try:
            yield
        finally:
            lock.release()

    def holding(self, dataset: Dataset, day: date) -> Holding | None:
        held = self._holding(dataset, day)
        if seen := sightings.current():
            seen.revisions.setdefault((dataset, day), held.revision if held else None)
        return held

    def _holding(self, dataset: Dataset, day: date) -> Holding | None:
        path = self.path(dataset, day)
        try:
            known, revision = self._holdings.get(path), _revision(path.stat())
            if known and known.revision == revision:
                return known
            with self._opened(dataset, day) as (_, holding):
                return holding
        except (FileNotFoundError, NotHeld):
            return None
        except OSError as error:
            raise ArchiveError(f"{dataset.name} for {day} cannot be read: {error}") from None

    def read(
        self, dataset: Dataset, day: date, span: Span | None = None, columns: list[str] | None = None
    ) -> pa.Table:
        """The day's rows, or those in `span`. Of `columns`, those that the day has."""
        span = span or Span.of_days(day)
        holding = self.holding(dataset, day)
        rows = self._cached(self.path(dataset, day), holding, span) if holding else None
        if holding is None or rows is None:
            with self._opened(dataset, day) as (file, holding):
                groups = holding.row_groups(span)
                if len(groups) == 1:
                    rows = self._group(file, (self.path(dataset, day), holding.revision, groups[0]))
                else:
                    held = file.schema_arrow.names
                    wanted = columns and [name for name in held if name in (*columns, tables.TIME)]
                    rows = file.read_row_groups(groups, wanted, use_threads=False)
        groups = holding.row_groups(span)
        first, end = holding.places(span)
        before = sum(holding.groups[: groups[0]]) if groups else first
        return tables.selected(rows.slice(first - before, end - first).replace_schema_metadata(), columns)

    def write(
        self,
        dataset: Dataset,
        day: date,
        rows: pa.Table,
        origin: Origin = "fetched",
        fetched_at: datetime | None = None,
        filtered_mtus: int = 0,
        *,
        published_at: datetime | None = None,
        keep_old: bool = False,
    ) -> None:
        """Replace the whole day with conformed `rows`. Hold its `lock`.

        `published_at` stands in for stamps that the rows lack. With `keep_old` the day before is set aside.
        """
        path = self.path(dataset, day)
        self._check_format()
        self.holding(dataset, day)  # a newer format is refused, not overwritten
        with writing(self.folder):
            remove_drafts(path.parent, older_than=0)
            with replacing(path) as draft:
                ordered = tables.in_time_order(rows)
                fetched_at = fetched_at or calendar.now()
                dayfile.write(draft, ordered, fetched_at, origin, self.demo, filtered_mtus, published_at)
                if keep_old:  # only now that its replacement is known to fit
                    self.keep_copy(dataset, day)
            if not self._marker.exists():
                with replacing(self._marker) as draft:
                    draft.write_text(f"{dayfile.FORMAT}\n")
        self.announce_change()

    def keep_copy(self, dataset: Dataset, day: date) -> None:
        """Save the day as it is now, before something smaller replaces it."""
        with writing(self.folder), replacing(self._aside(dataset, day, "replaced")) as draft:
            shutil.copy2(self.path(dataset, day), draft)

    def _cached(self, path: Path, holding: Holding, span: Span) -> pa.Table | None:
        """Opening a file costs more than slicing the rows that were read from it before."""
        groups = holding.row_groups(span)
        with self._guard:
            return self._groups.get((path, holding.revision, groups[0])) if len(groups) == 1 else None

    def _group(self, file: pq.ParquetFile, key: tuple[Path, str, int]) -> pa.Table:
        with self._guard:
            rows = self._groups.get(key)
        if rows is None:
            rows = file.read_row_group(key[2], use_threads=False)
            with self._guard, suppress(ValueError):  # larger than the whole cache
                self._groups[key] = rows
        return rows

    @contextmanager
    def _opened(self, dataset: Dataset, day: date) -> Iterator[tuple[pq.ParquetFile, Holding]]:
        """The file and its label from one handle, so that a replacement meanwhile does no harm."""
        path, revision = self.path(dataset, day), ""
        try:
            with path.open("rb") as handle:
                revision = _revision(os.fstat(handle.fileno()))
                yield self._parse(path, handle, revision)
        except FileNotFoundError:
            raise NotHeld(f"{dataset.name} for {day} is not in the archive") from None
        except (OSError, ValueError, KeyError, TypeError, NotImplementedError) as error:
            if getattr(error, "errno", None):  # the system's fault, not the file's
                raise ArchiveError(f"{dataset.name} for {day} cannot be read: {error}") from None
            self._set_aside(dataset, day, revision, error)
            raise NotHeld(f"{dataset.name} for {day} was corrupt and has been set aside") from None

    def _parse(self, path: Path, handle: BinaryIO, revision: str) -> tuple[pq.ParquetFile, Holding]:
        with self._guard:
            footer, holding = self._footers.get((path, revision)), self._holdings.get(path)
        file = pq.ParquetFile(handle, metadata=footer, page_checksum_verification=True)
        if holding is None or holding.revision != revision:
            holding = dayfile.read_label(path, file.metadata, revision, self.demo)
        with self._guard:
            self._footers[path, revision], self._holdings[path] = file.metadata, holding
        return file, holding

    def _set_aside(self, dataset: Dataset, day: date, revision: str, error: Exception) -> None:
        path = self.path(dataset, day)
        with writing(self.folder), suppress(FileNotFoundError):
            if _revision(path.stat()) == revision:
                aside = path.replace(self._aside(dataset, day, "corrupt"))
                log.warning("%s %s: corrupt (%r); moved to %s", dataset.name, day, error, aside)

    def _aside(self, dataset: Dataset, day: date, why: str) -> Path:
        folder = self.folder / "_set_aside"
        folder.mkdir(exist_ok=True)
        return folder / f"{dataset.name}-{day}-{calendar.now():%Y%m%dT%H%M%S%f}.{why}"

    @property
    def _marker(self) -> Path:
        return self.folder / "_format"

    def _check_format(self) -> None:
        with suppress(FileNotFoundError, NotADirectoryError, ValueError):
            if (found := int(self._marker.read_text())) > dayfile.FORMAT:
                raise NewerFormat(self.folder, found)


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Turn a full disk or a missing permission into a message."""
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise Unwritable(f"the archive in {folder} cannot be written: {cause}") from None


@lru_cache(maxsize=16384)
def _day_file(folder: Path, dataset: Dataset, day: date) -> Path:
    """Making a path costs more than looking at the file, and a period looks at hundreds."""
    return folder / dataset.name / f"day={day}" / "rows.parquet"


def _revision(stat: os.stat_result) -> str:
    return f"{stat.st_mtime_ns:x}-{stat.st_size:x}"
