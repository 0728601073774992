"""The rows that a query asks for. They are counted first, so that only the hours of its page are read."""

import threading
from collections import Counter
from collections.abc import Hashable, Iterator
from datetime import date, datetime

import pyarrow as pa
import pyarrow.compute as pc
from cachetools import LRUCache, cached

from dashboard.api.jao.row_filter import RowFilter
from dashboard.archive.reader import Reader, absent
from dashboard.archive.status import Status
from dashboard.archive.store import NotHeld
from dashboard.market import calendar, tables
from dashboard.market.calendar import HOUR, Span
from dashboard.market.columns import TIME
from dashboard.market.datasets import Dataset
from dashboard.market.errors import BadInput, Unavailable, quoted

MAX_SORTED_ROWS = 50_000


class Moved(Unavailable):
    """A day's file was replaced or set aside between being counted and being read."""


class Selection:
    def __init__(self, reader: Reader, dataset: Dataset, span: Span, wanted: RowFilter) -> None:
        """Raises `Absent` for a day that may be published and cannot be had."""
        self.dataset, self.span, self.wanted = dataset, span, wanted
        self._store = reader.archive.store
        self.statuses: list[Status] = []
        self._parts: dict[date, pa.Table] = {}  # of days that cannot be had whole
        reader.expect(dataset, days_of(span))
        for day in days_of(span):
            self._add(reader, day)
        self._part_warnings = reader.part_warnings
        self.held = {status.day: status.held for status in self.statuses if status.held}
        self.total = sum(sum(self._within(held.counts).values()) for held in self.held.values())
        self.total += sum(map(len, self._parts.values()))
        self._pieces: Counter[Span] = Counter()
        for day in sorted({*self.held, *self._parts}):
            for start, count in self._matching(day).items():
                self._pieces[self._piece(day, start)] += count
        self.matching = self._pieces.total()

    @property
    def absences(self) -> list[str]:
        """The days that are not published."""
        lacking = [status for status in self.statuses if not (status.held or status.day in self._parts)]
        if len(lacking) <= 2:
            return [status.absence for status in lacking]
        days = ", ".join(str(status.day) for status in lacking)
        return [f"{self.dataset.title} is not published for {len(lacking)} days: {days}."]

    @property
    def warnings(self) -> list[str]:
        """Where no day at all is published, the empty answer says so by itself."""
        doubts = [text for status in self.statuses for text in status.warnings(self.span)]
        return [
            *(self.absences if self.has_rows else []),
            *doubts,
            *self._part_warnings,
            *self.wanted.warnings,
        ]

    @property
    def has_rows(self) -> bool:
        """Whether any of its days is published."""
        return bool(self.held or self._parts)

    def rows(self, skip: int, count: int) -> Iterator[pa.Table]:
        """A page, in pieces that each have their own day's columns. A bad sort is refused at once."""
        if self.wanted.applied["sortColumn"] and count:
            return iter([self._sorted()[skip : skip + count]])
        return self._between(skip, skip + count)

    def _add(self, reader: Reader, day: date) -> None:
        share = self.span.within(Span.of_days(day))
        status = reader.status(self.dataset, day, share)
        if not status.held and status.state != "unpublished":
            if part := reader.part(self.dataset, share):
                self._parts[day] = tables.within(part.rows, share)
            elif not (status := reader.status(self.dataset, day)).held:
                raise absent(status)
        self.statuses.append(status)

    def _between(self, first: int, end: int) -> Iterator[pa.Table]:
        passed = 0
        for piece, count in self._pieces.items():
            if max(first, passed) < min(end, passed + count):
                yield self._read(piece)[max(first - passed, 0) : end - passed]
            passed += count

    def _sorted(self) -> pa.Table:
        if self.matching > MAX_SORTED_ROWS:
            problem = f"sortColumn sorts at most {MAX_SORTED_ROWS} rows, and {self.matching} match."
            raise BadInput("Filter", problem)
        rows, asked = tables.concat(self._between(0, self.matching)), self.wanted.applied["sortColumn"]
        sortable = {field.name.lower(): field.name for field in rows.schema if not field.type.num_fields}
        if asked.lower() not in sortable:
            raise BadInput("Filter", f"sortColumn {quoted(asked)} is not a field to sort by.")
        order = "descending" if self.wanted.applied["sortDescending"] else "ascending"
        return rows.take(pc.array_sort_indices(rows[sortable[asked.lower()]], order))

    def _matching(self, day: date) -> dict[datetime, int]:
        if day in self._parts:
            return tables.rows_per_start(self.wanted.apply(self._parts[day]))
        if not self.wanted.conditions:
            return self._within(self.held[day].counts)
        return self._counted(day, self.span.within(Span.of_days(day)))

    def _version(self, day: date, share: Span) -> Hashable:
        return self._store.path(self.dataset, day), self.held[day].revision, share, self.wanted.conditions

    @cached(LRUCache(256), key=_version, lock=threading.Lock())
    def _counted(self, day: date, share: Span) -> dict[datetime, int]:
        """Kept, so that a filter is run over a day once, and not again for each page."""
        return tables.rows_per_start(self._read(share, [TIME, *self.wanted.columns]))

    def _read(self, piece: Span, columns: list[str] | None = None) -> pa.Table:
        day = calendar.day_of(piece.start)
        if day in self._parts:
            return self.wanted.apply(tables.within(self._parts[day], piece))
        try:
            rows = self._store.read(self.dataset, day, piece, columns)
        except NotHeld as error:
            raise Moved(f"{error}; ask again.") from None
        held = self._store.holding(self.dataset, day)
        if held is None or held.revision != self.held[day].revision:
            raise Moved(f"{self.dataset.title} for {day} was published again meanwhile; ask again.")
        return self.wanted.apply(rows)

    def _piece(self, day: date, start: datetime) -> Span:
        """What is read at once: an hour of a domain, or a day of a small table."""
        hour = start.replace(minute=0, second=0, microsecond=0)
        return self.span.within(Span(hour, hour + HOUR) if self.dataset.is_domain else Span.of_days(day))

    def _within(self, counts: dict[datetime, int]) -> dict[datetime, int]:
        return {start: count for start, count in counts.items() if start in self.span}


def days_of(span: Span) -> list[date]:
    return span.days if span.start < span.end else []
