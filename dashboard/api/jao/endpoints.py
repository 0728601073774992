"""The routes under `/nordic/api`."""

from typing import Any

from flask import Blueprint, Response, abort, jsonify, redirect, request

from dashboard.api.context import current_settings, waiting_reader, with_warnings
from dashboard.api.jao.answer import answer, verdict
from dashboard.api.jao.monitoring import monitoring
from dashboard.api.jao.parameters import Parameters
from dashboard.api.problems import problem
from dashboard.archive.download import MAX_DAYS
from dashboard.market.datasets import dataset_named
from dashboard.market.errors import BadInput
from dashboard.market.headers import AS_OF_HEADER, CONFIRMED_HEADER

BASE = "/nordic/api"
# JAO answers it without rows: the Nordic allocation constraints are rows of the domain.
ALWAYS_EMPTY = "allocationConstraint"
routes = Blueprint("jao", __name__, url_prefix=BASE)

# Clients tell errors apart by these.
_TITLES = {"FromUtc": "Invalid date range", "ToUtc": "Invalid date range", "Take": "Invalid page size"}


@routes.get("")
@routes.get("/")
def guide() -> Response:
    return redirect(f"{current_settings().prefix}/api-guide")  # type: ignore[return-value]


@routes.get("/data/<name>", strict_slashes=False)
def data(name: str) -> Response:
    if name.lower() == ALWAYS_EMPTY.lower():
        return jsonify(no_rows(_parameters(), current_settings().demo))
    try:
        dataset = dataset_named(name)
    except BadInput as error:
        abort(404, error.problem)
    found = answer(waiting_reader(), dataset, _parameters())
    response = Response(found.pieces(), content_type="application/json; charset=utf-8")
    if found.as_of:
        response.headers[AS_OF_HEADER] = found.as_of.isoformat()
    if found.confirmed_at:
        response.headers[CONFIRMED_HEADER] = found.confirmed_at.isoformat()
    return with_warnings(response, found.warnings)


@routes.get("/system/monitoring", strict_slashes=False)
def publications() -> Response:
    body = monitoring(waiting_reader(), _parameters())
    return with_warnings(jsonify(body), body["messages"])


@routes.errorhandler(BadInput)
def _refused(error: BadInput) -> Response:
    title = _TITLES.get(error.parameter, "Invalid parameter")
    return problem(400, title, error.problem, {error.parameter: [error.problem]})


def no_rows(parameters: Parameters, demo: bool) -> dict[str, Any]:
    parameters.span(MAX_DAYS)  # a bad range is refused as for any table
    return {"data": [], **verdict([], demo)}


def _parameters() -> Parameters:
    # The handbook's example sends them as a form, in the body of a GET.
    return Parameters(request.form.to_dict() | request.args.to_dict())
