"""Bring one day from the source into the store, step by step, and note how it went."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import product
from typing import Any

from filelock import FileLock, Timeout

from dashboard.archive.attempts import Attempt, Attempts
from dashboard.archive.fetching import plain
from dashboard.archive.fetching.previews import Previews
from dashboard.archive.fetching.rechecks import Recheck, rechecking
from dashboard.archive.fetching.taking import Taken, take
from dashboard.archive.fetching.windows import Window, may_be_its_size
from dashboard.archive.status import AWAIT, Status
from dashboard.archive.store import NotHeld, Store, Unwritable, writing
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, MAX_NET_POSITIONS, Dataset
from dashboard.market.errors import FetchFailed, NordflowError, TimedOut
from dashboard.sources.source import Answer, Progress, Source
from dashboard.sources.steps import Pause, Steps, Stepwise, finish

log = logging.getLogger("nordflow.fetch")

# Small tables that come out with the domain. "No rows" means "none" only once one of them is out.
_WITNESSES = (MAX_BORDER_FLOW, MAX_NET_POSITIONS)
_CLAIM_POLL = 0.1
# For how long a day is watched closely: any new one may still be loading, and one with gaps surely is.
_AFTER_CHANGE, _AFTER_GAPS = timedelta(minutes=1), timedelta(hours=2)


class Filler:
    def __init__(
        self, store: Store, source: Source, attempts: Attempts, status: Callable[[Dataset, date], Status]
    ) -> None:
        self._store, self._source, self._attempts, self._status = store, source, attempts, status
        self._stepwise = source if isinstance(source, Stepwise) else None
        self._previews = Previews(store.state / "previews")
        self.interval = self._stepwise.interval if self._stepwise else 1.0  # the unit of pauses
        # Called with each day that was stored, to summarise it while nobody waits.
        self.on_stored: list[Callable[[Dataset, date], None]] = []

    def fill(
        self, seen: Status, *, urgent: bool, force: bool = False, accept_shorter: bool = False
    ) -> Status:
        """All of `filling` at once, in this thread."""
        finish(
            self.filling(
                seen.dataset, seen.day, seen=seen, urgent=urgent, force=force, accept_shorter=accept_shorter
            )
        )
        return self._status(seen.dataset, seen.day)

    def filling(
        self,
        dataset: Dataset,
        day: date,
        *,
        seen: Status | None,
        urgent: bool,
        force: bool,
        accept_shorter: bool,
    ) -> Steps[FetchFailed | None]:
        """Fetch, unless someone else did since `seen`. A failure is noted in the day's status, not raised."""
        # Not the day's lock, which an import would then wait for through every pause.
        claim = FileLock(self._store.state / dataset.name / f"{day}.fetching", thread_local=False)
        try:
            with writing(self._store.folder):  # the pacer keeps its files in the store too
                while not _is_taken(claim):
                    yield Pause(_CLAIM_POLL)
                status = self._status(dataset, day)
                if accept_shorter or _is_called_for(status, seen, force):
                    stored = yield from self._attempt(status, urgent, force, accept_shorter)
                    # Only now are the answer's rows let go, and a domain's summary needs their room.
                    for stored_day, listener in product(stored, self.on_stored):
                        listener(dataset, stored_day)
        except NordflowError as error:
            self._note_failure(dataset, day, str(error), unwritable=isinstance(error, Unwritable))
            return error if isinstance(error, FetchFailed) else None
        except Exception:
            log.exception("%s %s: unexpected error", dataset.name, day)
            self._note_failure(dataset, day, "an unexpected error, which is in the server's log")
        finally:
            claim.release(force=True)
        return None

    def previewing(self, dataset: Dataset, part: Span) -> Steps[FetchFailed | None]:
        """Fetch a part of a day that is not held."""
        day = part.days[0]
        name = f"{dataset.name} {part.name}"
        try:
            with writing(self._store.folder):
                if not (self._store.holding(dataset, day) or self._previews.tried(dataset, part)):
                    answer = yield from self._reading(dataset, part, urgent=True)
                    self._previews.put(dataset, part, answer)
                    self._store.announce_change()
                    log.info("%s: %s rows, ahead of the day", name, f"{len(answer.rows):,}")
        except NordflowError as error:
            log.error("%s: failed: %s", name, error)
            return error if isinstance(error, FetchFailed) else FetchFailed(str(error))
        return None

    def note_trouble(self, dataset: Dataset, day: date, failure: FetchFailed) -> None:
        """A request has failed and the fetch goes on: after a hang for minutes, so users are told now."""
        if isinstance(failure, TimedOut):
            self._note(dataset, day, troubled=True, error=str(failure))
        elif may_be_its_size(failure):
            self._note(dataset, day, troubled=True)

    def _attempt(self, status: Status, urgent: bool, force: bool, accept_shorter: bool) -> Steps[list[date]]:
        """Gives the days that it stored."""
        dataset, day, began = status.dataset, status.day, time.monotonic()
        recheck = None if force else (yield from self._rechecking(status, urgent))
        if recheck and not (recheck.has_changed or _wants_last_read(status, recheck)):
            self._attempts.put(dataset, day, _confirmed(status, recheck))
            log.debug("%s %s: unchanged", dataset.name, day)
            return []
        answer, taken = yield from self._update(status, urgent, accept_shorter)
        read_at = _as_of(status, answer.as_of)
        checked_at = _as_of(status, answer.confirmed_at or answer.as_of)
        attempt = Attempt(tried_at=calendar.now(), checked_at=checked_at, read_at=read_at)
        if taken:
            attempt = replace(
                attempt,
                revision=taken.revision,
                fingerprint=recheck.fingerprint if recheck else "",
                refused=taken.is_refused,
                remark=taken.remark,
                watched_until=self._watched_until(status, taken),
            )
        if answer.problem:
            attempt = replace(attempt, error=answer.problem, failures=status.attempt.failures + 1)
        self._attempts.put(dataset, day, attempt)
        outcome = "; ".join(filter(None, [taken.outcome if taken else "not published", answer.problem]))
        level = logging.WARNING if attempt.remark or attempt.error else logging.INFO
        log.log(level, "%s %s: %s (%.1f s)", dataset.name, day, outcome, time.monotonic() - began)
        if taken:
            self._previews.clear(dataset, day)
        others = self._take_others(dataset, answer, read_at)
        return [day, *others] if taken and taken.is_new else others

    def _rechecking(self, status: Status, urgent: bool) -> Steps[Recheck | None]:
        """None where only a whole read can tell."""
        if not (self._stepwise and status.dataset.is_domain and status.current.read_at):
            return None
        try:
            return (yield from rechecking(self._stepwise, self._store, status, urgent=urgent))
        except NotHeld:  # corrupt, and now set aside
            return None

    def _update(
        self, status: Status, urgent: bool, accept_shorter: bool
    ) -> Steps[tuple[Answer, Taken | None]]:
        dataset, day = status.dataset, status.day

        def progress(done: int, total: int) -> None:
            self._note(dataset, day, busy_at=calendar.now(), done=done, total=total)

        if status.state == "loading":
            progress(0, 0)
        # Asked first: an empty answer from just before the publication must not pass for "none".
        is_out = (yield from self._is_out(day, urgent)) if dataset.is_sparse and not status.held else False
        has_failed = status.attempt.troubled and status.attempt.failures > 0
        answer = yield from self._reading(dataset, Span.of_days(day), urgent, progress, has_failed)
        if len(answer.rows) or is_out is True or self._store.holding(dataset, day):
            return answer, take(
                self._store, dataset, day, answer, _as_of(status, answer.as_of), accept_shorter
            )
        if isinstance(is_out, FetchFailed):
            raise FetchFailed(f"cannot tell whether the day is out: {is_out}")
        return answer, None

    def _reading(
        self,
        dataset: Dataset,
        span: Span,
        urgent: bool,
        progress: Progress | None = None,
        has_failed: bool = False,
    ) -> Steps[Answer]:
        if self._stepwise:
            window = Window(self._stepwise, self._previews, dataset, span, urgent, progress)
            return window.reading(has_failed=has_failed)
        if self._store.demo:
            return plain.hour_by_hour(self._source, dataset, span, progress)
        return plain.in_one_step(self._source, dataset, span, urgent, progress)

    def _is_out(self, day: date, urgent: bool) -> Steps[bool | FetchFailed]:
        """Whether the final domain's tables are published, or the failure that keeps us from knowing."""
        statuses = [self._status(dataset, day) for dataset in (*_WITNESSES, FINAL_DOMAIN)]
        if any(status.held for status in statuses):
            return True
        if not urgent and any(status.is_unpublished_as_of(AWAIT) for status in statuses):
            return False
        failures = []
        for witness in sorted(statuses[:-1], key=lambda status: status.attempt.failures):
            try:
                if len((yield from self._reading(witness.dataset, Span.of_days(day), urgent)).rows):
                    return True
            except FetchFailed as failure:
                failures.append(failure)
        return failures[0] if len(failures) == len(_WITNESSES) else False

    def _take_others(self, dataset: Dataset, answer: Answer, read_at: datetime) -> list[date]:
        lacking = [day for day in answer.other_days if not self._store.holding(dataset, day)]
        for day in lacking:
            taken = take(self._store, dataset, day, Answer(answer.other_days[day]), read_at)
            attempt = Attempt(tried_at=read_at, checked_at=read_at, read_at=read_at, revision=taken.revision)
            self._attempts.put(dataset, day, attempt)
        return lacking

    def _watched_until(self, before: Status, taken: Taken) -> datetime | None:
        if taken.is_new:
            has_gaps = self._status(before.dataset, before.day).gaps
            return calendar.now() + (_AFTER_GAPS if has_gaps else _AFTER_CHANGE)
        if taken.is_refused != before.current.refused:
            return calendar.now() + _AFTER_GAPS if taken.is_refused else None
        return before.current.watched_until

    def _note(self, dataset: Dataset, day: date, **changes: Any) -> None:
        self._attempts.put(dataset, day, replace(self._attempts.get(dataset, day), **changes))

    def _note_failure(self, dataset: Dataset, day: date, problem: str, unwritable: bool = False) -> None:
        log.error("%s %s: failed: %s", dataset.name, day, problem)
        failures = self._attempts.get(dataset, day).failures + 1
        ended = {"tried_at": calendar.now(), "busy_at": None, "done": 0, "total": 0}
        self._note(dataset, day, error=problem, failures=failures, unwritable=unwritable, **ended)


def _is_taken(claim: FileLock) -> bool:
    try:
        claim.acquire(blocking=False)
    except Timeout:
        return False
    return True


def _is_called_for(status: Status, seen: Status | None, force: bool) -> bool:
    if seen is None or status.state == "loading":
        return status.wants_fetch
    if force and status.held:  # a recheck meanwhile is not the whole read that was asked for
        return status.attempt.read_at == seen.attempt.read_at
    return status.attempt.tried_at == seen.attempt.tried_at


def _as_of(status: Status, source_as_of: datetime | None) -> datetime:
    """An answer vouches for the time at which we began to ask, or at which a copy last heard from JAO."""
    return min(source_as_of or status.now, status.now)


def _wants_last_read(status: Status, recheck: Recheck) -> bool:
    return status.wants_reread and _as_of(status, recheck.as_of) >= status.dataset.publication.settles(
        status.day
    )


def _confirmed(status: Status, recheck: Recheck) -> Attempt:
    known, now = status.current, calendar.now()
    is_newly_suspect = recheck.suspect_stamp_at and not known.suspect_stamp_at
    return Attempt(
        tried_at=now,
        checked_at=_as_of(status, recheck.confirmed_at or recheck.as_of),
        read_at=known.read_at,
        revision=known.revision,
        fingerprint=recheck.fingerprint,
        refused=known.refused,
        remark=known.remark,
        suspect_stamp_at=recheck.suspect_stamp_at,
        watched_until=now + _AFTER_CHANGE if is_newly_suspect else known.watched_until,
    )
