"""Prices as they are gathered from one service: by business day, with what spoils a day."""

import math
from collections import defaultdict
from datetime import date, datetime

import pyarrow as pa

from dashboard.market import calendar, tables
from dashboard.market.calendar import DAY, FIRST_DAY, Span
from dashboard.market.columns import TIME
from dashboard.market.datasets import PRICES

# Seconds that the answer for one day may take; history gets the full time-out.
_DAY_TIMEOUT = 30.0

# EUR/MWh by the MTU's start and the zone.
Quotes = dict[tuple[datetime, str], float]


class PricedDays:
    def __init__(self, span: Span) -> None:
        """`span` is whole days. Whatever lies outside it is left out."""
        self.span = span
        self.problems: dict[date, list[str]] = defaultdict(list)
        self._prices: dict[date, dict[str, dict[datetime, float]]] = defaultdict(lambda: defaultdict(dict))
        self._refused: set[tuple[date, str]] = set()

    def add(self, start: datetime, zone: str, price: float) -> None:
        """The same price twice is one price. With two that differ, neither can be trusted."""
        if start not in self.span:
            return
        day, cents = calendar.day_of(start), round(price, 2) + 0.0
        if not math.isfinite(price):
            self.refuse(day, zone, f"has a price that is no number at {calendar.stamp_label(start)}")
        elif calendar.mtu_at(start).start != start:
            self.refuse(day, zone, f"has a price at {calendar.stamp_label(start)}, where no MTU starts")
        elif self._prices[day][zone].setdefault(start, cents) != cents:
            self.refuse(day, zone, f"has two different prices at {calendar.stamp_label(start)}")

    def refuse(self, day: date, zone: str, problem: str) -> None:
        """Take none of the zone's prices on that day."""
        if (day, zone) not in self._refused:
            self._refused.add((day, zone))
            self.problems[day].append(f"{zone} {problem}")

    def fail(self, problem: str) -> None:
        """Something is missing on every day."""
        for day in self.span.days:
            self.problems[day].append(problem)

    def quotes(self, day: date) -> Quotes:
        zones = {
            zone: prices for zone, prices in self._prices[day].items() if (day, zone) not in self._refused
        }
        return {(start, zone): price for zone, prices in zones.items() for start, price in prices.items()}


def rows_of(by_source: dict[str, Quotes]) -> pa.Table:
    """A row per MTU and zone, from the first source that has it."""
    chosen = {
        key: (price, name) for name, quotes in reversed(by_source.items()) for key, price in quotes.items()
    }
    rows = [
        {TIME: start, "zone": zone, "price": price, "source": source}
        for (start, zone), (price, source) in sorted(chosen.items())
    ]
    return pa.Table.from_pylist(rows, tables.empty(PRICES).schema)


def with_its_month(day: date) -> Span:
    """History comes by the month. A day that may still change is often asked for, and so alone."""
    last_settled = calendar.today() - 2 * DAY
    if not FIRST_DAY <= day <= last_settled:
        return Span.of_days(day)
    first = day.replace(day=1)
    last = (first + 31 * DAY).replace(day=1) - DAY
    return Span.of_days(max(first, FIRST_DAY), min(last, last_settled))


def timeout_for(span: Span) -> float | None:
    return _DAY_TIMEOUT if len(span.days) == 1 else None
