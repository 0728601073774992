"""A window of a dataset's rows from JAO, whole or not at all; and samples of one."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

import orjson
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market import tables
from dashboard.market.calendar import HOUR, Span
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import DOMAIN_BACKUP, Dataset
from dashboard.market.errors import BadInput, FetchFailed
from dashboard.market.headers import AS_OF_HEADER, CONFIRMED_HEADER
from dashboard.sources.jao.answers import Body, stamp_in
from dashboard.sources.jao.monitoring import Monitoring
from dashboard.sources.jao.pacing import Rank
from dashboard.sources.jao.transport import ALL_RETRIES, OPTIONAL_TIMEOUT, Transport, window
from dashboard.sources.source import Answer, Progress
from dashboard.sources.steps import Sample, Steps, finish

# About 17 MB of JSON. Arrow's reader needs several times that while it parses.
PAGE_ROWS = 10_000
_SAMPLE_ROWS = 200  # one constraint in every MTU, doubled as in a spanning backup
_ROUNDS = 3


class _Moved(Exception):
    """The pages of one query do not fit together: paging is not a snapshot."""


@dataclass(frozen=True)
class _Page:
    rows: pa.Table
    total: int
    stamp: datetime | None  # the envelope's
    as_of: datetime | None
    confirmed_at: datetime | None


class JaoSource:
    def __init__(self, transport: Transport, page_rows: int = PAGE_ROWS) -> None:
        self._transport = transport
        self._page_rows = page_rows
        self._monitoring = Monitoring(transport)

    @property
    def interval(self) -> float:
        return self._transport.pacer.interval

    def fetch(
        self, dataset: Dataset, span: Span, *, urgent: bool = True, progress: Progress | None = None
    ) -> Answer:
        return finish(self.reading(dataset, span, urgent=urgent, retries=ALL_RETRIES, progress=progress))

    def fingerprint(self, dataset: Dataset, span: Span, *, urgent: bool = True) -> str:
        if not dataset.is_domain:
            return ""
        return finish(self.sampling(dataset, span, urgent=urgent, retries=ALL_RETRIES)).fingerprint

    def reading(
        self, dataset: Dataset, span: Span, *, urgent: bool, retries: int, progress: Progress | None = None
    ) -> Steps[Answer]:
        for _ in range(_ROUNDS):
            try:
                return (
                    yield from self._reading(dataset, span, _rank(dataset, span, urgent), retries, progress)
                )
            except _Moved as error:
                problem = error
        raise FetchFailed(f"JAO's pages did not fit together in {_ROUNDS} tries: {problem}")

    def sampling(
        self, dataset: Dataset, span: Span, *, urgent: bool, retries: int, cnec: str = ""
    ) -> Steps[Sample]:
        rank = _rank(dataset, span, urgent)
        first = yield from self._page(dataset, span, rank, take=1, retries=retries)
        parts, announced_at = [first.rows], None
        if cnec and first.total:
            # The first row has shown that JAO answers, so these two can be done without.
            with suppress(FetchFailed):
                named = yield from self._page(dataset, span, rank, take=_SAMPLE_ROWS, retries=0, cnec=cnec)
                parts.append(named.rows)
            announced_at = yield from self._monitoring.stamp(dataset, span.days[0], rank)
        return Sample(
            total=first.total,
            rows=tables.concat(parts),
            fingerprint=_fingerprint(dataset, first),
            stamp=first.stamp,
            announced_at=announced_at,
            as_of=first.as_of,
            confirmed_at=first.confirmed_at,
        )

    def _reading(
        self, dataset: Dataset, span: Span, rank: Rank, retries: int, progress: Progress | None
    ) -> Steps[Answer]:
        first = yield from self._page(dataset, span, rank, take=self._page_rows, retries=retries)
        pages, held, total, sign = [first], len(first.rows), first.total, _fingerprint(dataset, first)
        while held < total:
            if progress:
                progress(held, total)
            page = yield from self._page(dataset, span, rank, skip=held, take=self._page_rows)
            if page.total != total:
                raise _Moved(f"the total went from {total} to {page.total} rows")
            if not len(page.rows):
                raise _Moved(f"they ended after {held} of {total} rows")
            pages.append(page)
            held += len(page.rows)
        rows = tables.concat(page.rows for page in pages)
        _check_whole(rows, total)
        # A day published again may keep its total, but its rows get new ids and stamps.
        if len(pages) > 1 and sign != _fingerprint(
            dataset, (yield from self._page(dataset, span, rank, take=1))
        ):
            raise _Moved("the day was published again meanwhile")
        return Answer(
            rows=tables.in_time_order(tables.within(rows, span)),
            fingerprint=sign if dataset.is_domain else "",
            as_of=first.as_of,
            confirmed_at=first.confirmed_at,
            published_at=max((page.stamp for page in pages if page.stamp and len(page.rows)), default=None),
        )

    def _page(
        self,
        dataset: Dataset,
        span: Span,
        rank: Rank,
        *,
        take: int,
        skip: int = 0,
        retries: int = ALL_RETRIES,
        cnec: str = "",
    ) -> Steps[_Page]:
        # Unpaged tables tolerate Skip and Take, and of some it is not known which kind they are.
        query = window(span) | {"Skip": skip, "Take": take}
        if dataset.is_domain:
            query["Filter"] = orjson.dumps({"cnecName": cnec} if cnec else {}).decode()
        timeout = OPTIONAL_TIMEOUT if cnec else None
        body = yield from self._transport.getting(
            f"data/{dataset.name}", query, rank, retries=retries, timeout=timeout
        )
        return _page_of(dataset, body, take)


def _page_of(dataset: Dataset, body: Body, take: int) -> _Page:
    try:
        rows = (
            tables.conform(dataset, _timed(dataset, body.rows)) if len(body.rows) else tables.empty(dataset)
        )
    except BadInput as error:
        raise FetchFailed(f"JAO's rows cannot be used: {error}") from None
    total = body.envelope.get("totalRowsWithFilter")
    if total is None and not (dataset.is_domain and len(rows)) and len(rows) != take:
        total = len(rows)
    if not isinstance(total, int):
        raise FetchFailed("JAO's answer does not say how many rows there are in all")
    times = (stamp_in(body.envelope.get(name)) for name in (MODIFIED, AS_OF_HEADER, CONFIRMED_HEADER))
    return _Page(rows, total, *times)


def _rank(dataset: Dataset, span: Span, urgent: bool) -> Rank:
    if not urgent:
        return Rank.BACKGROUND
    return Rank.DAY if dataset.is_domain and span.end - span.start > HOUR else Rank.GLANCE


def _timed(dataset: Dataset, rows: pa.Table) -> pa.Table:
    """The backup table's field names are unknown, so its MTU may come under another name."""
    if dataset is DOMAIN_BACKUP and TIME not in rows.column_names:
        for name in rows.column_names:
            with suppress(BadInput):
                if name != MODIFIED:
                    return rows.append_column(
                        TIME, tables.conform(dataset, pa.table({TIME: rows[name]}))[TIME]
                    )
    return rows


def _check_whole(rows: pa.Table, total: int) -> None:
    if len(rows) != total:
        raise _Moved(f"they hold {len(rows)} rows, not {total}")
    if "id" in rows.column_names:
        ids = rows["id"].drop_null()
        if len(pc.unique(ids)) != len(ids):
            raise _Moved("some rows came twice")


def _fingerprint(dataset: Dataset, page: _Page) -> str:
    """The total and the first row; of that only what has the same type on a page of any size."""
    cells = (cell for row in page.rows.slice(0, 1).to_pylist() for cell in row.items())
    first = sorted(
        (name, value)
        for name, value in cells
        if dataset.column(name) and isinstance(value, int | float | str | datetime)
    )
    return hashlib.sha256(repr((page.total, first)).encode()).hexdigest()[:16]
