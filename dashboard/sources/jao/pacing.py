"""One request at a time and at a set rate, across all threads and processes that share a folder."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path

from filelock import FileLock, Timeout

from dashboard.market.errors import Throttled

LONGEST_WAIT = 120.0
_LONGEST_HOLD = 3600.0
_POLL = 0.02
_TICKET_LIFE = 2.0
_HEAD_START = 2  # in request intervals, for each step of rank


class Rank(IntEnum):
    """Who goes first. It is only a head start, so that nobody waits for ever."""

    GLANCE = 0  # a small answer that a user waits for
    DAY = 1  # a whole day that a user waits for
    BACKGROUND = 2


class Pacer:
    def __init__(self, folder: Path, per_minute: float) -> None:
        self.interval = 60 / per_minute
        self._folder = folder
        self._next = folder / "next-request"

    @contextmanager
    def turn(self, rank: Rank) -> Iterator[None]:
        """Wait for the right to send one request."""
        self._folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._folder / "request.lock")
        place = round((time.time() + rank * _HEAD_START * self.interval) * 1e6)
        ticket = self._folder / f"waiting-{rank.value}-{uuid.uuid4().hex}-{place}"
        try:
            while not self._take(lock, place):
                ticket.touch()
                time.sleep(_POLL)
        finally:
            ticket.unlink(missing_ok=True)
        try:
            self.hold(self.interval)
            yield
        finally:
            lock.release()

    def hold(self, seconds: float) -> None:
        """Let nobody send for this long. Call it during a turn."""
        self._next.write_text(repr(time.time() + min(seconds, _LONGEST_HOLD)))

    def _take(self, lock: FileLock, place: int) -> bool:
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return False
        wait = self._wait()
        if wait <= 0 and not self._is_behind(place):
            return True
        lock.release()
        if wait > max(LONGEST_WAIT, self.interval):
            raise Throttled(f"JAO is throttling us and asks for a pause of {wait:.0f} s more", wait)
        return False

    def _wait(self) -> float:
        try:
            wait = float(self._next.read_text()) - time.time()
        except (OSError, ValueError):
            return 0
        return wait if wait <= _LONGEST_HOLD else 0  # else the clock was set back

    def _is_behind(self, place: int) -> bool:
        for ticket in self._folder.glob("waiting-*"):
            with suppress(FileNotFoundError, ValueError):
                if time.time() - ticket.stat().st_mtime > _TICKET_LIFE:
                    ticket.unlink()  # its owner was killed
                elif int(ticket.name.rpartition("-")[2]) < place:
                    return True
        return False
