"""A queue of jobs, each waiting at most once, and the thread that works it off."""

import logging
import threading
from collections.abc import Callable, Hashable

log = logging.getLogger("nordflow.fetch")


class Lane:
    def __init__(self, name: str, room: int | None = None) -> None:
        """With `room`, the jobs furthest back are dropped: whoever still wants them will ask again."""
        self._name, self._room = name, room
        self._jobs: dict[Hashable, tuple[float, Callable[[], object]]] = {}
        self._running: Hashable | None = None
        self._thread: threading.Thread | None = None
        self._guard = threading.Lock()
        self._closed = False

    def submit(self, key: Hashable, job: Callable[[], object], priority: float = 0) -> None:
        """The highest priority goes first; of equals, the one submitted first."""
        with self._guard:
            if (
                self._closed
                or key == self._running
                or (key in self._jobs and self._priority(key) >= priority)
            ):
                return
            self._jobs.pop(key, None)
            self._jobs[key] = (priority, job)
            if self._room and len(self._jobs) > self._room:
                del self._jobs[min(reversed(self._jobs), key=self._priority)]
            if self._thread is None:
                self._thread = threading.Thread(target=self._work, name=self._name, daemon=True)
                self._thread.start()

    def __contains__(self, key: Hashable) -> bool:
        with self._guard:
            return key == self._running or key in self._jobs

    def wait(self, patience: float) -> None:
        """Until it has nothing to do, for at most so many seconds."""
        with self._guard:
            thread = self._thread
        if thread:
            thread.join(patience)

    def close(self, patience: float) -> None:
        """Drop what waits, and give the job under way this many seconds to end."""
        with self._guard:
            self._closed = True
            self._jobs.clear()
        self.wait(patience)

    def _priority(self, key: Hashable) -> float:
        return self._jobs[key][0]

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
            self._running = max(self._jobs, key=self._priority)
            return self._jobs.pop(self._running)[1]
