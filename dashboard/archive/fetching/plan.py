"""What to ask a source for next. It only decides: no clock, disk or network is touched here."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum

from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.calendar import DAY, Span
from dashboard.market.datasets import Dataset


class Reason(Enum):
    USER = "somebody waits for it"
    DUE = "it has fallen due"
    BACKFILL = "it is wanted when there is time"


# Whose turn each request is. A turn that its owner has no use for goes to the others, in the order above.
SHARES = (Reason.USER, Reason.DUE, Reason.USER, Reason.DUE, Reason.USER, Reason.BACKFILL)
# A large fetch keeps its rows in memory, so it begins only while fewer than this are under way.
_LARGE_AT_ONCE = {Reason.USER: 3, Reason.DUE: 4, Reason.BACKFILL: 2}
_SMALL_FIRST = 5.0  # seconds of head start for what one request answers


@dataclass(eq=False)
class Wish:
    """A day of a table, or a `part` of one, that is to be fetched. Times are monotonic seconds."""

    dataset: Dataset
    day: date
    part: Span | None = None
    is_large: bool = False
    is_forced: bool = False  # somebody has asked for it whatever our own pauses say
    awaited_until: float = 0
    kept_as: Reason | None = None  # why it is wanted even if nobody waits
    precedence: float = 0  # among backfills, the highest goes first
    ready_at: float = 0  # when its next request may go, which is also its place in the queue
    is_begun: bool = False

    def reasons(self, now: float) -> set[Reason]:
        """Without any, it is no longer wanted. What has begun is finished."""
        due = {Reason.DUE} if self.kept_as is Reason.DUE else set()
        if now < self.awaited_until:
            return {Reason.USER, *due}
        return due or ({Reason.BACKFILL} if self.kept_as or self.is_begun else set())


@dataclass(frozen=True)
class Rest:
    """A table's pause after a failure. It costs the other tables nothing."""

    until: float = 0  # for everyone: it hung, and would keep the one connection again
    for_backfills_until: float = 0  # it failed, and a backfill would only fail on day after day


def choose(
    wishes: Collection[Wish],
    rests: Mapping[Dataset, Rest],
    now: float,
    turn: int,
    shares: Sequence[Reason] = SHARES,
) -> Wish | None:
    """The wish whose next request goes now."""
    ready = [wish for wish in wishes if wish.ready_at <= now]
    under_way = sum(wish.is_large and wish.is_begun for wish in ready)
    for reason in (shares[turn % len(shares)], *Reason):
        has_room = under_way < _LARGE_AT_ONCE[reason]
        eligible = [
            wish
            for wish in ready
            if reason in wish.reasons(now)
            and (wish.is_begun or has_room or not wish.is_large)
            and now >= _rested_at(wish, reason, rests.get(wish.dataset, Rest()))
        ]
        if eligible:
            return min(eligible, key=_backfill_order if reason is Reason.BACKFILL else _queue_order)
    return None


def is_due(status: Status) -> bool:
    """Whether the day is to be fetched, or looked at again, without anyone asking."""
    today = calendar.day_of(status.now)
    if not status.wants_fetch:
        return False
    if status.day < today:  # one last look at what we hold, so that it settles
        return status.held is not None
    if status.demo and status.day <= today + DAY:
        return True
    return status.now >= status.dataset.publication.opens(status.day)


def _rested_at(wish: Wish, reason: Reason, rest: Rest) -> float:
    if wish.is_forced and not wish.is_begun:
        return 0
    if reason is Reason.BACKFILL and not wish.is_begun:
        return max(rest.until, rest.for_backfills_until)
    return rest.until


def _queue_order(wish: Wish) -> tuple[float, ...]:
    return (wish.ready_at + (_SMALL_FIRST if wish.is_large else 0),)


def _backfill_order(wish: Wish) -> tuple[float, ...]:
    return not wish.is_begun, -wish.precedence, wish.ready_at
