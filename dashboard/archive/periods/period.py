"""Many days at once. A page gets those that are held; a route waits for all, unless it is `partial`."""

import time
from collections.abc import Hashable
from contextlib import suppress
from datetime import date
from pathlib import Path

import pandas as pd

from dashboard.archive.archive import Archive
from dashboard.archive.periods import sql
from dashboard.archive.periods.coverage import Coverage, Need, held_hours
from dashboard.archive.periods.summaries import Summary, stored_summary, summarise
from dashboard.archive.reader import Absent, Reader, absent
from dashboard.archive.status import Status
from dashboard.archive.store import NotHeld
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.columns import TIME
from dashboard.market.errors import NordflowError, NotPublished, Unavailable

# Seconds that a request which may not wait spends on summaries that are still to be made. The next goes on.
PAGE_PATIENCE = 2.0


class NothingHeld(NotPublished):
    def __init__(self, coverage: Coverage) -> None:
        super().__init__(" ".join(coverage.notes))
        self.coverage = coverage


class Summarising(Unavailable):
    """A page meets this, and a route that may wait no longer. The next request goes on."""

    def __init__(self, done: int, total: int) -> None:
        super().__init__(f"The period is being summarised: {done} of {total} days are ready.")
        self.done, self.total = done, total


class Period:
    def __init__(self, reader: Reader, need: Need, span: Span, *, fetch: bool = True) -> None:
        """Without `fetch`, a reader that waits also makes do with the days held."""
        self.coverage = Coverage(need, span)
        # Each day's fullest table; then the one preferred, if that has fewer rows.
        self.tables: dict[date, list[Status]] = {}
        self._summaries: dict[date, list[Summary]] = {}
        self._reader, self._insists = reader, reader.wait and fetch and not reader.partial
        self._patience = PAGE_PATIENCE
        if self._insists:
            reader.expect(need.datasets[0], span.days)
        for day in span.days:
            self._add(day)
        self._tell_reader()

    def required(self) -> "Period":
        if not self.tables:
            raise NothingHeld(self.coverage)
        return self

    def files(self, part: str, *, overlapping: bool = False) -> list[Path]:
        """In time order. With `overlapping`, a day may have two: see `tables`."""
        chosen = (found if overlapping else found[:1] for found in self._summaries.values())
        return [summary.files[part] for found in chosen for summary in found]

    def select(self, part: str, query: str, **parameters: Hashable) -> pd.DataFrame:
        """A query on one part of the days' summaries."""
        return sql.select(self.required().files(part), query, **parameters)

    def hours_with(self, column: str) -> float:
        """For how long a table that has this column is held."""
        days = (zip(self.tables[day], found, strict=True) for day, found in self._summaries.items())
        hours = ([held_hours(status) for status, own in day if column in own.columns] for day in days)
        return sum(max(day, default=0) for day in hours)

    def uncleared(self) -> pd.DataFrame:
        """Of a period of domains: the MTUs that the shadow-price table holds without a market result."""
        summaries = (summary for found in self._summaries.values() for summary in found)
        files = [summary.files["uncleared"] for summary in summaries if "uncleared" not in summary.empty]
        return sql.select(files, "FROM rows") if files else pd.DataFrame(columns=[TIME, "day", "hours"])

    def cleared_hours(self) -> float:
        """For how long a market result is held."""
        return self.hours_with("shadowPrice") - float(self.uncleared()["hours"].sum())

    def _add(self, day: date) -> None:
        try:
            try:
                self._take(day)
            except NotHeld:  # corrupt and now set aside, so it stands like a day never fetched
                self._take(day)
        except NordflowError as error:
            if self._insists or isinstance(error, Summarising):
                raise
            self.coverage.missing[day] = str(error)

    def _take(self, day: date) -> None:
        coverage, archive = self.coverage, self._reader.archive
        statuses = standing(archive, coverage.need, day, wait=self._insists, reader=self._reader)
        wanted = to_fetch(coverage.need, statuses)
        if wanted and (wanted.busy or archive.is_queued(wanted.dataset, day)):
            coverage.fetching.append(day)
            self._reader.seen.setdefault((wanted.dataset, day), wanted)
        elif wanted:
            coverage.fetchable.append(wanted)
        if held := [status for status in statuses if status.held]:
            self._hold(day, held)
        elif all(map(_is_ahead, statuses)):
            coverage.unpublished.append(day)
        else:
            lacking = next(status for status in statuses if not _is_ahead(status))
            if self._insists:
                raise absent(lacking)
            coverage.missing[day] = "" if lacking.state == "loading" or archive.offline else lacking.absence

    def _hold(self, day: date, held: list[Status]) -> None:
        need = self.coverage.need
        fullest = max(held, key=lambda status: status.held.rows if status.held else 0)
        used = [fullest, held[0]] if need.prefers_first and fullest is not held[0] else [fullest]
        summaries = [self._summary(status) for status in used]
        if lacking := [name for name in need.columns if name not in summaries[0].columns]:
            raise Unavailable(f"{fullest.name} has no column {', '.join(lacking)}.")
        self.coverage.held[day], self.tables[day], self._summaries[day] = fullest, used, summaries

    def _summary(self, status: Status) -> Summary:
        store, revision = self._reader.archive.store, status.held.revision if status.held else ""
        if summary := stored_summary(store, status.dataset, status.day, revision):
            return summary
        with self._reader.waiter.seated() as seconds:
            if self._patience < 0 and not (self._reader.wait and seconds):
                days = self.coverage.span.days
                raise Summarising(days.index(status.day), len(days))
            began = time.monotonic()
            summary = summarise(store, status.dataset, status.day)
        self._patience -= time.monotonic() - began
        return summary

    def _tell_reader(self) -> None:
        """So that gaps and staleness reach the banners and warnings, and no fetch is set off."""
        statuses = [status for used in self.tables.values() for status in used]
        for status in statuses:
            doubtful = bool(status.warnings())
            if doubtful or not status.settled or status is statuses[-1]:
                self._reader.seen.setdefault((status.dataset, status.day), status)
            if doubtful:
                with suppress(Absent):
                    self._reader.rely_on(status.dataset, status.day)


def standing(
    archive: Archive, need: Need, day: date, *, wait: bool = False, reader: Reader | None = None
) -> list[Status]:
    """How each of the tables that would do stands; with `wait`, after fetching what is called for.

    A request passes its `reader`, which limits the wait.
    """
    statuses = [archive.status(dataset, day) for dataset in need.datasets]
    if not wait:
        return statuses
    obtain = reader.obtain if reader else archive.ensure
    held = [n for n, status in enumerate(statuses) if status.held]
    for n in held[:1] if held and not need.prefers_first else range(len(statuses)):
        status = statuses[n] = statuses[n] if statuses[n].settled else obtain(need.datasets[n], day)
        if status.held:
            break
        if status.state in ("failed", "loading") and not (status.offline or _is_ahead(status)):
            raise absent(status)
    return statuses


def to_fetch(need: Need, statuses: list[Status]) -> Status | None:
    """The table that would add to a day, or bring it up to date."""
    held = [status for status in statuses if status.held]
    for status in held[:1] if held and not need.prefers_first else statuses:
        if status.held:
            return status if status.wants_fetch and status.warnings() else None
        if status.wants_fetch and not _is_ahead(status):
            return status
        if status.attempt.error:
            break
    return None


def _is_ahead(status: Status) -> bool:
    """Whether the table cannot be expected to have this day: it is not out yet, or before the first."""
    if not status.may_exist or status.day < status.dataset.since:
        return True
    too_early = status.now < status.dataset.publication.opens(status.day)
    return status.day > calendar.day_of(status.now) and (too_early or status.state == "unpublished")
