"""When a table of today or tomorrow arrives, work out its day's answers before anyone asks."""

import logging
import threading
import time
from collections.abc import Hashable, Sequence
from datetime import date

from dashboard.archive.schedule import KEPT_FRESH
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.errors import NordflowError
from dashboard.questions.query import Query
from dashboard.ui.page import Page
from dashboard.ui.shell.sharing import Views

log = logging.getLogger("nordflow")

_LOOK = 1.0  # seconds between two looks at the archive
_YIELD = 0.05
_LONGEST = 120.0  # for the answers that are computed in the background


def keep_prepared(views: Views, pages: Sequence[Page], stop: threading.Event) -> None:
    """Run until `stop`. Drawing a page once leaves what is dear about its day in `questions.memo`."""
    prepared: dict[date, Hashable] = {}
    while not stop.wait(_LOOK):
        today = calendar.today()
        prepared = {day: tables for day, tables in prepared.items() if day >= today}
        for day in (today + DAY, today):
            try:
                tables = _arrived(views, day)
                if tables and tables != prepared.get(day):
                    prepared[day] = tables
                    prepare(views, pages, day, stop)
            except NordflowError as error:  # its pages will say so
                log.debug("%s could not be prepared: %s", day, error)


def prepare(views: Views, pages: Sequence[Page], day: date, stop: threading.Event) -> None:
    left, deadline = [page for page in pages if page.is_prepared], time.monotonic() + _LONGEST
    while left and time.monotonic() < deadline:
        for page in list(left):
            while views.turns.is_taken and not stop.is_set():  # users go first
                stop.wait(_YIELD)
            if stop.wait(_YIELD):
                return
            # What is computed in the background is dropped unless its page goes on asking.
            if not views.of(page, Query({"date": str(day)}, page.days_ahead)).is_computing:
                left.remove(page)
        if left:
            stop.wait(_LOOK)


def _arrived(views: Views, day: date) -> Hashable:
    """The versions of the day's tables. Nothing while some are on their way, as they come in a row."""
    archive = views.archive.for_pages
    statuses = [archive.status(dataset, day) for dataset in KEPT_FRESH]
    if any(status.busy and not status.attempt.troubled for status in statuses):
        return ()
    return tuple(status.held.revision for status in statuses if status.held)
