"""What the archive needs from a place that rows are fetched from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Protocol

import pyarrow as pa

from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset

# Rows so far, and rows in all.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Answer:
    rows: pa.Table  # conformed and in time order; none means "not published"
    fingerprint: str = ""
    as_of: datetime | None = None  # from a source that is itself a copy: when it last heard from JAO
    published_at: datetime | None = None  # where the answer says so, apart from its rows
    # Whole days that came along, from a source whose history is best had in bulk.
    other_days: Mapping[date, pa.Table] = field(default_factory=dict)
    problem: str = ""  # these rows are good, but a part of the source failed
    confirmed_at: datetime | None = None  # later than `as_of` where a copy has yet to settle the day


class Source(Protocol):
    def fetch(
        self, dataset: Dataset, span: Span, *, urgent: bool = True, progress: Progress | None = None
    ) -> Answer:
        """Every row in `span`, which lies within one business day; or `FetchFailed`."""

    def fingerprint(self, dataset: Dataset, span: Span, *, urgent: bool = True) -> str:
        """A cheap sign of whether `fetch` would give what it gave before; empty if there is none."""
        return ""
