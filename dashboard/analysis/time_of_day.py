"""Which MTUs of two days stand for the same local time of day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from dashboard.market import calendar
from dashboard.market.calendar import QUARTER, Mtu


@dataclass(frozen=True)
class Pairing:
    """A quarter-hour of a day, with the start of the MTU that holds it there and on the other day."""

    quarter: Mtu
    start: datetime
    other: datetime | None  # None where the other day's clocks skipped this time


@lru_cache(maxsize=64)
def pairings(day: date, length: timedelta, other_day: date, other_length: timedelta) -> tuple[Pairing, ...]:
    """By quarter-hours, so that each weighs the same whatever the two days' MTU lengths.

    Both halves of a doubled hour meet an ordinary day's one; an ordinary day's meets the first half.
    """
    by_label: dict[str, datetime] = {}
    for quarter in calendar.mtus(other_day, QUARTER):
        by_label[quarter.label] = calendar.mtu_at(quarter.start, other_length).start
        by_label.setdefault(_clock(quarter), by_label[quarter.label])
    return tuple(
        Pairing(q, calendar.mtu_at(q.start, length).start, by_label.get(q.label, by_label.get(_clock(q))))
        for q in calendar.mtus(day, QUARTER)
    )


def caveats(paired: Sequence[Pairing], other_day: date) -> list[str]:
    """What a clock change did to these pairings."""
    day, remarks = paired[0].quarter.day, []
    clocks = {_clock(pairing.quarter) for pairing in paired}
    is_doubled = any(pairing.quarter.label != _clock(pairing.quarter) for pairing in paired)
    other_doubles = any(
        q.label != _clock(q) for q in calendar.mtus(other_day, QUARTER) if _clock(q) in clocks
    )
    if skipped := [pairing.quarter for pairing in paired if pairing.other is None]:
        remarks.append(f"{calendar.describe(skipped)} is not compared: the clocks skip it on {other_day}.")
    elif is_doubled and not other_doubles:
        remarks.append(
            f"Both halves of the doubled hour of {day} are compared with that hour of {other_day}."
        )
    elif other_doubles and not is_doubled:
        remarks.append(f"Of the doubled hour of {other_day}, the first half is compared.")
    return remarks


def _clock(quarter: Mtu) -> str:
    return quarter.label.rstrip("AB")
