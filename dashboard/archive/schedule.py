"""Keep today and tomorrow fresh without anyone asking."""

import logging
import threading
from contextlib import suppress
from itertools import product

from filelock import FileLock, Timeout

from dashboard.archive.archive import Archive
from dashboard.archive.fetching.plan import is_due
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.datasets import HANDBOOK, PRICES
from dashboard.market.errors import ArchiveError, NordflowError

log = logging.getLogger("nordflow.fetch")

DEMO_HISTORY_DAYS = 30
KEPT_FRESH = (*HANDBOOK, PRICES)
ROUND = 10.0


def queue_due(archive: Archive) -> None:
    """Queue whatever has fallen due or is owed a recheck."""
    today = calendar.today()
    for day, dataset in product((today, today + DAY, today + 2 * DAY, today - DAY), KEPT_FRESH):
        with suppress(ArchiveError):  # one unreadable day must not hold up the others, and its pages say why
            if is_due(status := archive.status(dataset, day)):
                archive.keep_up(status)


def keep_fresh(archive: Archive, stop: threading.Event) -> None:
    """Run until `stop`. Of several processes on one store, one does the work and the others stand by."""
    duty = FileLock(archive.store.state / "schedule.lock")
    while not stop.is_set():
        try:
            with suppress(Timeout):
                starting = not duty.is_locked and duty.acquire(blocking=False)
                queue_due(archive)
                if starting and archive.demo:
                    history = (calendar.today() - n * DAY for n in range(1, DEMO_HISTORY_DAYS + 1))
                    archive.backfill(KEPT_FRESH, history)
        except (NordflowError, OSError) as error:
            log.error("background fetching is held up: %s", error)
        stop.wait(ROUND)
    duty.release(force=True)
