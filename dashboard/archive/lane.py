"""A queue of jobs, each waiting at most once, and the thread that works it off."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

log = logging.getLogger("nordflow.fetch")


class Lane:
    def __init__(self, name: str, room: int | None = None) -> None:
        """With `room`, the jobs furthest back are dropped: whoever still wants them will ask again."""
        self._name, self._room = name, room
        self._jobs: OrderedDict[Hashable, Callable[[], object]] = OrderedDict()
        self._running: Hashable | None = None
        self._thread: threading.Thread | None = None
        self._guard = threading.Lock()
        self._closed = False

    def submit(self, key: Hashable, job: Callable[[], object], *, first: bool = False) -> None:
        with self._guard:
            if self._closed or key == self._running:
                return
            self._jobs[key] = job
            if first:
                self._jobs.move_to_end(key, last=False)
            if self._room and len(self._jobs) > self._room:
                self._jobs.popitem()
            if self._thread is None:
                self._thread = threading.Thread(target=self._work, name=self._name, daemon=True)
                self._thread.start()

    def __contains__(self, key: Hashable) -> bool:
        with self._guard:
            return key == self._running or key in self._jobs

    def close(self, patience: float) -> None:
        """Drop what waits, and give the job under way this many seconds to end."""
        with self._guard:
            self._closed, thread = True, self._thread
            self._jobs.clear()
        if thread:
            thread.join(patience)

    def _work(self) -> None:
        while job := self._next():
            try:
                job()
            except Exception:
                log.exception("%s failed", self._running)

    def _next(self) -> Callable[[], object] | None:
        with self._guard:
            if not self._jobs:
                self._running = self._thread = None
                return None
            self._running, job = self._jobs.popitem(last=False)
            return job
