"""What an unattended screen must shout about, whichever panel it shows."""

from datetime import date

from dashboard.archive.reader import Reader
from dashboard.archive.standing import Standing, standing_of
from dashboard.archive.status import Status, age
from dashboard.market.calendar import DAY
from dashboard.market.datasets import PRELIMINARY_DOMAIN, REFERENCE_NET_POSITIONS
from dashboard.questions.arrivals import Arrival, arrivals

# The gravest first.
_ALARMING: tuple[Standing, ...] = ("Stale", "Late", "Failed", "Incomplete")


def alarms(reader: Reader, today: date) -> dict[str, list[str]]:
    """By standing, the tables that have it, each once. Call it once the panels have been drawn."""
    expected = [arrival for day in (today, today + DAY) for arrival in _current(arrivals(reader, day))]
    read = {(a.status.dataset, a.status.day): a.status for a in expected} | reader.seen
    # The outlook does without reference net positions.
    needed = [s for s in read.values() if s.held or s.dataset is not REFERENCE_NET_POSITIONS]
    found = {standing: [s for s in needed if standing_of(s) == standing] for standing in _ALARMING}
    return {
        _heading(standing, some): [_name(status, today) for status in some]
        for standing, some in found.items()
        if some
    }


def _heading(standing: Standing, statuses: list[Status]) -> str:
    if standing != "Stale":
        return standing
    return f"{standing} for {age(max(s.now - (s.confirmed_at or s.now) for s in statuses))}"


def _current(day: list[Arrival]) -> list[Arrival]:
    """Once anything later is in, nobody waits for the preliminary domain."""
    later = [arrival for arrival in day if arrival.status.dataset is not PRELIMINARY_DOMAIN]
    return later if any(arrival.status.held for arrival in later) else day


def _name(status: Status, today: date) -> str:
    near = {-1: "yesterday", 0: "today", 1: "tomorrow"}.get((status.day - today).days)
    table = status.dataset.publication.title.lower() if status.dataset.is_domain else status.dataset.title
    return f"{near}’s {table}" if near else f"{table} for {status.day}"
