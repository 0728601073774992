"""What an unattended screen must shout about, whichever panel it shows."""

from datetime import date

from dashboard.archive.reader import Reader
from dashboard.archive.status import Status, age
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.datasets import PRELIMINARY_DOMAIN
from dashboard.questions.arrivals import Arrival, arrivals


def alarms(reader: Reader, today: date) -> dict[str, list[str]]:
    """By kind, the gravest first: the tables that it holds for. Call it once the panel has been drawn."""
    expected = [arrival for day in (today, today + DAY) for arrival in _current(arrivals(reader, day))]
    read = {(a.status.dataset, a.status.day): a.status for a in expected} | reader.seen
    stale = [status for status in read.values() if status.stale]
    oldest = min((status.confirmed_at or status.now for status in stale), default=calendar.now())
    found = {
        f"Stale for {age(calendar.now() - oldest)}": stale,
        "Fetch failed": [
            status for status in read.values() if status.state == "failed" and not status.offline
        ],
        "Late": [arrival.status for arrival in expected if arrival.standing == "Late"],
        "Incomplete": [status for status in read.values() if status.is_partial],
    }
    return {kind: [_name(status, today) for status in some] for kind, some in found.items() if some}


def _current(day: list[Arrival]) -> list[Arrival]:
    """Once anything later is in, nobody waits for the preliminary domain."""
    later = [arrival for arrival in day if arrival.status.dataset is not PRELIMINARY_DOMAIN]
    return later if any(arrival.status.held for arrival in later) else day


def _name(status: Status, today: date) -> str:
    whose = {-1: "yesterday", 0: "today", 1: "tomorrow"}[(status.day - today).days]
    table = status.dataset.publication.title.lower() if status.dataset.is_domain else status.dataset.title
    return f"{whose}’s {table}"
