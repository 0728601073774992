"""How a publication stands, in the one word that health, monitoring, pages, the wall and alerts all use."""

from typing import Literal

from dashboard.archive.status import Status
from dashboard.market import calendar

Standing = Literal[
    "Arrived", "Incomplete", "Stale", "Awaited", "Late", "Failed", "Fetching", "Not held", "None"
]


def standing_of(status: Status) -> Standing:
    if status.held:
        if status.stale:
            return "Stale"
        return "Incomplete" if status.is_partial else "Arrived"
    if status.day < status.first_day:
        return "None"
    if status.day < calendar.day_of(status.now):  # nobody waits for a day that is over
        if status.attempt.error:
            return "Failed"
        return "None" if status.state == "unpublished" else "Not held"
    if status.late:
        return "Late"
    if status.offline:
        return "Not held" if status.is_past_due else "Awaited"
    if status.state == "failed":
        return "Failed"
    has_opened = status.demo or status.now >= status.dataset.publication.opens(status.day)
    return "Fetching" if status.state == "loading" and has_opened else "Awaited"


def why_late(status: Status) -> str:
    """A few words, for a table that the source may well have."""
    if status.offline:
        return "offline"
    return "fetch failed" if status.state == "failed" else "being fetched"
