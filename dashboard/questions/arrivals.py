"""Which of a day's three publications have arrived, when, and which are late?"""

from dataclasses import dataclass
from datetime import date, datetime

from dashboard.archive.fetching.plan import is_due
from dashboard.archive.reader import Reader
from dashboard.archive.standing import Standing, standing_of, why_late
from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES, Dataset

# Each publication goes by its main table.
PUBLISHED = (PRELIMINARY_DOMAIN, FINAL_DOMAIN, SHADOW_PRICES)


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
    if status.day >= calendar.day_of(status.now) and is_due(status):
        reader.archive.keep_up(status)
    return status


def _arrival(status: Status) -> Arrival:
    standing, due = standing_of(status), status.dataset.publication.due(status.day)
    if status.held:
        return _held(status, standing, status.held.published_at, due)
    if status.day < status.first_day:
        return Arrival(status, standing, "before its first day", status.absence)
    if standing == "Not held":
        return Arrival(
            status, standing, "" if status.offline else "open to fetch", f"{status.name} is not held."
        )
    if standing == "Late" and status.state != "unpublished":
        return Arrival(status, standing, f"due {_moment(due)}, {why_late(status)}", status.absence)
    return Arrival(
        status, standing, f"{'was due' if status.is_past_due else 'due'} {_moment(due)}", status.absence
    )


def _held(status: Status, standing: Standing, published: datetime | None, due: datetime) -> Arrival:
    if published is None:
        when, about = "time not stated", "has no publication time"
    elif published > status.now:
        # Scripts get the demo's tomorrow early, stamped with the usual time.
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
