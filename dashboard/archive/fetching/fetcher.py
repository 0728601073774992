"""Keeps one source's wishes, and carries out what `plan` chooses, one request at a time."""

import atexit
import logging
import math
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date

from dashboard.archive.fetching.filler import Filler
from dashboard.archive.fetching.plan import SHARES, Reason, Rest, Wish, choose
from dashboard.archive.status import Status
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import FetchFailed, TimedOut
from dashboard.sources.steps import Pause, Steps

log = logging.getLogger("nordflow.fetch")

_RENEWED_WITHIN = 5.0  # seconds; a page that is loading asks several times as often
_LONGEST_REST = 120.0
_AFTER_FAILURE = 60  # request intervals
_IDLE_POLL = 0.05
_AT_EXIT = 5.0


@dataclass(eq=False)
class Job(Wish):
    """A wish, and how far it has come."""

    accept_shorter: bool = False
    seen: Status | None = None  # as whoever insists on it saw the day; else the day's own times decide
    waiters: int = 0
    steps: Steps[FetchFailed | None] | None = None
    done: threading.Event = field(default_factory=threading.Event)

    @property
    def key(self) -> Hashable:
        return _key(self.dataset, self.day, self.part, self.is_forced, self.accept_shorter)


class Fetcher:
    def __init__(
        self, filler: Filler, shares: Sequence[Reason] = SHARES, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.filler = filler
        self._shares, self._clock = shares, clock
        self._jobs: dict[Hashable, Job] = {}
        self._rests: dict[Dataset, Rest] = {}
        self._failed_parts: dict[Hashable, float] = {}  # when each may be asked for again
        self._turn = 0
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self._closed = False

    def add(self, wanted: Job, *, awaited: bool = False, delay: float = 0) -> Job:
        """The job that will do it, which may have been there before."""
        with self._changed:
            now = self._clock()
            if self._closed or now < self._failed_parts.get(wanted.key, 0):
                wanted.done.set()
                return wanted
            job = self._jobs.setdefault(wanted.key, wanted)
            if job is wanted:
                job.ready_at = now + delay
            elif job.kept_as is not Reason.DUE:
                job.kept_as = wanted.kept_as or job.kept_as
            job.seen, job.precedence = wanted.seen or job.seen, max(job.precedence, wanted.precedence)
            if awaited:
                job.awaited_until = max(job.awaited_until, now + _RENEWED_WITHIN)
            self.wake()
            return job

    @contextmanager
    def attending(self, job: Job) -> Iterator[None]:
        with self._changed:
            job.waiters, job.awaited_until = job.waiters + 1, math.inf
        try:
            yield
        finally:
            with self._changed:
                job.waiters -= 1
                if not job.waiters:
                    job.awaited_until = self._clock() + _RENEWED_WITHIN

    def has(self, dataset: Dataset, day: date, *, forced: bool) -> bool:
        return _key(dataset, day, is_forced=forced) in self._jobs

    def is_attended(self, dataset: Dataset, day: date) -> bool:
        job = self._jobs.get(_key(dataset, day))
        return job is not None and job.waiters > 0

    def wake(self) -> None:
        """Have the thread look at the jobs. It ends by itself once there are none."""
        with self._changed:
            if self._thread is None:
                self._thread = threading.Thread(target=self._work, name="fetcher", daemon=True)
                self._thread.start()
                # A process that ends while this thread is inside Arrow can hang for ever.
                atexit.register(self.close, _AT_EXIT)
            self._changed.notify()

    def step(self) -> bool:
        """Send the one request that the plan chooses; false if none can go now."""
        with self._changed:
            now = self._clock()
            for job in [job for job in self._jobs.values() if not job.reasons(now)]:
                self._end(job)
            chosen = choose(self._jobs.values(), self._rests, now, self._turn, self._shares)
            if not isinstance(chosen, Job):
                return False
            chosen.is_begun = True
            self._turn += 1
        try:
            self._paused(chosen, self._advance(chosen), began=now)
        except StopIteration as end:
            self._finished(chosen, end.value, began=now)
        except Exception:
            log.exception("%s %s: unexpected error", chosen.dataset.name, chosen.day)
            self._finished(chosen, None, began=now)
        return True

    def close(self, patience: float) -> None:
        """Drop every job and let its waiters go. The request under way gets so many seconds to end."""
        with self._changed:
            self._closed, thread = True, self._thread
            for job in list(self._jobs.values()):
                if thread:  # it may be inside one, so it ends them itself
                    job.done.set()
                else:
                    self._end(job)
            self._changed.notify()
        if thread:
            thread.join(patience)

    def _work(self) -> None:
        while True:
            if not self._closed and self.step():
                continue
            with self._changed:
                if self._closed or not self._jobs:
                    for job in list(self._jobs.values()):
                        self._end(job)
                    self._thread = None
                    atexit.unregister(self.close)
                    return
                soonest = min(job.ready_at for job in self._jobs.values()) - self._clock()
                self._changed.wait(min(soonest, 1) if soonest > 0 else _IDLE_POLL)

    def _advance(self, job: Job) -> Pause:
        if job.steps is None:
            job.steps = self._steps(job)
            # The first pause comes before the first request, and is as a rule none.
            if (first := next(job.steps)).seconds:
                return first
        return next(job.steps)

    def _steps(self, job: Job) -> Steps[FetchFailed | None]:
        urgent = Reason.USER in job.reasons(self._clock())
        if job.part:
            return self.filler.previewing(job.dataset, job.part)
        return self.filler.filling(
            job.dataset,
            job.day,
            seen=job.seen,
            urgent=urgent,
            force=job.is_forced,
            accept_shorter=job.accept_shorter,
        )

    def _paused(self, job: Job, pause: Pause, began: float) -> None:
        if pause.failure and not job.part:
            self.filler.note_trouble(job.dataset, job.day, pause.failure)
        with self._changed:
            job.ready_at = self._clock() + pause.seconds
            if pause.failure:
                self._rest(job.dataset, pause.failure, began, backfills_for=pause.seconds)

    def _finished(self, job: Job, failure: FetchFailed | None, began: float) -> None:
        with self._changed:
            if failure:
                now, pause = self._clock(), _AFTER_FAILURE * self.filler.interval
                self._rest(job.dataset, failure, began, backfills_for=pause)
                if job.part:
                    self._failed_parts = {key: t for key, t in self._failed_parts.items() if t > now}
                    self._failed_parts[job.key] = now + max(pause, 1)
            self._end(job)

    def _rest(self, dataset: Dataset, failure: FetchFailed, began: float, backfills_for: float) -> None:
        now = self._clock()
        rest = replace(self._rests.get(dataset, Rest()), for_backfills_until=now + backfills_for)
        if isinstance(failure, TimedOut):  # for as long as it kept the others waiting
            rest = replace(rest, until=now + min(now - began, _LONGEST_REST))
        self._rests[dataset] = rest

    def _end(self, job: Job) -> None:
        if job.steps:
            job.steps.close()
        del self._jobs[job.key]
        job.done.set()


def _key(
    dataset: Dataset,
    day: date,
    part: Span | None = None,
    is_forced: bool = False,
    accept_shorter: bool = False,
) -> Hashable:
    return dataset, day, part, is_forced, accept_shorter
