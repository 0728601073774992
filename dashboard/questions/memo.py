"""Answers about whole days, kept until a file that they were computed from changes."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from datetime import date
from typing import Any, TypeVar

from cachetools import LRUCache

from dashboard.archive import sightings
from dashboard.archive.reader import Reader
from dashboard.market.calendar import Mtu
from dashboard.market.datasets import Dataset

T = TypeVar("T")

Tables = Iterable[tuple[Dataset, date]]

_ANSWERS_KEPT = 64
# Seconds: how long a page waits for the background, and how long it may have been since one asked.
_PATIENCE, _ABANDONED_AFTER = 0.15, 3.0


class UnderWay(Exception):
    """An answer is being computed in the background, and is `steps` along."""

    def __init__(self, steps: int) -> None:
        self.steps = steps


class _Answer:
    """The first viewer to ask computes it, while the others wait for it alone."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.found: list[Any] = []
        self.steps = 0
        self.asked_at = 0.0
        self.work: Future[Any] | None = None

    def computed(self, compute: Callable[..., T], *arguments: Any) -> T:
        with self.lock:
            if not self.found:
                self.steps, outer = 0, _computing.set(self)
                try:
                    self.found.append(compute(*arguments))
                finally:
                    _computing.reset(outer)
            return self.found[0]


_answers: LRUCache[Hashable, _Answer] = LRUCache(_ANSWERS_KEPT)
# Apart, so that stepping through a day cannot push out the answers about whole days.
_mtu_answers: LRUCache[Hashable, _Answer] = LRUCache(_ANSWERS_KEPT)
_computing: ContextVar[_Answer] = ContextVar("computing")
_guard = threading.Lock()
# One at a time, so that stepping through days cannot crowd out the other viewers.
_background = ThreadPoolExecutor(1, "answers")
_slow: dict[Hashable, ThreadPoolExecutor] = defaultdict(lambda: ThreadPoolExecutor(1, "slow-answers"))


def remembered(compute: Callable[..., T], reader: Reader, tables: Tables, *arguments: Hashable) -> T:
    """`compute(reader, *arguments)`, which reads no more than `tables`. Raises `Absent` if one is.

    The answer is shared between requests: keep it small, and do not change it.
    """
    return _answer_to(compute, reader, tables, arguments).computed(compute, reader, *arguments)


def remembered_in_background(
    compute: Callable[..., T], reader: Reader, tables: Tables, *arguments: Hashable, slow: bool = False
) -> T:
    """`remembered`, but raises `UnderWay` rather than keep a page waiting.

    A `slow` kind of answer may take a minute, and so has a queue of its own.
    """
    answer = _answer_to(compute, reader, tables, arguments)
    if answer.found:
        return answer.found[0]
    with _guard:
        answer.asked_at = time.monotonic()
        own_reader = Reader(reader.archive, wait=False)
        work = answer.work = answer.work or (_slow[compute] if slow else _background).submit(
            _if_wanted, answer, compute, own_reader, *arguments
        )
    if wait([work], _PATIENCE).done:
        answer.work = None
        work.result()  # raises a failure once, and the next to ask tries again
    if not answer.found:
        if seen := sightings.current():
            seen.is_unfinished = True
        raise UnderWay(answer.steps)
    return answer.found[0]


def remembered_for(
    compute: Callable[..., T], reader: Reader, tables: Tables, *arguments: Hashable, slow: bool = False
) -> T:
    """`remembered` for a reader that waits, and `remembered_in_background` for one that does not."""
    if reader.wait:
        return remembered(compute, reader, tables, *arguments)
    return remembered_in_background(compute, reader, tables, *arguments, slow=slow)


def count_step() -> None:
    """For a remembered computation to tell that it is one step further."""
    _computing.get().steps += 1


def _if_wanted(answer: _Answer, *computation: Any) -> None:
    if time.monotonic() - answer.asked_at < _ABANDONED_AFTER:
        answer.computed(*computation)


def _answer_to(compute: Hashable, reader: Reader, tables: Tables, arguments: Sequence[Hashable]) -> _Answer:
    statuses = [reader.status(*table) for table in tables]
    for status in statuses:
        reader.rely_on(status.dataset, status.day)
    versions = [(s.dataset.name, s.day, s.held and s.held.revision) for s in statuses]
    kept = _mtu_answers if any(isinstance(each, Mtu) for each in arguments) else _answers
    with _guard:
        return kept.setdefault((compute, reader.archive.store.folder, *versions, *arguments), _Answer())
