"""Failures as answers, in the shape of JAO's error bodies. No traceback leaves the server."""

import logging
import math

from flask import Blueprint, Response, g, jsonify, request
from werkzeug.exceptions import HTTPException

from dashboard.api.context import current_archive, header_text
from dashboard.archive.reader import Absent
from dashboard.market.errors import BadInput, NordflowError, NotPublished, Unavailable
from dashboard.market.headers import PROBLEM_HEADER

log = logging.getLogger("nordflow")
routes = Blueprint("problems", __name__)

_RETRY_AFTER = 10  # seconds


def problem(status: int, title: str, detail: str, errors: dict[str, list[str]] | None = None) -> Response:
    response = jsonify(title=title, status=status, detail=detail, instance=request.path, errors=errors or {})
    response.status_code = status
    response.headers[PROBLEM_HEADER] = header_text(detail)
    return response


@routes.app_errorhandler(NordflowError)
def _explained(error: NordflowError) -> Response:
    if isinstance(error, BadInput):
        return problem(400, "Invalid parameter", str(error), {error.parameter: [error.problem]})
    if isinstance(error, NotPublished):
        return problem(404, "Not published", str(error))
    if isinstance(error, Unavailable):
        return _unavailable(error)
    return problem(422, "No answer", str(error))


def _unavailable(error: Unavailable) -> Response:
    refusal = g.reader.waiter.refusal if "reader" in g else ""
    detail = f"{error} {refusal} The work goes on; ask again." if refusal else str(error)
    response = problem(503, "Data unavailable", detail)
    pause = 0.0
    if isinstance(error, Absent) and (fetcher := current_archive().fetcher(error.status.dataset)):
        pause = error.status.pause_left(fetcher.filler.interval)
    response.headers["Retry-After"] = str(math.ceil(pause) or _RETRY_AFTER)
    return response


@routes.app_errorhandler(HTTPException)
def _refused(error: HTTPException) -> Response:
    return problem(error.code or 500, error.name, error.description or error.name)


@routes.app_errorhandler(Exception)
def _unexpected(error: Exception) -> Response:
    log.error("%s %r failed", request.method, request.path, exc_info=error)
    return problem(500, "Internal error", "Something went wrong; the cause is in the server's log.")
