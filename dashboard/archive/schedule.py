"""Keep today and tomorrow fresh without anyone asking."""

import logging
import threading
from contextlib import suppress

from filelock import FileLock, Timeout

from dashboard.archive.archive import Archive
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.datasets import HANDBOOK
from dashboard.market.errors import NordflowError

log = logging.getLogger("nordflow.fetch")

DEMO_HISTORY_DAYS = 30
_ROUND = 20.0


def queue_due(archive: Archive) -> None:
    """Queue whatever has fallen due or is owed a recheck, ahead of any backfill."""
    today = calendar.today()
    # Each goes to the front, so today comes last here.
    for day in (today - DAY, today + 2 * DAY, today + DAY, today):
        statuses = [archive.status(dataset, day) for dataset in HANDBOOK]
        if day < today:  # one last look at what we hold, so that it settles
            due = [status for status in statuses if status.held]
        elif archive.demo and day <= today + DAY:
            due = statuses
        else:
            due = [status for status in statuses if status.now >= status.dataset.publication.opens(day)]
        archive.backfill([status.dataset for status in due if status.wants_fetch], [day], first=True)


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
                    archive.backfill(HANDBOOK, history)
        except (NordflowError, OSError) as error:
            log.error("background fetching is held up: %s", error)
        stop.wait(_ROUND)
    duty.release(force=True)
