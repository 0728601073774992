"""What the questions about a period have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import nan
from typing import Any

import pandas as pd

from dashboard.archive.periods.coverage import Coverage, runs
from dashboard.archive.periods.period import Period
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.columns import Column, domain_column
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import BadInput, NotPublished
from dashboard.market.numbers import counted
from dashboard.market.zones import REAL_ZONES
from dashboard.questions.query import Query
from dashboard.questions.question import Finding
from dashboard.questions.results import no_result

DEFAULT_DAYS = 30
LONGEST_PERIOD = 1096  # days: the three years that the report on structural congestions looks back on
BOUNDS = ("from", "to")
OTHER_BOUNDS = ("start", "end")  # where `from` and `to` are zones
PARAMETERS = (*BOUNDS, "partial")

NAME = domain_column("cnecName", "Constraint")
MRID = domain_column("mrId")
TSO = domain_column("tso")
ZONES = Column(
    "zones", "Zones", help="The border or link, the way in which it limits flow; or the zone that it lies in"
)
START = Column("start", "From", "time", help="The start of the first MTU, in market time")
END = Column("end", "To", "time", help="The end of the last MTU, in market time")


@dataclass(frozen=True, kw_only=True)
class PeriodFinding(Finding):
    coverage: Coverage
    remarks: Sequence[str] = ()  # of the notes, those that a page does not say in another way
    lacks: Sequence[str] = ()  # of the notes, those on what the answer does not cover
    details: dict[str, pd.DataFrame] = field(default_factory=dict)  # further tables for the page


def found(
    coverage: Coverage,
    headline: str,
    table: pd.DataFrame,
    columns: Sequence[Column],
    *,
    remarks: Sequence[str] = (),
    lacking: Sequence[str] = (),
    method: Sequence[str] = (),
    facts: dict[str, Any] | None = None,
    named: Sequence[tuple[str | None, str]] = (),
    **details: pd.DataFrame,
) -> PeriodFinding:
    """A finding that states its coverage. `lacking` are remarks on what the days held do not give."""
    remarks, lacks = [*remarks, *lacking], [*coverage.notes, *lacking]
    notes = [*coverage.notes, *remarks, *method]
    stated = {"coverage": coverage.facts | {"complete": not lacks}, **(facts or {})}
    return PeriodFinding(
        headline,
        table,
        columns,
        notes,
        stated,
        named,
        coverage=coverage,
        remarks=remarks,
        lacks=lacks,
        details=details,
    )


def span_of(query: Query, bounds: tuple[str, str] = BOUNDS) -> Span:
    """The whole days between `bounds`, both included; by default the 30 that end with `date`."""
    for name in bounds:
        query.date(name, calendar.FIRST_DAY)
    first, last = bounds
    named = (
        query if bounds == BOUNDS else query.changed(**{"from": query.text(first), "to": query.text(last)})
    )
    try:
        return named.period(DEFAULT_DAYS, LONGEST_PERIOD)
    except BadInput as error:  # the fault of a parameter that was given
        raise BadInput(last if last in query else first, error.problem) from None


def has_period(query: Query, bounds: tuple[str, str] = BOUNDS) -> bool:
    return any(name in query for name in bounds)


def check_published(coverage: Coverage, query: Query) -> None:
    """A route gives the whole of a range that was asked for or nothing, unless `partial` allows less."""
    given = (query.text(name).strip().upper() for name in (*BOUNDS, *OTHER_BOUNDS) if name in query)
    if coverage.unpublished and any(text not in REAL_ZONES for text in given) and not query.flag("partial"):
        lacking = f"{coverage.need.datasets[0].title} is not published for {runs(coverage.unpublished)}"
        raise NotPublished(f"{lacking}. Choose another range, or add partial=true for the days held.")


def unpriced(period: Period) -> list[str]:
    """Notes on the days of which only the domain is held, and on MTUs without a market result."""
    days = [day for day, used in period.tables.items() if all(s.dataset is not SHADOW_PRICES for s in used)]
    notes = [f"No market result is held for {runs(days)}, so no flow or shadow price."] if days else []
    if len(lacking := period.uncleared()):
        when = f"{counted(len(lacking), 'MTU')} of {runs(set(lacking['day']))}"
        notes.append(no_result(when))
    return notes


def over_days(coverage: Coverage, days: int) -> str:
    """How a headline begins that rests on so many of the period's days."""
    whole = len(coverage.span.days)
    return f"Over {coverage.dates}" if days == whole else f"Over {days} of the {whole} days {coverage.dates}"


def mean_over_time(rows: pd.DataFrame, name: str) -> float:
    """Of the figures that are known, weighted by `hours`."""
    return (rows[name] * rows["hours"]).sum() / (rows["hours"][rows[name].notna()].sum() or nan)


def hours_column(name: str, title: str, about: str) -> Column:
    """With two decimals, for quarter-hours."""
    return Column(name, title, "price", "h", about)


def share_column(name: str, title: str, about: str) -> Column:
    return Column(name, title, "share", "ratio", about)
