"""A fetch as steps of one request each, so that whoever runs it can do other things in between."""

import time
from collections.abc import Generator
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol, TypeVar, runtime_checkable

import pyarrow as pa

from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import FetchFailed
from dashboard.sources.source import Answer, Progress

T = TypeVar("T")


@dataclass(frozen=True)
class Pause:
    """Comes before each request."""

    seconds: float = 0
    failure: FetchFailed | None = None  # of the request before


Steps = Generator[Pause, None, T]


def finish(steps: Steps[T]) -> T:
    """Take all the steps now."""
    while True:
        try:
            time.sleep(next(steps).seconds)
        except StopIteration as end:
            return end.value


@dataclass(frozen=True)
class Sample:
    """A little of a domain, to tell whether it is still what was read."""

    total: int
    rows: pa.Table
    fingerprint: str  # as in the `Answer` for the same span
    stamp: datetime | None = None  # the envelope's time of change
    announced_at: datetime | None = None  # the monitoring's
    as_of: datetime | None = None
    confirmed_at: datetime | None = None


@runtime_checkable
class Stepwise(Protocol):
    """A source that can be asked for any window of a day, and for samples."""

    @property
    def interval(self) -> float:
        """Seconds between two requests."""

    def reading(
        self, dataset: Dataset, span: Span, *, urgent: bool, retries: int, progress: Progress | None = None
    ) -> Steps[Answer]:
        """`retries` is how often a first request that meets a server's fault is sent again."""

    def sampling(
        self, dataset: Dataset, span: Span, *, urgent: bool, retries: int, cnec: str = ""
    ) -> Steps[Sample]:
        """The total and the first row; with `cnec` also that constraint's rows, and the monitoring."""
