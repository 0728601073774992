"""Answers about whole days, kept until a file that they were computed from changes."""

import threading
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from typing import Any, TypeVar

from cachetools import LRUCache

from dashboard.archive.reader import Reader
from dashboard.market.datasets import Dataset

T = TypeVar("T")

_ANSWERS_KEPT = 64


class _Answer:
    """The first viewer to ask computes it, while the others wait for it alone."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.found: list[Any] = []


_answers: LRUCache[Hashable, _Answer] = LRUCache(_ANSWERS_KEPT)
_guard = threading.Lock()


def remembered(
    compute: Callable[..., T], reader: Reader, tables: Iterable[tuple[Dataset, date]], *arguments: Hashable
) -> T:
    """`compute(reader, *arguments)`, which reads no more than `tables`. Raises `Absent` if one is.

    The answer is shared between requests: keep it small, and do not change it.
    """
    statuses = [reader.status(*table) for table in tables]
    for status in statuses:
        reader.rely_on(status.dataset, status.day)
    versions = [(s.dataset.name, s.day, s.held and s.held.revision) for s in statuses]
    with _guard:
        answer = _answers.setdefault((compute, reader.archive.store.folder, *versions, *arguments), _Answer())
    with answer.lock:
        if not answer.found:
            answer.found.append(compute(reader, *arguments))
        return answer.found[0]
