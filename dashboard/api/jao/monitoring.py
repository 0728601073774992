"""`system/monitoring`: which of a day's three publications the archive has received."""

from typing import Any

from dashboard.api.jao.answer import verdict
from dashboard.api.jao.parameters import Parameters
from dashboard.api.jao.selection import days_of
from dashboard.api.jao.spelling import stamp
from dashboard.archive.download import MAX_DAYS
from dashboard.archive.reader import Reader
from dashboard.archive.standing import standing_of
from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, HANDBOOK, PRELIMINARY_DOMAIN, SHADOW_PRICES

# JAO's name for each publication, by its main table.
_FILE_TYPES = {PRELIMINARY_DOMAIN: "PRE", FINAL_DOMAIN: "CNE", SHADOW_PRICES: "FbDomainShadowPrice"}
# Whoever polls a few days is waiting for them; a longer range is a survey, and must not fetch months.
_AWAITED_DAYS = 3


def monitoring(reader: Reader, parameters: Parameters) -> dict[str, Any]:
    archive, days = reader.archive, days_of(parameters.span(MAX_DAYS))
    look = archive.want if len(days) <= _AWAITED_DAYS else archive.status
    statuses = [
        look(dataset, day)
        for day in days
        for dataset in _FILE_TYPES
        if day >= (calendar.FIRST_DAY if archive.demo else dataset.since)
    ]
    messages = [text for s in statuses for text in ([s.absence] if s.state == "failed" else s.warnings())]
    return {"data": [_row(status) for status in statuses], **verdict(messages, archive.demo)}


def _row(status: Status) -> dict[str, Any]:
    publication, held = status.dataset.publication, status.held
    return {
        "id": int(f"{status.day:%Y%m%d}{list(_FILE_TYPES).index(status.dataset)}"),
        "businessDayUtc": stamp(calendar.at(status.day)),
        "fileType": _FILE_TYPES[status.dataset],
        "pages": [dataset.title for dataset in HANDBOOK if dataset.publication is publication],
        "deadline": stamp(publication.due(status.day)),
        "status": _standing(status),
        "standing": standing_of(status),
        "lastModifiedOn": held and stamp(held.published_at or held.fetched_at),
    }


def _standing(status: Status) -> str:
    """In JAO's words, which its clients know; `standing` has ours."""
    if status.held:
        return "Incomplete" if status.incomplete() else "Received"
    if status.state == "unpublished" or status.now < status.dataset.publication.opens(status.day):
        return "Expected"
    return "Failed" if status.attempt.error else "Unknown"
