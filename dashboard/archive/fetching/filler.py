"""Bring one day from the source into the store, without ever losing what was there."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import date

import pyarrow as pa

from dashboard.archive.attempts import Attempt, Attempts
from dashboard.archive.fetching.losses import fewer_rows, loss_of
from dashboard.archive.status import Status
from dashboard.archive.store import NotHeld, Store, writing
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, MAX_NET_POSITIONS, Dataset
from dashboard.market.errors import FetchFailed, NordflowError
from dashboard.sources.source import Source

log = logging.getLogger("nordflow.fetch")

# Small tables that come out with the domain. "No rows" means "none" only once one of them is out.
_WITNESSES = (MAX_BORDER_FLOW, MAX_NET_POSITIONS)
_DOMAINS_AT_ONCE = 3


class Filler:
    def __init__(
        self, store: Store, source: Source, attempts: Attempts, status: Callable[[Dataset, date], Status]
    ) -> None:
        self._store, self._source, self._attempts, self._status = store, source, attempts, status
        self._memory = threading.BoundedSemaphore(_DOMAINS_AT_ONCE)
        # Called with each day that was stored, to summarise it while nobody waits.
        self.on_stored: list[Callable[[Dataset, date], None]] = []

    def fill(
        self, seen: Status, *, urgent: bool, force: bool = False, accept_shorter: bool = False
    ) -> Status:
        """Fetch, unless someone else did since `seen`. A failure is noted in the status, not raised."""
        dataset, day = seen.dataset, seen.day
        try:
            with self._store.lock(dataset, day):
                status = self._status(dataset, day)
                if status.attempt.tried_at != seen.attempt.tried_at and status.state != "loading":
                    return status
                self._attempt(status, urgent, force, accept_shorter)
        except NordflowError as error:  # not even the lock could be had
            self._note_failure(seen, str(error))
        filled = self._status(dataset, day)
        if filled.held and filled.held != seen.held:
            for listener in self.on_stored:
                listener(dataset, day)
        return filled

    def _attempt(self, status: Status, urgent: bool, force: bool, accept_shorter: bool) -> None:
        began = time.monotonic()
        self._note_progress(status, 0, 0)
        try:
            # The pacer keeps its files in the store.
            with self._memory if status.dataset.is_domain else nullcontext(), writing(self._store.folder):
                attempt, outcome = self._update(status, urgent, force, accept_shorter)
        except NordflowError as error:
            self._note_failure(status, str(error))
        except Exception:
            log.exception("%s %s: unexpected error", status.dataset.name, status.day)
            self._note_failure(status, "an unexpected error, which is in the server's log")
        else:
            self._attempts.put(status.dataset, status.day, replace(attempt, tried_at=calendar.now()))
            level = logging.WARNING if attempt.remark else logging.INFO
            log.log(
                level,
                "%s %s: %s (%.1f s)",
                status.dataset.name,
                status.day,
                outcome,
                time.monotonic() - began,
            )

    def _update(self, status: Status, urgent: bool, force: bool, accept_shorter: bool) -> tuple[Attempt, str]:
        dataset, day, span, asked_at = status.dataset, status.day, Span.of_days(status.day), calendar.now()
        known = status.current.fingerprint
        if (
            known
            and not (force or status.wants_reread)
            and known == self._source.fingerprint(dataset, span, urgent=urgent)
        ):
            confirmed = replace(status.current, checked_at=asked_at, busy_at=None, error="")
            return confirmed, "unchanged"
        # Asked first: an empty answer from just before the publication must not pass for "none".
        witnesses = self._witnesses(day, urgent) if dataset.is_sparse else []
        answer = self._source.fetch(
            dataset,
            span,
            urgent=urgent,
            progress=lambda done, total: self._note_progress(status, done, total),
        )
        as_of = min(answer.as_of or asked_at, asked_at)
        # A copy's fingerprint would not tell that the copy itself has gone stale.
        attempt = Attempt(
            checked_at=as_of, read_at=as_of, fingerprint="" if answer.as_of else answer.fingerprint
        )
        status = self._status(dataset, day)
        if not (len(answer.rows) or status.held or any(witness.held for witness in witnesses)):
            for witness in witnesses:
                if witness.state == "failed":
                    raise FetchFailed(f"cannot tell whether the day is out: {witness.attempt.error}")
            return attempt, "not published"
        attempt, outcome = self._take(status, answer.rows, attempt, accept_shorter)
        held = self._store.holding(dataset, day)
        return replace(attempt, revision=held.revision if held else ""), outcome

    def _take(
        self, status: Status, rows: pa.Table, attempt: Attempt, accept_shorter: bool
    ) -> tuple[Attempt, str]:
        """Store `rows` if that loses nothing. Also gives the outcome for the log."""
        dataset, day, held, remark = status.dataset, status.day, None, ""
        with suppress(NotHeld):
            held = self._store.read(dataset, day)
        if held is not None:
            if status.held and status.held.origin == "fetched" and held.equals(rows):
                return attempt, "unchanged"
            loss = loss_of(dataset, held, rows)
            is_a_day = len(rows) or dataset.is_sparse
            if loss and not (accept_shorter and is_a_day):
                remark = f"{loss}; the earlier rows are kept (sync --accept-shorter replaces them)"
                return replace(attempt, refused=True, remark=remark), remark
            if loss or len(rows) < len(held):
                self._store.keep_copy(dataset, day)
                remark = f"published again; {loss or fewer_rows(held, rows)}"
        self._store.write(dataset, day, rows, fetched_at=attempt.read_at)
        again = "" if held is None else ", published again"
        return replace(attempt, remark=remark), remark or f"{len(rows):,} rows{again}"

    def _witnesses(self, day: date, urgent: bool) -> list[Status]:
        """How the tables that show a day to be out stand, after fetching until one is held."""
        statuses = [self._status(dataset, day) for dataset in (*_WITNESSES, FINAL_DOMAIN)]
        for place in range(len(_WITNESSES)):
            if not any(status.held for status in statuses):
                statuses[place] = self.fill(statuses[place], urgent=urgent)
        return statuses

    def _note_progress(self, status: Status, done: int, total: int) -> None:
        busy = replace(status.attempt, busy_at=calendar.now(), done=done, total=total)
        self._attempts.put(status.dataset, status.day, busy)

    def _note_failure(self, status: Status, problem: str) -> None:
        log.error("%s %s: failed: %s", status.dataset.name, status.day, problem)
        failed = replace(status.attempt, tried_at=calendar.now(), busy_at=None, error=problem)
        self._attempts.put(status.dataset, status.day, failed)
