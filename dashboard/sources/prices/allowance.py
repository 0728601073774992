"""How often a service may be asked, across all threads and processes that share a folder."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from pathlib import Path

from filelock import FileLock

from dashboard.market.errors import Throttled
from dashboard.sources.http import Reply

_LONGEST_SLEEP = 10.0
_LONGEST_HOLD = 3600.0


class Allowance:
    """Unlike JAO's pacer it keeps no queue: a pause of minutes is the scheduler's to keep."""

    def __init__(self, path: Path, service: str, interval: float, ban: float) -> None:
        """In seconds: the `interval` between requests, and the `ban` that a 429 means unless it says."""
        self._path, self._service, self._interval, self._ban = path, service, interval, ban

    def take(self) -> None:
        """Wait a moment for the right to send one request, or raise `Throttled`."""
        with self._locked():
            wait = self._wait()
            if wait > _LONGEST_SLEEP:
                raise Throttled(f"{self._service} allows the next request in {wait:.0f} s", wait)
            self._hold(wait + self._interval)
        time.sleep(wait)

    def heed(self, reply: Reply) -> None:
        """Raise `Throttled` if the reply asks for a pause, which then holds for everyone."""
        is_throttled = reply.status == HTTPStatus.TOO_MANY_REQUESTS
        if is_throttled or (reply.status == HTTPStatus.SERVICE_UNAVAILABLE and reply.retry_after):
            stated = reply.retry_after
            pause = self._ban if stated is None else min(max(stated, 1), _LONGEST_HOLD)
            with self._locked():
                self._hold(pause)
            asks = f"asks for a pause of {pause:.0f} s (HTTP {reply.status})"
            raise Throttled(f"{self._service} {asks}", pause)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{self._path}.lock"):
            yield

    def _hold(self, seconds: float) -> None:
        self._path.write_text(repr(time.time() + seconds))

    def _wait(self) -> float:
        try:
            wait = float(self._path.read_text()) - time.time()
        except (OSError, ValueError):
            return 0
        return wait if 0 < wait <= _LONGEST_HOLD else 0  # longer only if the clock was set back
