"""How a dataset's day stands: held or not, settled or stale, and whether to ask the source again."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal

from dashboard.archive.attempts import Attempt
from dashboard.archive.dayfile import Holding
from dashboard.market import calendar
from dashboard.market.calendar import DAY, FIRST_DAY, Mtu, Span, stamp_label
from dashboard.market.datasets import Dataset

RECHECK = timedelta(minutes=4)  # a day that may still be revised; a domain by samples
WATCH = timedelta(seconds=30)  # one that may be half loaded
AWAIT = timedelta(minutes=1)  # a day that is due and not out, or whose fetch failed
REREAD = timedelta(hours=1)  # a day past its time that the source lacks, or gives too short
REMEMBERED = timedelta(seconds=10)  # "not published", however many ask
STALE = timedelta(minutes=20)
_ABANDONED = timedelta(minutes=5)
# Market hours in which JAO publishes and desks bid, so that a whole read that can wait does.
_SPARED_HOURS = range(7, 14)
# A failed day's pause before a request may ask again, in request intervals: each failure's, and the longest.
_PAUSE_STEP, _LONGEST_PAUSE = 10, 60
_MOST_AWAITS = 10  # an addition's source may simply not be there

State = Literal["loading", "unpublished", "failed", "empty", "held"]


@dataclass(frozen=True)
class Status:
    dataset: Dataset
    day: date
    held: Holding | None
    attempt: Attempt
    now: datetime
    offline: bool = False
    demo: bool = False
    turned_off: bool = False  # an addition that has no source

    @property
    def name(self) -> str:
        return f"{self.dataset.title} for {self.day}"

    @property
    def state(self) -> State:
        if self.held:
            return "held" if self.held.rows else "empty"
        if not self.may_exist or (self.offline and self.now < self.dataset.publication.opens(self.day)):
            return "unpublished"
        if self.offline or self.attempt.error:
            return "failed"
        # An answer that was stored, and whose file has gone since, says nothing any more.
        return "unpublished" if self.attempt.checked_at and not self.attempt.revision else "loading"

    @property
    def may_exist(self) -> bool:
        return FIRST_DAY <= self.day <= calendar.day_of(self.now) + 2 * DAY

    @property
    def busy(self) -> bool:
        return self.attempt.busy_at is not None and self.now - self.attempt.busy_at < _ABANDONED

    @property
    def is_past_due(self) -> bool:
        return self.now > self.dataset.publication.due(self.day)

    @property
    def late(self) -> bool:
        """Past its deadline and not held, whatever the reason."""
        is_expected = self.may_exist and self.day >= self.first_day and not self.dataset.is_addition
        is_being_made = self.demo and self.state == "loading"
        return is_expected and self.is_past_due and not self.held and not is_being_made

    def is_unpublished_as_of(self, ago: timedelta = REMEMBERED) -> bool:
        """Whether the source has said so this recently."""
        said_at = self.attempt.tried_at
        return (
            self.state == "unpublished" and said_at is not None and timedelta(0) <= self.now - said_at < ago
        )

    def pause_left(self, interval: float = 1) -> float:
        """Seconds until a request may have a failed day tried again, with so many between two requests."""
        if not (self.attempt.failures and self.attempt.tried_at) or self.now < self.attempt.tried_at:
            return 0
        pause = min(_PAUSE_STEP * self.attempt.failures, _LONGEST_PAUSE) * interval
        return max(0, min(pause, AWAIT.total_seconds()) - (self.now - self.attempt.tried_at).total_seconds())

    @property
    def current(self) -> Attempt:
        """The last attempt, if it was about the file now held."""
        return self.attempt if self.held and self.attempt.revision == self.held.revision else Attempt()

    @property
    def confirmed_at(self) -> datetime | None:
        """When the rows held were last known to be the source's."""
        checked_at = None if self.current.refused else self.current.checked_at
        return checked_at or (self.held.fetched_at if self.held else None)

    @cached_property
    def gaps(self) -> list[Mtu]:
        return self.dataset.gaps(self.day, self.held.counts) if self.held else []

    @property
    def is_partial(self) -> bool:
        return bool(self.gaps or (self.held and self.held.filtered_mtus))

    @property
    def may_be_partial(self) -> bool:
        """In a table that lists only some MTUs, an import of part of a day looks like a whole one."""
        return self._is_import_alone and self.dataset.is_sparse

    @property
    def _is_import_alone(self) -> bool:
        return self.held is not None and self.held.origin == "imported" and not self.current.read_at

    @property
    def first_day(self) -> date:
        return FIRST_DAY if self.demo else self.dataset.since

    @property
    def resolution(self) -> timedelta:
        return self.dataset.resolution(self.day, self.held.counts if self.held else ())

    @property
    def settled(self) -> bool:
        """Held, and no longer open to revision."""
        if not self.held or self.demo:
            return self.held is not None
        if self.attempt.error or self.current.refused:
            return False
        if self.may_be_partial or (self._is_import_alone and self.is_partial):
            return False
        return (self.current.read_at or self.held.fetched_at) >= self.dataset.publication.settles(self.day)

    @property
    def wants_fetch(self) -> bool:
        if self.offline or not self.may_exist or self.settled:
            return False
        if self.state == "loading":
            return True
        last = self.attempt.tried_at or (self.held.fetched_at if self.held and not self.is_partial else None)
        return last is None or not timedelta(0) <= self.now - last < self._patience

    @property
    def _patience(self) -> timedelta:
        publication, watched_until = self.dataset.publication, self.current.watched_until
        is_over = self.now >= publication.settles(self.day)
        if self.attempt.error:
            return AWAIT * min(self.attempt.failures or 1, _MOST_AWAITS if self.dataset.is_addition else 1)
        if not self.held:
            if self.now < publication.opens(self.day):
                return RECHECK
            return REREAD if is_over else AWAIT
        if self.current.refused and is_over:
            return REREAD
        # Against the last look, so that one more comes however late it is noticed.
        return WATCH if watched_until and (self.attempt.tried_at or self.now) < watched_until else RECHECK

    @property
    def wants_reread(self) -> bool:
        """Whether samples would not be enough: a day is read once more when it can no longer change."""
        read_at, settles = self.current.read_at, self.dataset.publication.settles(self.day)
        is_spared = self.now.astimezone(calendar.MARKET_TIME).hour in _SPARED_HOURS
        return read_at is None or (read_at < settles <= self.now and not is_spared)

    @property
    def stale(self) -> str:
        """Why the rows held may not be the source's any more; empty if there is no such doubt."""
        if self.confirmed_at is None or self.held is None:
            return ""
        overdue = not self.settled and self.now - self.confirmed_at > STALE
        cause = self.attempt.error or (self.current.remark if self.current.refused else "")
        if not (overdue or cause):
            return ""
        why = cause or ("Nordflow is offline" if self.offline else "it has not been confirmed since")
        had = (
            "imported" if self.held.origin == "imported" and not self.current.checked_at else "last confirmed"
        )
        when = f"{stamp_label(self.confirmed_at)}, {age(self.now - self.confirmed_at)} ago"
        return f"{self.name} may be out of date: {had} {when}; {why}."

    def incomplete(self, span: Span | None = None) -> str:
        """Which MTUs are missing, of the day or of its part in `span`."""
        gaps = [mtu for mtu in self.gaps if span is None or (mtu.start < span.end and mtu.end > span.start)]
        if self.held is None:
            return ""
        lacks = []
        if gaps:
            why = "only part was imported" if self.held.origin == "imported" else "they were not published"
            count = f"{len(gaps)} of {len(calendar.mtus(self.day, self.resolution))} MTUs are missing"
            lacks.append(f"{count} ({calendar.describe(gaps)}); {why}")
        if filtered := self.held.filtered_mtus:
            lacks.append(
                f"{filtered} of its MTUs were imported with only a selection of their rows or columns"
            )
        return f"{self.name} is incomplete: {'; '.join(lacks)}." if lacks else ""

    def warnings(self, span: Span | None = None) -> list[str]:
        # That of a refused answer is the reason for being stale.
        remark = "" if self.current.remark in self.stale else f"{self.name}: {self.current.remark}."
        doubt = f"{self.name} was imported, and may be only part of the day." if self.may_be_partial else ""
        return [text for text in (self.incomplete(span) or doubt, self.stale, remark) if text]

    @property
    def absence(self) -> str:
        """Why there are no rows to give, for a day that is not held."""
        if self.state == "loading":
            return f"{self.name} is being fetched."
        if self.turned_off:
            return f"{self.name} is not in the archive, and no source of prices is set (--prices-url)."
        if self.state == "failed":
            cause = (
                "it is not in the archive, and Nordflow is offline" if self.offline else self.attempt.error
            )
            return f"{self.name} could not be had: {cause}."
        if self.day < self.first_day:
            return f"{self.name} is not published: this table begins on {self.first_day}."
        due = stamp_label(self.dataset.publication.due(self.day))
        return f"{self.name} is not published" + (
            f"; it was due by {due}." if self.is_past_due else f" yet; it is due by {due}."
        )


def age(elapsed: timedelta) -> str:
    minutes = max(0, int(elapsed.total_seconds() // 60))
    if minutes < 120:
        return f"{minutes} min"
    return f"{minutes // 60} h" if minutes < 48 * 60 else f"{minutes // (24 * 60)} days"
