"""The few things that a page's buttons change on the server."""

from typing import Any

from flask import Blueprint, request

from dashboard.api.context import current_archive
from dashboard.archive.labels import set_label
from dashboard.archive.periods.coverage import NEEDS
from dashboard.archive.periods.period import standing, to_fetch
from dashboard.market.calendar import parse_day
from dashboard.market.datasets import dataset_named
from dashboard.market.errors import BadInput
from dashboard.questions.period import span_of
from dashboard.questions.query import Query

routes = Blueprint("actions", __name__, url_prefix="/_nordflow")

_MOST_REFRESHED = 40
_LONGEST_MRID = 200


def _posted() -> Query:
    """The request's values. It must be JSON, which a form on another site cannot send."""
    body: Any = request.get_json()
    if not (isinstance(body, dict) and all(isinstance(value, str) for value in body.values())):
        raise BadInput("body", "must be a JSON object of texts")
    return Query(body)


@routes.post("/refresh")
def refresh() -> dict[str, str]:
    """`tables` lists DATASET:DAY by commas."""
    named = (item.partition(":") for item in _posted().items("tables")[:_MOST_REFRESHED])
    for dataset, day in [(dataset_named(name, "tables"), parse_day(day, "tables")) for name, _, day in named]:
        current_archive().refresh(dataset, day)
    current_archive().store.announce_change()  # pages show what is queued
    return {}


@routes.post("/label")
def label() -> dict[str, str]:
    """With `starred` it stars or unstars `cnec`; without, it sets or removes its `alias`."""
    values = _posted()
    if not 0 < len(values.text("cnec")) <= _LONGEST_MRID:
        raise BadInput("cnec", "must be a constraint's mRID")
    alias = None if "starred" in values else values.text("alias")
    set_label(current_archive().store, values.text("cnec"), starred=values.flag("starred"), alias=alias)
    return {}


@routes.post("/fetch-period")
def fetch_period() -> dict[str, int]:
    """Queues what the days `from` and `to` lack of `need`, the latest first."""
    values, archive = _posted(), current_archive()
    if "need" not in values:
        raise BadInput("need", f"is missing; choose from {', '.join(NEEDS)}")
    need = NEEDS[values.choice("need", NEEDS, "")]
    wanted = list(
        filter(None, (to_fetch(need, standing(archive, need, day)) for day in span_of(values).days))
    )
    for status in wanted:
        archive.backfill([status.dataset], [status.day], first=True)
    archive.store.announce_change()
    return {"queued": len(wanted)}
