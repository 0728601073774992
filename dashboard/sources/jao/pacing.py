"""One request at a time and at a set rate, across all threads and processes that share a folder."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path

from filelock import FileLock, Timeout

from dashboard.market.errors import FetchFailed

LONGEST_WAIT = 120.0
_LONGEST_HOLD = 3600.0
_POLL = 0.02
_TICKET_LIFE = 2.0


class Rank(IntEnum):
    """Who goes first."""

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
        ticket = self._folder / f"waiting-{rank.value}-{uuid.uuid4().hex}"
        try:
            while not self._take(lock, rank):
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

    def _take(self, lock: FileLock, rank: Rank) -> bool:
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return False
        wait = self._wait()
        if wait <= 0 and not self._outranked(rank):
            return True
        lock.release()
        if wait > max(LONGEST_WAIT, self.interval):
            raise FetchFailed(f"JAO is throttling us and asks for a pause of {wait:.0f} s more")
        return False

    def _wait(self) -> float:
        try:
            wait = float(self._next.read_text()) - time.time()
        except (OSError, ValueError):
            return 0
        return wait if wait <= _LONGEST_HOLD else 0  # else the clock was set back

    def _outranked(self, rank: Rank) -> bool:
        for ticket in self._folder.glob("waiting-*"):
            with suppress(FileNotFoundError):
                if time.time() - ticket.stat().st_mtime > _TICKET_LIFE:
                    ticket.unlink()  # its owner was killed
                elif int(ticket.name.split("-")[1]) < rank:
                    return True
        return False
