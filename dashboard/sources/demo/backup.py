"""The hours whose calculation is taken to have failed, and what stands in for them."""

from dataclasses import dataclass
from datetime import date, datetime

from dashboard.market import calendar
from dashboard.market.calendar import DAY, HOUR, Mtu
from dashboard.sources.demo.chance import generator

# Each cycle has one day of each kind, so any 30 days show both kinds and both styles of name.
_CYCLE = 10
_SUFFIXES = (" [MTU{:02d}] [{}]", "_MTU{:02d}_{}")


@dataclass(frozen=True)
class Backup:
    mtu: Mtu
    references: tuple[Mtu, ...]  # the two that are spanned, or the one that is copied
    suffix: str = ""  # for a spanning row's name; takes the reference's number and the mRID

    @property
    def is_spanning(self) -> bool:
        return len(self.references) == 2


def hour_of(mtu: Mtu) -> datetime:
    return mtu.start.replace(minute=0)


def backups(day: date) -> list[Backup]:
    """The day's MTUs on a backup domain, in time order. Nothing is solved to tell."""
    cycle, place = divmod(day.toordinal(), _CYCLE)
    # The kinds keep a day apart, so that a copy is never made of a backup.
    spanning_day, copying_day, clock, hours = generator("backup", cycle).integers(
        (0, 6, 1, 1), (5, 10, 20, 4)
    )
    start = calendar.at(day) + int(clock) * HOUR
    if place == spanning_day:
        neighbours = (calendar.mtu_at(start).step(-1), calendar.mtu_at(start + HOUR))
        failed = [mtu for mtu in calendar.mtus(day) if hour_of(mtu) == start]
        return [Backup(mtu, neighbours, _SUFFIXES[cycle % 2]) for mtu in failed]
    if place == copying_day and day > calendar.FIRST_DAY:
        failed = [mtu for mtu in calendar.mtus(day) if start <= mtu.start < start + int(hours) * HOUR]
        return [Backup(mtu, (calendar.mtu_at(mtu.start - DAY),)) for mtu in failed]
    return []
