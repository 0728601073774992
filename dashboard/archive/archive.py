"""The archive as its users see it: how a day stands, and ways to have it fetched, now or soon."""

import copy
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import date, datetime
from functools import cached_property
from itertools import product

from dashboard.archive import sightings
from dashboard.archive.attempts import Attempt, Attempts
from dashboard.archive.fetching.fetcher import Fetcher, Job
from dashboard.archive.fetching.filler import Filler
from dashboard.archive.fetching.plan import SHARES, Reason
from dashboard.archive.fetching.previews import Previews
from dashboard.archive.status import AWAIT, Status
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.calendar import HOUR, Span
from dashboard.market.datasets import Dataset
from dashboard.sources.source import Source

_SHORT_PAUSE = 3.0  # seconds; a request sits out a failed day's pause only if so little is left of it


class Archive:
    def __init__(
        self,
        store: Store,
        source: Source | None,
        additions: Source | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """Without a source it is offline. `additions` gives the tables that are not JAO's."""
        self.store = store
        self.demo = store.demo
        self.offline = source is None
        self.previews = Previews(store.state / "previews")
        self._attempts = Attempts(store)
        self._clock, self._opened_at = clock, calendar.now()
        # When the demo's tables come out, for the view that `for_pages` gives.
        self.demo_times: Callable[[Dataset, date], datetime] | None = None
        self._follows_clock = False
        self.filler = Filler(store, source, self._attempts, self.status) if source else None
        # The demo has no rate to share, and its users should not wait for its history.
        shares = (Reason.USER,) if self.demo else SHARES
        self._main = Fetcher(self.filler, shares, clock) if self.filler else None
        self._additions = self._main if self.demo else None
        if additions and self.filler:  # a thread of its own, so that neither source holds up the other
            self._additions = Fetcher(Filler(store, additions, self._attempts, self.status), SHARES, clock)
            self._additions.filler.on_stored = self.filler.on_stored

    @cached_property
    def for_pages(self) -> "Archive":
        """The demo has tomorrow ready for scripts, but its pages show each table only from its time on."""
        if self._follows_clock or not self.demo:
            return self
        view = copy.copy(self)
        view._follows_clock = True
        return view

    def fetcher(self, dataset: Dataset) -> Fetcher | None:
        return self._additions if dataset.is_addition else self._main

    def status(self, dataset: Dataset, day: date) -> Status:
        status = self._status(dataset, day)
        if seen := sightings.current():
            seen.statuses.setdefault((dataset, day), status)
        return status

    def _status(self, dataset: Dataset, day: date) -> Status:
        now = calendar.now()
        # The note is read first: it is written last, so it is never newer than the file seen.
        attempt = self._attempts.get(dataset, day)
        held = self.store.holding(dataset, day)
        if self._follows_clock and day > calendar.day_of(now):
            out_at = (held and held.published_at) or (self.demo_times and self.demo_times(dataset, day))
            if out_at and now < out_at:
                return Status(dataset, day, None, Attempt(tried_at=now, checked_at=now), now, demo=True)
        has_source = self.fetcher(dataset) is not None
        return Status(
            dataset, day, held, attempt, now, not has_source, self.demo, not (has_source or self.offline)
        )

    def ensure(
        self,
        dataset: Dataset,
        day: date,
        *,
        urgent: bool = True,
        force: bool = False,
        accept_shorter: bool = False,
    ) -> Status:
        """Fetch if that is called for, and wait to the end. The status tells how it went."""
        status, fetcher = self.status(dataset, day), self.fetcher(dataset)
        if not (fetcher and status.may_exist and (force or status.wants_fetch or not status.held)):
            return status
        job = self._job(status, Reason.BACKFILL, insists=True, is_forced=force or not status.held)
        job.accept_shorter = accept_shorter
        job = fetcher.add(job, awaited=urgent)
        with self.attending(job) if urgent else nullcontext():
            job.done.wait()
        return self.status(dataset, day)

    def ask(self, status: Status) -> Job | None:
        """The fetch that a request for a day not held should wait for; None if the last answer stands."""
        fetcher = self.fetcher(status.dataset)
        if fetcher is None or status.is_unpublished_as_of():
            return None
        if status.is_unpublished_as_of(AWAIT) and fetcher.is_attended(status.dataset, status.day):
            return None  # one poller waits for the next answer, and the others have the last
        # Whoever starts a command or a server anew has perhaps mended the cause.
        is_from_before = status.attempt.tried_at and status.attempt.tried_at < self._opened_at
        pause = 0 if is_from_before else status.pause_left(fetcher.filler.interval)
        if pause > _SHORT_PAUSE:
            return None
        return fetcher.add(self._job(status, Reason.BACKFILL, insists=True), awaited=True, delay=pause)

    def recheck(self, status: Status) -> Job | None:
        """Have held rows that somebody reads looked at again, if that is due. Never waits."""
        fetcher = self.fetcher(status.dataset)
        if fetcher is None or not status.wants_fetch:
            return None
        return fetcher.add(self._job(status, Reason.BACKFILL), awaited=True)

    @contextmanager
    def attending(self, job: Job) -> Iterator[Job]:
        """While somebody waits for a job, it has the users' share of the rate."""
        fetcher = self.fetcher(job.dataset)
        with fetcher.attending(job) if fetcher else nullcontext():
            yield job

    def want(self, dataset: Dataset, day: date, mtu: Span | None = None, asked_at: float = 0) -> Status:
        """Have the day fetched for a page if that is called for, `mtu` first. Never waits.

        A large fetch that nobody has asked for in some seconds is dropped, so `asked_at` is not needed.
        """
        status, fetcher = self.status(dataset, day), self.fetcher(dataset)
        is_slow = status.attempt.troubled or (dataset.is_domain and status.state == "loading")
        if mtu and is_slow and not status.held:
            self.want_part(dataset, mtu)
        if fetcher and status.wants_fetch:
            is_dropped = self._is_large(dataset) and not (status.held or dataset.is_addition)
            fetcher.add(self._job(status, None if is_dropped else Reason.BACKFILL), awaited=True)
        return status

    def want_part(self, dataset: Dataset, span: Span) -> Job | None:
        """Have a stretch within a day fetched by itself. Never waits."""
        fetcher, part = self.fetcher(dataset), whole_mtus(dataset, span)
        # Of a table of events, an empty part could not be told from one that is not out.
        if fetcher is None or dataset.is_addition or dataset.is_sparse or self.previews.tried(dataset, part):
            return None
        return fetcher.add(Job(dataset, part.days[0], part), awaited=True)

    def refresh(self, dataset: Dataset, day: date) -> None:
        """Have the day fetched again because a user asks, settled or not. Never waits."""
        status, fetcher = self.status(dataset, day), self.fetcher(dataset)
        if fetcher and status.may_exist:
            job = self._job(status, Reason.BACKFILL, insists=True, is_forced=True)
            job.awaited_until = math.inf
            fetcher.add(job)

    def keep_up(self, status: Status) -> None:
        """Have a day that has fallen due fetched, with the share of the rate that those have. Never waits."""
        if fetcher := self.fetcher(status.dataset):
            fetcher.add(self._job(status, Reason.DUE))

    def backfill(self, datasets: Iterable[Dataset], days: Iterable[date], *, first: bool = False) -> None:
        """Have these fetched when there is time, day by day. Never waits."""
        precedence = self._clock() if first else 0
        for day, dataset in product(days, datasets):
            if fetcher := self.fetcher(dataset):
                is_large = self._is_large(dataset)
                fetcher.add(
                    Job(dataset, day, is_large=is_large, kept_as=Reason.BACKFILL, precedence=precedence)
                )

    def is_queued(self, dataset: Dataset, day: date) -> bool:
        """Whether this process is fetching the day, or is about to."""
        fetcher = self.fetcher(dataset)
        return bool(fetcher and fetcher.has(dataset, day, forced=False)) or self.is_refreshing(dataset, day)

    def is_refreshing(self, dataset: Dataset, day: date) -> bool:
        fetcher = self.fetcher(dataset)
        return bool(fetcher and fetcher.has(dataset, day, forced=True))

    def close(self, patience: float = 10) -> None:
        for fetcher in filter(None, (self._main, self._additions)):
            fetcher.close(patience)

    def _job(
        self, status: Status, kept_as: Reason | None, *, insists: bool = False, is_forced: bool = False
    ) -> Job:
        return Job(
            status.dataset,
            status.day,
            is_large=self._is_large(status.dataset) and not status.held,
            is_forced=is_forced,
            kept_as=kept_as,
            seen=status if insists else None,
        )

    def _is_large(self, dataset: Dataset) -> bool:
        return dataset.is_domain or self.demo  # any of the demo's tables takes solving its day


def whole_mtus(dataset: Dataset, span: Span) -> Span:
    """Whole hours for a table that may turn out to be hourly."""
    length = None if dataset.fixed_resolution else HOUR
    mtus = [
        mtu for mtu in calendar.mtus(span.days[0], length) if mtu.start < span.end and mtu.end > span.start
    ]
    return Span(mtus[0].start, mtus[-1].end)
