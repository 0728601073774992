"""Several price services as one source. One that fails costs only its own prices, and says so."""

import itertools
import logging
import threading
from collections.abc import Sequence
from datetime import date
from typing import Protocol

from cachetools import TTLCache

from dashboard.market import tables
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import FetchFailed, Passing
from dashboard.sources.http import Connection
from dashboard.sources.prices.days import PricedDays, Quotes, rows_of
from dashboard.sources.source import Answer, Progress, Source

log = logging.getLogger("nordflow.fetch")

_SPARE_DAYS, _SPARE_SECONDS = 1024, 3600


class Service(Protocol):
    name: str
    zones: tuple[str, ...]
    connection: Connection

    def span_for(self, day: date) -> Span:
        """The whole days that are best asked for together with this one."""

    def read(self, span: Span) -> PricedDays:
        """Or `FetchFailed`."""


class CombinedPrices(Source):
    def __init__(self, services: Sequence[Service]) -> None:
        """Where several have a price, the first one's is kept."""
        self._services = services
        # History that one service has sent and another has yet to. Asking again can take minutes.
        self._spare: TTLCache[tuple[str, date], Quotes] = TTLCache(_SPARE_DAYS, _SPARE_SECONDS)
        self._guard = threading.Lock()

    def fetch(
        self, dataset: Dataset, span: Span, *, urgent: bool = True, progress: Progress | None = None
    ) -> Answer:
        day = span.days[0]
        found: dict[str, Quotes] = {}
        failures: list[FetchFailed] = []
        with self._guard:
            for service in self._services:
                try:
                    found[service.name], problems = self._quotes(service, day)
                    failures += [Passing(f"{service.name}: {problem}") for problem in problems]
                except FetchFailed as failure:
                    failures.append(failure)
            whole = self._hand_over()
        problem = "; ".join(map(str, failures))
        if failures and not any(found.values()):
            # An empty answer would pass for "not published".
            raise failures[0] if len(failures) == 1 else Passing(problem)
        _log_differences(day, list(found.values()))
        others = {other: rows_of(quotes) for other, quotes in whole.items() if other != day}
        return Answer(
            rows=tables.within(rows_of(found), span),
            other_days={other: rows for other, rows in others.items() if len(rows)},
            problem=problem,
        )

    def _quotes(self, service: Service, day: date) -> tuple[Quotes, list[str]]:
        if spare := self._spare.get((service.name, day)):
            return spare, []
        days = service.read(service.span_for(day))
        if len(days.span.days) > 1:
            sound = [other for other in days.span.days if not days.problems[other]]
            self._spare.update({(service.name, other): days.quotes(other) for other in sound})
        return days.quotes(day), days.problems[day]

    def _hand_over(self) -> dict[date, dict[str, Quotes]]:
        """The spare days that every service has answered for. Asked for again, they are fetched again."""
        spare, names = dict(self._spare.items()), [service.name for service in self._services]
        whole = sorted({day for _, day in spare if all((name, day) in spare for name in names)})
        for key in itertools.product(names, whole):
            self._spare.pop(key, None)
        return {day: {name: spare[name, day] for name in names} for day in whole}


def _log_differences(day: date, found: Sequence[Quotes]) -> None:
    for first, other in itertools.combinations(found, 2):
        if zones := {key[1] for key in first.keys() & other.keys() if abs(first[key] - other[key]) > 0.015}:
            log.warning(
                "prices %s: the sources differ for %s; the first is kept", day, ", ".join(sorted(zones))
            )
