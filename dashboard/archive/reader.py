"""One request's view of the archive. It remembers what was read, so an answer can say how fresh it is."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property

import pandas as pd
import pyarrow as pa

from dashboard.archive.archive import Archive, whole_mtus
from dashboard.archive.labels import Labels, read_labels
from dashboard.archive.status import Status
from dashboard.archive.store import NotHeld
from dashboard.archive.waiting import Waiter, WaitingRoom
from dashboard.market import calendar, tables
from dashboard.market.calendar import Mtu, Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import ArchiveError, NordflowError, NotPublished, Unavailable
from dashboard.sources.source import Answer


class Absent(NordflowError):
    """A day or an MTU has no rows to give; `status` tells why."""

    def __init__(self, status: Status, message: str = "") -> None:
        super().__init__(message or status.absence)
        self.status = status


class Loading(Absent, Unavailable):
    """The fetch is under way: the reader does not wait, or its time for that has run out."""


class Unpublished(Absent, NotPublished):
    pass


class Gap(Absent, NotPublished):
    """The day is held without this MTU."""


class NoResult(Absent, NotPublished):
    """The shadow-price table has the rows, but neither a flow nor a price on any of them."""


class Failed(Absent, Unavailable):
    pass


def absent(status: Status) -> Absent:
    return {"loading": Loading, "unpublished": Unpublished}.get(status.state, Failed)(status)


class Reader:
    def __init__(
        self, archive: Archive, *, wait: bool, partial: bool = False, room: WaitingRoom | None = None
    ) -> None:
        """Routes and commands `wait` for a fetch; pages never do. With `partial`, nor does a period.

        A route waits in the server's `room`, which limits for how long.
        """
        self.archive = archive if wait else archive.for_pages
        self.wait = wait
        self.partial = partial
        self.lacks: list[str] = []  # what the rows turned out to lack, which no status shows
        self.seen: dict[tuple[Dataset, date], Status] = {}
        self.waiter = Waiter(archive, room)
        self._expected: list[tuple[Dataset, date]] = []
        self._parts: dict[tuple[Dataset, Span], Answer] = {}  # of days that are not held
        self._mtus: dict[tuple[Dataset, Mtu], pa.Table] = {}
        self._spans: dict[tuple[Dataset, date], Span] = {}

    def status(self, dataset: Dataset, day: date, mtu: Span | None = None) -> Status:
        """How the day stands, after setting its fetch going or waiting for it. Never raises `Absent`.

        `mtu`, or any stretch of the day, is what would do if the whole cannot be had.
        """
        if (dataset, day) not in self.seen:
            part = _proper_part(day, mtu)
            self.seen[dataset, day] = (
                self.obtain(dataset, day, part) if self.wait else self.archive.want(dataset, day, part)
            )
        return self.seen[dataset, day]

    def obtain(self, dataset: Dataset, day: date, part: Span | None = None) -> Status:
        """Wait for the day, without counting it among what was read."""
        status = self.waiter.obtain(dataset, day, part and whole_mtus(dataset, part))
        while self.waiter.refusal and not status.held and self._expected:
            expected, expected_day = self._expected.pop()
            self.archive.backfill([expected], [expected_day], first=True)
        return status

    def expect(self, dataset: Dataset, days: Iterable[date]) -> None:
        """These will be read. If the time for waiting runs out, they are fetched for the next try."""
        self._expected += [(dataset, day) for day in days]

    def addition(
        self, dataset: Dataset, when: date | Span, patience: float = 0, columns: list[str] | None = None
    ) -> pd.DataFrame | None:
        """What is held of a table that no answer depends on. Its lack leaves no warning and no mark."""
        rows = self.addition_table(dataset, when, patience, columns)
        return None if rows is None else rows.to_pandas()

    def addition_table(
        self, dataset: Dataset, when: date | Span, patience: float = 0, columns: list[str] | None = None
    ) -> pa.Table | None:
        """`addition` for Arrow."""
        span = when if isinstance(when, Span) else Span.of_days(when)
        deadline, parts = time.monotonic() + patience, []
        for day in span.days:
            with suppress(ArchiveError):
                left = deadline - time.monotonic()
                status = (
                    self.waiter.obtain(dataset, day, at_most=left)
                    if left > 0
                    else self.archive.want(dataset, day)
                )
                if status.held:
                    parts.append(self.archive.store.read(dataset, day, span, columns))
        if not any(map(len, parts)):
            return None
        return parts[0] if len(parts) == 1 else tables.concat(parts)

    def part(self, dataset: Dataset, span: Span) -> Answer | None:
        """A stretch of a day that is not held, if that could be had by itself."""
        day = span.days[0]
        if (dataset, span) not in self._parts and _proper_part(day, span):
            window = whole_mtus(dataset, span)
            found = self.archive.previews.part(dataset, window)
            if found is None and self.status(dataset, day, span).attempt.troubled:
                # The day may have been asked for earlier, for another stretch or as a whole.
                if self.wait:
                    self.obtain(dataset, day, span)
                else:
                    self.archive.want_part(dataset, span)
                found = self.archive.previews.part(dataset, window)
            if found:
                self._parts[dataset, span] = found
            elif self.wait and (status := self.archive.status(dataset, day)).held:
                self.seen[dataset, day] = status  # the whole has come, and its parts have gone
        return self._parts.get((dataset, span))

    def table(self, dataset: Dataset, when: date | Span, columns: list[str] | None = None) -> pa.Table:
        """The rows of a day, an MTU or a short span; or `Absent`. Of `columns`, those that exist."""
        if isinstance(when, Mtu):
            # Once a request, so that all parts of a page show the same version of it.
            if (dataset, when) not in self._mtus:
                self._mtus[dataset, when] = self._mtu(dataset, when)
            return tables.selected(self._mtus[dataset, when], columns)
        span = when if isinstance(when, Span) else Span.of_days(when)
        self.expect(dataset, span.days)
        parts = [self._read(dataset, day, span, columns) for day in span.days]
        return parts[0] if len(parts) == 1 else tables.concat(parts)

    def frame(self, dataset: Dataset, when: date | Span, columns: list[str] | None = None) -> pd.DataFrame:
        """`table` for pandas. Name `columns` for a whole domain day, and leave out `contingencies`."""
        return self.table(dataset, when, columns).to_pandas()

    def optional(
        self, dataset: Dataset, when: date | Span, columns: list[str] | None = None
    ) -> pd.DataFrame | None:
        """`frame`, or None where the answer can do without. The caller says what is lacking."""
        try:
            return self.frame(dataset, when, columns)
        except Absent:
            return None

    def rely_on(self, dataset: Dataset, day: date) -> None:
        """For an answer computed earlier from this day: raise or warn as reading it would."""
        if not (status := self.status(dataset, day)).held:
            raise absent(status)
        self._spans[dataset, day] = Span.of_days(day)

    def stream(self, dataset: Dataset, span: Span, schema: pa.Schema) -> Iterator[pa.Table]:
        """A long span a day at a time, each from one version of its file."""
        for day in span.days:
            yield tables.widen(self._read(dataset, day, span, None), schema)

    @cached_property
    def labels(self) -> Labels:
        return read_labels(self.archive.store)

    @property
    def warnings(self) -> list[str]:
        """What is incomplete or stale among all that was read."""
        known = [text for key, span in self._spans.items() for text in self.seen[key].warnings(span)]
        return [*known, *self.part_warnings, *dict.fromkeys(self.lacks)]

    @property
    def part_warnings(self) -> list[str]:
        """A part that only bridges the first seconds of its day's fetch needs none."""
        texts = (
            f"{status.name} cannot be had whole; this part is as of {calendar.clock_label(part.as_of)}."
            for (dataset, span), part in self._parts.items()
            if part.as_of and (status := self.seen[dataset, span.days[0]]).attempt.troubled
        )
        return list(dict.fromkeys(texts))

    @property
    def as_of(self) -> datetime | None:
        """When the least fresh of all that was read was last known to be the source's."""
        confirmed = [status.confirmed_at for status in self.seen.values()]
        return min(filter(None, [*confirmed, *(part.as_of for part in self._parts.values())]), default=None)

    @property
    def incomplete(self) -> bool:
        return bool(self.lacks) or any(self.seen[key].incomplete(span) for key, span in self._spans.items())

    def _mtu(self, dataset: Dataset, mtu: Mtu) -> pa.Table:
        status = self.status(dataset, mtu.day, mtu)
        if not status.held and (part := self.part(dataset, mtu)):
            is_hourly = not dataset.fixed_resolution and len(tables.rows_per_start(part.rows)) == 1
            if len(rows := part.rows if is_hourly else tables.within(part.rows, mtu)):
                return rows
        status = self.status(dataset, mtu.day)
        # A table may be hourly on a day of quarter-hours.
        own = calendar.mtu_at(mtu.start, max(status.resolution, mtu.end - mtu.start))
        rows = self._read(dataset, mtu.day, own, None)
        self._spans[dataset, mtu.day] = Span.of_days(mtu.day)
        if not len(rows) and not dataset.is_sparse:
            raise Gap(status, f"{status.name} has no rows for {mtu.interval}.")
        return rows

    def _read(self, dataset: Dataset, day: date, span: Span, columns: list[str] | None) -> pa.Table:
        share = span.within(Span.of_days(day))
        for _ in range(2):
            if not self.status(dataset, day, share).held and (part := self.part(dataset, share)):
                return tables.selected(tables.within(part.rows, share), columns)
            if not self.status(dataset, day).held:
                break
            try:
                rows = self.archive.store.read(dataset, day, span, columns)
            except NotHeld:  # corrupt, and now set aside: have it fetched again
                del self.seen[dataset, day]
                self._spans.pop((dataset, day), None)
                continue
            earlier = self._spans.get((dataset, day), span)
            self._spans[dataset, day] = Span(min(span.start, earlier.start), max(span.end, earlier.end))
            return rows
        raise absent(self.status(dataset, day))


def _proper_part(day: date, span: Span | None) -> Span | None:
    return span if span and span.start < span.end and span.hours < Span.of_days(day).hours else None
