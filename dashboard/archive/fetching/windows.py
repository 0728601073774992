"""A window of a day from JAO: in one piece if it can be had so, else split down to single MTUs."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby

import pyarrow.compute as pc

from dashboard.archive.fetching.previews import Previews
from dashboard.market import calendar, tables
from dashboard.market.calendar import HOUR, Mtu, Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import FetchFailed, Passing, Throttled, Unreachable
from dashboard.sources.source import Answer, Progress
from dashboard.sources.steps import Pause, Steps, Stepwise

_SIZES = (6 * HOUR, HOUR)  # and then MTUs
_BEFORE_SMALLER = 2  # request intervals
_REUSED_FOR = timedelta(minutes=30)
_ROUNDS = 3


def may_be_its_size(failure: FetchFailed) -> bool:
    return isinstance(failure, Passing) and not isinstance(failure, Unreachable | Throttled)


def pause_before_smaller(source: Stepwise, failure: FetchFailed) -> Pause:
    return Pause(_BEFORE_SMALLER * source.interval, failure)


@dataclass(frozen=True)
class Window:
    source: Stepwise
    previews: Previews
    dataset: Dataset
    span: Span  # whole MTUs of one day
    urgent: bool
    progress: Progress | None = None

    def reading(self, *, has_failed: bool = False) -> Steps[Answer]:
        """One MTU tells a table that is down from a window that is too large, and costs JAO little."""
        if len(_mtus(self.span)) == 1:
            return (yield from self._read(self.span, retries=1))
        if has_failed:
            yield from self._read(self._first_lacking(), retries=0)
        try:
            return (yield from self._read(self.span, retries=0 if has_failed else 1, progress=self.progress))
        except FetchFailed as failure:
            if not may_be_its_size(failure):
                raise
            yield pause_before_smaller(self.source, failure)
        if not has_failed:
            yield from self._read(self._first_lacking(), retries=1)
        return (yield from self._in_pieces())

    def _in_pieces(self) -> Steps[Answer]:
        for _ in range(_ROUNDS):
            pieces: dict[Span, Answer] = {}
            for window in _split(self.span):
                yield from self._cover(window, pieces)
            if (yield from self._are_of_one_publication(pieces)):
                return _joined(list(pieces.values()))
            self.previews.clear(self.dataset, self.span.days[0])
        raise FetchFailed(
            f"JAO gives it only in pieces, and changed them meanwhile in each of {_ROUNDS} tries"
        )

    def _cover(self, window: Span, pieces: dict[Span, Answer]) -> Steps[None]:
        mtus = _mtus(window)
        try:
            answer = self._kept(window)
            if answer is None:
                answer = yield from self._read(window, retries=1 if len(mtus) == 1 else 0)
                self.previews.put(self.dataset, window, answer)
        except FetchFailed as failure:
            if not may_be_its_size(failure):
                raise
            if len(mtus) == 1:
                failure.args = (f"{failure}, even for {mtus[0].interval} alone",)
                raise
            yield pause_before_smaller(self.source, failure)
            for smaller in _split(window):
                yield from self._cover(smaller, pieces)
            return
        pieces[window] = answer
        if self.progress:
            rows = sum(len(piece.rows) for piece in pieces.values())
            self.progress(rows, round(rows * self.span.hours / sum(span.hours for span in pieces)))

    def _are_of_one_publication(self, pieces: dict[Span, Answer]) -> Steps[bool]:
        """They are if each is still the same now that the last has come."""
        for window, piece in pieces.items():
            if self.dataset.is_domain:
                sample = yield from self.source.sampling(self.dataset, window, urgent=self.urgent, retries=2)
                is_same = sample.fingerprint == piece.fingerprint
            else:
                is_same = (yield from self._read(window, retries=2)).rows.equals(piece.rows)
            if not is_same:
                return False
        return True

    def _read(self, window: Span, *, retries: int, progress: Progress | None = None) -> Steps[Answer]:
        return self.source.reading(
            self.dataset, window, urgent=self.urgent, retries=retries, progress=progress
        )

    def _kept(self, window: Span) -> Answer | None:
        """From a try that failed further on."""
        for piece in self.previews.pieces(self.dataset, window.days[0]):
            if piece.span == window and calendar.now() - piece.read_at < _REUSED_FOR:
                return piece.answer()
        return None

    def _first_lacking(self) -> Mtu:
        """Where the last try stopped, so that a day with one bad MTU is not read up to it again and again."""
        pieces, mtus = self.previews.pieces(self.dataset, self.span.days[0]), _mtus(self.span)
        return next((mtu for mtu in mtus if not any(mtu.start in piece.span for piece in pieces)), mtus[0])


def _mtus(span: Span) -> list[Mtu]:
    return [mtu for mtu in calendar.mtus(span.days[0]) if mtu.start in span]


def _split(span: Span) -> list[Span]:
    mtus, midnight = _mtus(span), calendar.at(span.days[0])
    for size in _SIZES:
        runs = [list(run) for _, run in groupby(mtus, lambda mtu: (mtu.start - midnight) // size)]  # noqa: B023
        if len(runs) > 1:
            return [Span(run[0].start, run[-1].end) for run in runs]
    return [Span(mtu.start, mtu.end) for mtu in mtus]


def _joined(pieces: list[Answer]) -> Answer:
    # An empty piece has every column that we know, not those that JAO sent.
    rows = tables.concat([piece.rows for piece in pieces if len(piece.rows)] or [pieces[0].rows])
    if "id" in rows.column_names and pc.count_distinct(rows["id"]) != pc.count(rows["id"]):
        raise FetchFailed("JAO gives it only in pieces, and some rows came in two of them")
    return Answer(
        rows=rows,
        as_of=min(filter(None, (piece.as_of for piece in pieces)), default=None),
        published_at=max(filter(None, (piece.published_at for piece in pieces)), default=None),
    )
