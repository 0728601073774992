"""A dataset's rows from JAO, whole or not at all."""

import hashlib
from contextlib import suppress
from datetime import UTC, datetime

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market import tables
from dashboard.market.calendar import HOUR, Span
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import DOMAIN_BACKUP, Dataset
from dashboard.market.errors import BadInput, FetchFailed
from dashboard.market.headers import AS_OF_HEADER
from dashboard.sources.jao.pacing import Rank
from dashboard.sources.jao.transport import Transport
from dashboard.sources.source import Answer, Progress

# About 17 MB of JSON. Arrow's reader needs several times that while it parses.
PAGE_ROWS = 10_000
_ROUNDS = 3


class _Moved(Exception):
    """The pages of one query do not fit together: paging is not a snapshot."""


class JaoSource:
    def __init__(self, transport: Transport, page_rows: int = PAGE_ROWS) -> None:
        self._transport = transport
        self._page_rows = page_rows

    def fetch(
        self, dataset: Dataset, span: Span, *, urgent: bool = True, progress: Progress | None = None
    ) -> Answer:
        for _ in range(_ROUNDS):
            try:
                return self._fetch(dataset, span, _rank(dataset, span, urgent), progress)
            except _Moved as error:
                problem = error
        raise FetchFailed(f"JAO's pages did not fit together in {_ROUNDS} tries: {problem}")

    def fingerprint(self, dataset: Dataset, span: Span, *, urgent: bool = True) -> str:
        if not dataset.is_domain:
            return ""
        return self._probe(dataset, span, _rank(dataset, span, urgent))

    def _fetch(self, dataset: Dataset, span: Span, rank: Rank, progress: Progress | None) -> Answer:
        first, total, as_of = self._page(dataset, span, rank, 0, self._page_rows)
        pages, held, sign = [first], len(first), _fingerprint(dataset, first, total)
        while held < total:
            if progress:
                progress(held, total)
            page, total_now, _ = self._page(dataset, span, rank, held, self._page_rows)
            if total_now != total:
                raise _Moved(f"the total went from {total} to {total_now} rows")
            if not len(page):
                raise _Moved(f"they ended after {held} of {total} rows")
            pages.append(page)
            held += len(page)
        rows = tables.concat(pages)
        _check_whole(rows, total)
        # A day published again may keep its total, but its rows get new ids and stamps.
        if len(pages) > 1 and self._probe(dataset, span, rank) != sign:
            raise _Moved("the day was published again meanwhile")
        rows = tables.in_time_order(tables.within(rows, span))
        return Answer(rows, sign if dataset.is_domain else "", as_of)

    def _probe(self, dataset: Dataset, span: Span, rank: Rank) -> str:
        first, total, _ = self._page(dataset, span, rank, 0, 1)
        return _fingerprint(dataset, first, total)

    def _page(
        self, dataset: Dataset, span: Span, rank: Rank, skip: int, take: int
    ) -> tuple[pa.Table, int, datetime | None]:
        query: dict[str, str | int] = {"FromUtc": _utc(span.start), "ToUtc": _utc(span.end)}
        if dataset.paged:
            query |= {"Skip": skip, "Take": take}
        if dataset.is_domain:
            query["Filter"] = "{}"
        body = self._transport.get(f"data/{dataset.name}", query, rank)
        try:
            rows = (
                tables.conform(dataset, _timed(dataset, body.rows))
                if len(body.rows)
                else tables.empty(dataset)
            )
        except BadInput as error:
            raise FetchFailed(f"JAO's rows cannot be used: {error}") from None
        total = body.envelope.get("totalRowsWithFilter")
        if total is None and not (dataset.is_domain and len(rows)) and len(rows) != take:
            total = len(rows)
        if not isinstance(total, int):
            raise FetchFailed("JAO's answer does not say how many rows there are in all")
        as_of = body.envelope[AS_OF_HEADER]
        return rows, total, datetime.fromisoformat(as_of) if as_of else None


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


def _fingerprint(dataset: Dataset, rows: pa.Table, total: int) -> str:
    """The total and the first row; of that only what has the same type on a page of any size."""
    cells = (cell for row in rows.slice(0, 1).to_pylist() for cell in row.items())
    first = sorted(
        (name, value)
        for name, value in cells
        if dataset.column(name) and isinstance(value, int | float | str | datetime)
    )
    return hashlib.sha256(repr((total, first)).encode()).hexdigest()[:16]


def _utc(instant: datetime) -> str:
    return f"{instant.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.000Z"
