"""Which of a day's three publications have arrived, when, and which are late?"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from dashboard.archive.reader import Reader
from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES, Dataset

# Each publication goes by its main table.
PUBLISHED = (PRELIMINARY_DOMAIN, FINAL_DOMAIN, SHADOW_PRICES)

Standing = Literal[
    "Arrived", "Incomplete", "Stale", "Awaited", "Late", "Failed", "Fetching", "Not held", "None"
]


@dataclass(frozen=True)
class Arrival:
    status: Status
    standing: Standing
    when: str  # a few words
    about: str  # whole sentences


def arrivals(reader: Reader, day: date) -> list[Arrival]:
    return [_arrival(_status(reader, dataset, day)) for dataset in PUBLISHED]


def _status(reader: Reader, dataset: Dataset, day: date) -> Status:
    """A domain is too large to fetch ahead of what users wait for, or for a past day, just for a tick."""
    if (dataset, day) in reader.seen:
        return reader.seen[dataset, day]
    status = reader.archive.status(dataset, day)
    if status.wants_fetch and not _is_past(status):
        reader.archive.backfill([dataset], [day], first=True)
    return status


def _arrival(status: Status) -> Arrival:
    due = status.dataset.publication.due(status.day)
    if status.held:
        return _held(status, status.held.published_at, due)
    if status.day < status.first_day:
        return Arrival(status, "None", "before its first day", status.absence)
    if _is_past(status) and status.state != "unpublished" and not status.attempt.error:
        return Arrival(
            status, "Not held", ("open to fetch" if not status.offline else ""), f"{status.name} is not held."
        )
    standing = _lacking(status)
    return Arrival(
        status, standing, f"{'was due' if status.now > due else 'due'} {_moment(due)}", status.absence
    )


def _lacking(status: Status) -> Standing:
    publication = status.dataset.publication
    if status.state == "loading":
        return "Fetching" if status.demo or status.now >= publication.opens(status.day) else "Awaited"
    if status.state == "failed" and not status.offline:
        return "Failed"
    if status.now <= publication.due(status.day):
        return "Awaited"
    # Offline, nobody can tell whether it is late or merely not here.
    return "Not held" if status.offline else "None" if _is_past(status) else "Late"


def _held(status: Status, published: datetime | None, due: datetime) -> Arrival:
    standing: Standing = "Stale" if status.stale else "Incomplete" if status.is_partial else "Arrived"
    if published is None:
        when, about = "time not stated", "has no publication time"
    elif published > status.now:
        # The demo has tomorrow ready early, stamped with the usual time.
        when, about = "ahead of time", "is here before its usual time"
    else:
        # The rows carry only their last change, so a late arrival and a revision look the same.
        after = ", so it came late or was revised" if published > due else ""
        when = _moment(published) + (", past due" if after else "")
        about = f"was last published {calendar.stamp_label(published)}{after}"
    sentence = f"{status.name} {about}. Deadline: {calendar.stamp_label(due)}."
    return Arrival(status, standing, when, " ".join([*status.warnings(), sentence]))


def _moment(instant: datetime) -> str:
    return f"{calendar.day_of(instant):%a} {calendar.clock_label(instant)}"


def _is_past(status: Status) -> bool:
    return status.day < calendar.day_of(status.now)
