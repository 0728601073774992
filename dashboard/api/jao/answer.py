"""A data endpoint's answer: JAO's envelope around the rows, and how far they can be trusted."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import orjson
import pyarrow as pa

from dashboard.api.jao import spelling
from dashboard.api.jao.parameters import Parameters
from dashboard.api.jao.row_filter import RowFilter
from dashboard.api.jao.selection import Moved, Selection
from dashboard.archive.download import max_days
from dashboard.archive.reader import Reader
from dashboard.archive.status import STALE, Status
from dashboard.market.datasets import Dataset

# An answer up to this size is read before its first byte, so that any failure has a status code.
_READ_AHEAD_ROWS = 20_000
_SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Answer:
    envelope: dict[str, Any]  # with an empty `data` where the rows belong
    rows: Iterable[pa.Table]
    count: int
    warnings: list[str]
    as_of: datetime | None
    confirmed_at: datetime | None = None

    def pieces(self) -> Iterator[bytes]:
        """If reading fails on the way, the JSON is left open, so that nobody takes it for whole."""
        head, tail = orjson.dumps(self.envelope).split(b'"data":[]')
        yield head + b'"data":['
        for n, rows in enumerate(self.rows):
            yield (b"," if n else b"") + spelling.records(rows)
        yield b"]" + tail


def answer(reader: Reader, dataset: Dataset, parameters: Parameters, shown: int | None = None) -> Answer:
    """With `shown`, only so many of the answer's rows are read."""
    try:
        return _answer(reader, dataset, parameters, shown)
    except Moved:
        reader.seen.clear()
        return _answer(reader, dataset, parameters, shown)


def verdict(messages: list[str], demo: bool) -> dict[str, Any]:
    """The keys that every envelope has besides `data`."""
    return {"rejected": False, "messages": messages or None} | ({"demo": True} if demo else {})


def _answer(reader: Reader, dataset: Dataset, parameters: Parameters, shown: int | None) -> Answer:
    span = parameters.span(max_days(dataset))
    paging = parameters if dataset.paged else Parameters({})
    skip, take, wanted = paging.skip, paging.take, RowFilter(paging.text("Filter"))
    selection = Selection(reader, dataset, span, wanted)
    count = len(range(selection.matching)[skip:][:take])
    rows = selection.rows(skip, min(count, shown or count))
    closing = verdict(selection.warnings, reader.archive.demo)
    return Answer(
        {**_paging(selection, skip, take), **closing, "data": []}
        if dataset.paged
        else {"data": [], **closing},
        list(rows) if shown or count <= _READ_AHEAD_ROWS else rows,
        count,
        [*([] if selection.has_rows else selection.absences), *selection.warnings],
        min(filter(None, map(_vouched_until, selection.statuses)), default=None),
        min(filter(None, map(_confirmed_at, selection.statuses)), default=None),
    )


def _paging(selection: Selection, skip: int, take: int | None) -> dict[str, Any]:
    changed = max((held.published_at or held.fetched_at for held in selection.held.values()), default=None)
    return {
        "lastModifiedOn": changed and spelling.stamp(changed),
        "totalRowsWithFilter": selection.matching,
        "totalRows": selection.total,
        "skip": skip,
        "take": take or 0,
        "appliedFilter": selection.wanted.applied,
    }


def _confirmed_at(status: Status) -> datetime | None:
    """When the day was last known to be JAO's; for one in doubt, early enough to be stale downstream."""
    if not (status.held and status.confirmed_at):
        return status.attempt.checked_at
    is_part = status.held.origin == "imported" and (status.incomplete() or status.dataset.is_sparse)
    if not status.settled and (status.stale or is_part):
        return min(status.confirmed_at, status.now - STALE - _SECOND)
    return status.confirmed_at


def _vouched_until(status: Status) -> datetime | None:
    """The same, and early enough that a day does not settle downstream before it has here."""
    confirmed_at = _confirmed_at(status)
    if confirmed_at and status.held and not status.settled:
        return min(confirmed_at, status.dataset.publication.settles(status.day) - _SECOND)
    return confirmed_at
