"""Which days a piece of work has looked at, so that its answer can be kept while they stay the same."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from dashboard.market.datasets import Dataset


@dataclass
class Sightings:
    """Each as it was first seen, so that a change in the middle of the work counts as one."""

    revisions: dict[tuple[Dataset, date], str | None] = field(default_factory=dict)
    statuses: dict[tuple[Dataset, date], Any] = field(default_factory=dict)
    is_unfinished: bool = False  # a part of the answer is still being computed


_current: ContextVar[Sightings | None] = ContextVar("sightings", default=None)


def current() -> Sightings | None:
    return _current.get()


@contextmanager
def recorded() -> Iterator[Sightings]:
    sightings = Sightings()
    outer = _current.set(sightings)
    try:
        yield sightings
    finally:
        _current.reset(outer)
