"""One request's view of the archive. It remembers what was read, so an answer can say how fresh it is."""

import time
from collections.abc import Iterator
from datetime import date
from functools import cached_property

import pandas as pd
import pyarrow as pa

from dashboard.archive.archive import Archive
from dashboard.archive.labels import Labels, read_labels
from dashboard.archive.status import Status
from dashboard.archive.store import NotHeld
from dashboard.market import calendar, tables
from dashboard.market.calendar import Mtu, Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import NordflowError, NotPublished, Unavailable


class Absent(NordflowError):
    """A day or an MTU has no rows to give; `status` tells why."""

    def __init__(self, status: Status, message: str = "") -> None:
        super().__init__(message or status.absence)
        self.status = status


class Loading(Absent, Unavailable):
    """Only a reader that does not wait meets this."""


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
    def __init__(self, archive: Archive, *, wait: bool, partial: bool = False) -> None:
        """Routes and commands `wait` for a fetch; pages never do. With `partial`, nor does a period."""
        self.archive = archive
        self.wait = wait
        self._asked_at = time.monotonic()
        self.partial = partial
        self.lacks: list[str] = []  # what the rows turned out to lack, which no status shows
        self.seen: dict[tuple[Dataset, date], Status] = {}
        self._mtus: dict[tuple[Dataset, Mtu], pa.Table] = {}
        self._spans: dict[tuple[Dataset, date], Span] = {}

    def status(self, dataset: Dataset, day: date, mtu: Mtu | None = None) -> Status:
        """How the day stands, after setting its fetch going or waiting for it. Never raises `Absent`."""
        if (dataset, day) not in self.seen:
            status = (
                self.archive.ensure(dataset, day)
                if self.wait
                else self.archive.want(dataset, day, mtu, self._asked_at)
            )
            self.seen[dataset, day] = status
        return self.seen[dataset, day]

    def table(self, dataset: Dataset, when: date | Span, columns: list[str] | None = None) -> pa.Table:
        """The rows of a day, an MTU or a short span; or `Absent`. Of `columns`, those that exist."""
        if isinstance(when, Mtu):
            # Once a request, so that all parts of a page show the same version of it.
            if (dataset, when) not in self._mtus:
                self._mtus[dataset, when] = self._mtu(dataset, when)
            return tables.selected(self._mtus[dataset, when], columns)
        span = when if isinstance(when, Span) else Span.of_days(when)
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
        return [*known, *dict.fromkeys(self.lacks)]

    @property
    def incomplete(self) -> bool:
        return bool(self.lacks) or any(self.seen[key].incomplete(span) for key, span in self._spans.items())

    def _mtu(self, dataset: Dataset, mtu: Mtu) -> pa.Table:
        status = self.status(dataset, mtu.day, mtu)
        if not status.held and not self.wait and (rows := self.archive.previews.get(dataset, mtu)):
            return rows
        # A table may be hourly on a day of quarter-hours.
        own = calendar.mtu_at(mtu.start, max(status.resolution, mtu.end - mtu.start))
        rows = self._read(dataset, mtu.day, own, None)
        self._spans[dataset, mtu.day] = Span.of_days(mtu.day)
        if not len(rows) and not dataset.is_sparse:
            raise Gap(status, f"{status.name} has no rows for {mtu.interval}.")
        return rows

    def _read(self, dataset: Dataset, day: date, span: Span, columns: list[str] | None) -> pa.Table:
        for _ in range(2):
            status = self.status(dataset, day)
            if not status.held:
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
