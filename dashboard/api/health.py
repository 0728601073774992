"""`/healthz`: that the server is up, where its data comes from and how fresh it is."""

from datetime import date
from typing import Any

from flask import Blueprint

from dashboard import __version__
from dashboard.api.context import current_archive
from dashboard.archive.archive import Archive
from dashboard.archive.standing import standing_of
from dashboard.market import calendar
from dashboard.market.datasets import HANDBOOK, PRICES, Dataset
from dashboard.market.errors import ArchiveError

routes = Blueprint("health", __name__)


@routes.get("/healthz")
def health() -> dict[str, Any]:
    archive, today = current_archive(), calendar.today()
    days = (today, today + calendar.DAY)
    return {
        "status": "ok",
        "version": __version__,
        "source": "demo" if archive.demo else "jao",
        "offline": archive.offline,
        "freshness": {str(day): {d.name: _freshness(archive, d, day) for d in HANDBOOK} for day in days},
        # Apart, since their lack is no alarm.
        "prices": {str(day): _freshness(archive, PRICES, day)["state"] for day in days},
    }


def _freshness(archive: Archive, dataset: Dataset, day: date) -> dict[str, Any]:
    """No causes and no figures: this route needs no password."""
    try:
        status = archive.status(dataset, day)
    except ArchiveError:
        return {
            "state": "failed",
            "standing": "Failed",
            "late": calendar.now() > dataset.publication.due(day),
        }
    if status.turned_off and not status.held:
        return {"state": "off"}
    waits = status.state == "loading" and status.now < dataset.publication.opens(day)
    return {
        "state": "unpublished" if waits else status.state,
        "standing": standing_of(status),
        "confirmedAt": status.confirmed_at and status.confirmed_at.isoformat(timespec="seconds"),
        "stale": bool(status.stale),
        "late": status.late,
        "missingMtus": len(status.gaps) if status.held else None,
    }
