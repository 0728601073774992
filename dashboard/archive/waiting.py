"""Waiting for a source or a long computation: who may, for what, and for how long."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date

from dashboard.archive.archive import Archive
from dashboard.archive.fetching.fetcher import Job
from dashboard.archive.status import AWAIT, Status
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset

_POLL = 0.1
# Seconds. A command gives the recheck of held rows a moment, since nothing goes on after it.
_FOR_RECHECKS = 15.0
_FOR_IMPORTED_PART = 10.0


class WaitingRoom:
    """A server's threads are few, so only some of them may wait, and none for long."""

    def __init__(self, seats: int, seconds: float) -> None:
        self.seats, self.seconds = seats, seconds
        self._free = threading.Semaphore(seats)

    @contextmanager
    def seat(self) -> Iterator[bool]:
        """Whether there was one."""
        is_seated = self._free.acquire(blocking=False)
        try:
            yield is_seated
        finally:
            if is_seated:
                self._free.release()


class Waiter:
    """One request. Without a room it is a command or a notebook, which waits to the end."""

    def __init__(self, archive: Archive, room: WaitingRoom | None = None) -> None:
        self._archive, self.room = archive, room
        self._left = room.seconds if room else math.inf
        self._left_for_rechecks = 0.0 if room else _FOR_RECHECKS
        self.refusal = ""  # why a wait was cut short, if one was

    def obtain(
        self, dataset: Dataset, day: date, part: Span | None = None, at_most: float = math.inf
    ) -> Status:
        """Wait for a day that is not held, or for `part` of it if only that can be had."""
        archive = self._archive
        status = archive.status(dataset, day)
        if status.offline or not status.may_exist:
            return status
        if status.held:
            return self._recheck(status, part, at_most)
        if part and archive.previews.part(dataset, part):
            archive.backfill([dataset], [day], first=True)
            return status
        job = archive.ask(status)
        if job or (part and status.attempt.troubled):
            self._wait(job, status, part, at_most)
        is_answered = job is None or job.done.is_set()
        status = archive.status(dataset, day)
        if is_answered or status.held or status.is_unpublished_as_of(AWAIT):
            return status
        # An old "not published" is no answer now.
        return replace(status, attempt=replace(status.attempt, checked_at=None))

    @contextmanager
    def seated(self) -> Iterator[float | None]:
        """Gives the seconds that are left to wait, or None if no seat is free. The time inside counts."""
        began = time.monotonic()
        with ExitStack() as stack:
            if self.room and not stack.enter_context(self.room.seat()):
                self.refusal = f"{self.room.seats} requests are waiting already."
                yield None
                return
            yield max(0, self._left)
        self._left -= time.monotonic() - began
        if self.room and self._left <= 0:
            self.refusal = f"A request waits for at most {self.room.seconds:g} s."

    def _recheck(self, status: Status, part: Span | None, at_most: float) -> Status:
        job = self._archive.recheck(status)
        if job is None:
            return status
        # What an import left out is not held, though its day is.
        if status.attempt.tried_at is None and (status.may_be_partial or status.incomplete(part)):
            self._wait(job, status, None, min(at_most, _FOR_IMPORTED_PART) if self.room else at_most)
        elif self._left_for_rechecks > 0:
            self._left_for_rechecks -= self._wait(job, status, None, min(at_most, self._left_for_rechecks))
        else:
            return status
        return self._archive.status(status.dataset, status.day)

    def _wait(self, job: Job | None, status: Status, part: Span | None, at_most: float) -> float:
        """Gives the seconds that it took."""
        began = time.monotonic()
        with self.seated() as seconds:
            if seconds is None:
                return 0
            self._attend(job, status, part, began + min(seconds, at_most))
        return time.monotonic() - began

    def _attend(self, job: Job | None, status: Status, part: Span | None, deadline: float) -> None:
        """Until the day's job ends; or, once the day is in trouble, until `part` has come or failed too."""
        archive, dataset, day = self._archive, status.dataset, status.day
        with ExitStack() as stack:
            jobs = [stack.enter_context(archive.attending(job))] if job else []
            has_asked_for_part = False
            while True:
                pending = [each for each in jobs if not each.done.is_set()]
                if part and (status := archive.status(dataset, day)).attempt.troubled and not status.held:
                    if archive.previews.part(dataset, part):
                        return
                    if not has_asked_for_part and (part_job := archive.want_part(dataset, part)):
                        has_asked_for_part = True
                        jobs.append(stack.enter_context(archive.attending(part_job)))
                        continue
                if not pending or time.monotonic() >= deadline:
                    return
                pending[-1].done.wait(min(_POLL, deadline - time.monotonic()))
