"""Which days of a period an answer rests on, and why not on the others."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.calendar import DAY, Span
from dashboard.market.datasets import (
    DOMAIN_BACKUP,
    FINAL_DOMAIN,
    MAX_BORDER_FLOW,
    MAX_EXCHANGES,
    PRICES,
    SHADOW_PRICES,
    VALIDATION_REDUCTIONS,
    Dataset,
)
from dashboard.market.numbers import counted


@dataclass(frozen=True)
class Need:
    """What an answer needs of each day: one of `datasets`, with `columns`."""

    name: str
    datasets: tuple[Dataset, ...]
    columns: tuple[str, ...] = ()
    prefers_first: bool = False  # the first is fetched even where another is held


RESULTS = Need("results", (SHADOW_PRICES,), ("shadowPrice", "ram"))
HISTORY = Need("history", (SHADOW_PRICES, FINAL_DOMAIN), prefers_first=True)
DOMAINS = Need("domains", (FINAL_DOMAIN, SHADOW_PRICES))
MARGINS = Need("margins", DOMAINS.datasets, ("fmax", "ram", "aac"))
RELIABILITY = Need("reliability", DOMAINS.datasets, ("fmax", "frm"))
ADJUSTMENTS = Need("adjustments", (VALIDATION_REDUCTIONS,))
BORDER_FLOWS = Need("maxbflow", (MAX_BORDER_FLOW,))
EXCHANGES = Need("maxbex", (MAX_EXCHANGES,))
BACKUPS = Need("backups", (DOMAIN_BACKUP,))
PUBLISHED_PRICES = Need("prices", (PRICES,))
NEEDS = {
    need.name: need
    for need in (
        RESULTS,
        HISTORY,
        DOMAINS,
        MARGINS,
        RELIABILITY,
        ADJUSTMENTS,
        BORDER_FLOWS,
        EXCHANGES,
        BACKUPS,
        PUBLISHED_PRICES,
    )
}


@dataclass(frozen=True)
class Coverage:
    need: Need
    span: Span
    held: dict[date, Status] = field(default_factory=dict)  # the fullest table of each day
    missing: dict[date, str] = field(default_factory=dict)  # with the cause, if more than "never fetched"
    unpublished: list[date] = field(default_factory=list)  # not out yet, or before the first day
    fetchable: list[Status] = field(default_factory=list)
    fetching: list[date] = field(default_factory=list)

    @property
    def dates(self) -> str:
        first, last = calendar.day_of(self.span.start), calendar.day_of(self.span.end) - DAY
        return str(first) if first == last else f"{first} to {last}"

    @property
    def incomplete(self) -> list[date]:
        return [day for day, status in self.held.items() if status.incomplete()]

    @property
    def is_whole(self) -> bool:
        return not self.lacks

    @property
    def hours(self) -> float:
        """Of the MTUs held."""
        return sum(map(held_hours, self.held.values()))

    @property
    def tally(self) -> str:
        return f"{len(self.held):,} of {counted(len(self.span.days), 'day')} held"

    @property
    def lacks(self) -> list[str]:
        kinds = {
            "missing": list(self.missing),
            "incomplete": self.incomplete,
            "imported, perhaps in part": [day for day, status in self.held.items() if status.may_be_partial],
            "not published": self.unpublished,
        }
        return [f"{kind}: {runs(days)}" for kind, days in kinds.items() if days]

    @property
    def notes(self) -> list[str]:
        title = self.need.datasets[0].title
        return [] if self.is_whole else [f"{title}: {'; '.join([self.tally, *self.lacks])}."]

    @property
    def facts(self) -> dict[str, Any]:
        days = self.span.days
        return {
            "from": days[0],
            "to": days[-1],
            "days": len(days),
            "held": len(self.held),
            "hours": self.hours,
            "complete": self.is_whole,
            "missing": list(self.missing),
            "incomplete": self.incomplete,
            "unpublished": self.unpublished,
        }


def held_hours(status: Status) -> float:
    return Span.of_days(status.day).hours - sum(gap.hours for gap in status.gaps)


def runs(days: Iterable[date], most: int = 3) -> str:
    """`2026-03-01 to 2026-03-04, 2026-03-10`."""
    found: list[list[date]] = []
    for day in sorted(days):
        if found and found[-1][-1] + DAY == day:
            found[-1].append(day)
        else:
            found.append([day])
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in found[:most]]
    rest = sum(map(len, found[most:]))
    return ", ".join(texts) + (f" and {counted(rest, 'more day')}" if rest else "")
