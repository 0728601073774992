"""Drawings take turns: sharing the interpreter, a crowd of them would all finish late."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

# Seconds. A drawing that takes longer goes on beside the others.
_LONGEST_TURN = 0.4


class Turns:
    def __init__(self) -> None:
        self._queue: deque[object] = deque()
        self._began = 0.0
        self._changed = threading.Condition()

    @property
    def is_taken(self) -> bool:
        return bool(self._queue)

    @contextmanager
    def turn(self) -> Iterator[None]:
        ticket = object()
        with self._changed:
            self._queue.append(ticket)
            if len(self._queue) == 1:
                self._began = time.monotonic()
            while ticket in self._queue and self._queue[0] is not ticket:
                if (
                    not self._changed.wait(self._began + _LONGEST_TURN - time.monotonic())
                    and self._is_overdue()
                ):
                    self._next()
        try:
            yield
        finally:
            with self._changed:
                if self._queue and self._queue[0] is ticket:
                    self._next()

    def _is_overdue(self) -> bool:
        return bool(self._queue) and time.monotonic() - self._began >= _LONGEST_TURN

    def _next(self) -> None:
        self._queue.popleft()
        self._began = time.monotonic()
        self._changed.notify_all()
