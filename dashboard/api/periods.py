"""The button that fetches the rest of a period."""

from flask import Blueprint

from dashboard.api.actions import posted
from dashboard.api.context import current_archive
from dashboard.archive.coverage import NEEDS
from dashboard.archive.periods import standing, to_fetch
from dashboard.market.errors import BadInput
from dashboard.questions.period import span_of

routes = Blueprint("periods", __name__, url_prefix="/_nordflow")


@routes.post("/fetch-period")
def fetch_period() -> dict[str, int]:
    """Queues what the days `from` and `to` lack of `need`, the latest first."""
    values, archive = posted(), current_archive()
    if "need" not in values:
        raise BadInput("need", f"is missing; choose from {', '.join(NEEDS)}")
    need = NEEDS[values.choice("need", NEEDS, "")]
    wanted = list(
        filter(None, (to_fetch(need, standing(archive, need, day)) for day in span_of(values).days))
    )
    for status in wanted:
        archive.backfill([status.dataset], [status.day], first=True)
    return {"queued": len(wanted)}
