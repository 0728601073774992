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
from dashboard.market.errors import Unavailable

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
        self.awaited_until = 0.0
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

    def awaited(self, seconds: float, queue: ThreadPoolExecutor, *computation: Any) -> bool:
        """Whether it is found within that time. A failure is raised once, and the next to ask tries again."""
        with _guard:
            self.awaited_until = max(self.awaited_until, time.monotonic() + seconds)
            if not self.work or (self.work.done() and not self.work.exception()):  # or it was abandoned
                self.work = queue.submit(self._if_awaited, *computation)
            work = self.work
        if wait([work], min(seconds, threading.TIMEOUT_MAX)).done:
            self.work = None
            work.result()
        return bool(self.found)

    def _if_awaited(self, *computation: Any) -> None:
        if time.monotonic() - self.awaited_until < _ABANDONED_AFTER:
            self.computed(*computation)


_answers: LRUCache[Hashable, _Answer] = LRUCache(_ANSWERS_KEPT)
# Apart, so that stepping through a day cannot push out the answers about whole days.
_mtu_answers: LRUCache[Hashable, _Answer] = LRUCache(_ANSWERS_KEPT)
_computing: ContextVar[_Answer] = ContextVar("computing")
_guard = threading.Lock()
# One at a time, so that stepping through days cannot crowd out the other viewers.
_background = ThreadPoolExecutor(1, "answers")
# One for each kind of answer that is slow or that a route asks for, so that these hold up no other.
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
    if answer.found or answer.awaited(
        _PATIENCE, _queue(compute, slow), compute, Reader(reader.archive, wait=False), *arguments
    ):
        return answer.found[0]
    if seen := sightings.current():
        seen.is_unfinished = True
    raise UnderWay(answer.steps)


def remembered_for(
    compute: Callable[..., T], reader: Reader, tables: Tables, *arguments: Hashable, slow: bool = False
) -> T:
    """For an answer that takes seconds. A page meets `UnderWay`, and a command waits to the end.

    A route that may not wait, or no longer, meets `Unavailable`.
    """
    if not reader.wait:
        return remembered_in_background(compute, reader, tables, *arguments, slow=slow)
    waiter = reader.waiter
    if (
        waiter.room is None or _computing.get(None) is not None
    ):  # a step of an answer that has its seat already
        return remembered(compute, reader, tables, *arguments)
    answer = _answer_to(compute, reader, tables, arguments)
    if answer.found:
        return answer.found[0]
    with waiter.seated() as seconds:
        own_reader = Reader(reader.archive, wait=True, room=waiter.room)
        queue = _queue(compute, slow=True)
        if answer.awaited(max(seconds or 0, _PATIENCE), queue, compute, own_reader, *arguments):
            return answer.found[0]
    raise Unavailable("The answer is not computed yet.")


def count_step() -> None:
    """For a remembered computation to tell that it is one step further."""
    _computing.get().steps += 1


def _queue(compute: Hashable, slow: bool) -> ThreadPoolExecutor:
    with _guard:
        return _slow[compute] if slow else _background


def _answer_to(compute: Hashable, reader: Reader, tables: Tables, arguments: Sequence[Hashable]) -> _Answer:
    statuses = [reader.status(*table) for table in tables]
    for status in statuses:
        reader.rely_on(status.dataset, status.day)
    versions = [(s.dataset.name, s.day, s.held and s.held.revision) for s in statuses]
    kept = _mtu_answers if any(isinstance(each, Mtu) for each in arguments) else _answers
    with _guard:
        return kept.setdefault((compute, reader.archive.store.folder, *versions, *arguments), _Answer())
