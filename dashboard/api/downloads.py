"""`/download/NAME.FORMAT`: a range of a dataset, or with `rows=shown` what its page shows."""

from collections.abc import Callable
from typing import TypeVar

from flask import Blueprint, Response, abort, jsonify

from dashboard.api.context import current_query, header_text, waiting_reader, with_warnings
from dashboard.archive import download
from dashboard.archive.download_size import rough_size
from dashboard.formats import format_named
from dashboard.market.calendar import Span, parse_span
from dashboard.market.datasets import dataset_named
from dashboard.market.errors import BadInput
from dashboard.market.headers import CREDIT_HEADER
from dashboard.questions.downloads import selecting
from dashboard.questions.published import shown_rows

routes = Blueprint("downloads", __name__)

T = TypeVar("T")


@routes.get("/download/<name>.<extension>")
def download_file(name: str, extension: str) -> Response:
    dataset, kind = _in_path(dataset_named, name), _in_path(format_named, extension)
    reader, query = waiting_reader(), current_query()
    market_time = bool(query.flag("market_time"))
    if query.choice("rows", ("all", "shown"), "all") == "shown":
        span = query.mtu if dataset.is_domain else Span.of_days(query.day)
        ready = download.of_rows(reader, dataset, kind, shown_rows(reader, dataset, query), span, market_time)
    else:
        start, end, select = query.text("from"), query.text("to"), selecting(reader, dataset, query)
        ready = download.of_range(reader, dataset, kind, start, end, select, market_time)
    response = Response(ready.pieces, content_type=kind.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=ready.file_name)
    if ready.credit:
        response.headers[CREDIT_HEADER] = header_text(ready.credit)
    return with_warnings(response, ready.warnings)


@routes.get("/download/<name>/size")
def download_size(name: str) -> Response:
    dataset = _in_path(dataset_named, name)
    reader, query = waiting_reader(), current_query()
    span = parse_span(query.text("from"), query.text("to"), download.max_days(dataset))
    select, market_time = selecting(reader, dataset, query), bool(query.flag("market_time"))
    size = rough_size(reader, dataset, span, query.day, select, market_time)
    return jsonify(rows=size.rows, bytes=size.bytes, unheldDays=size.unheld_days)


def _in_path(named: Callable[[str], T], name: str) -> T:
    try:
        return named(name)
    except BadInput as error:
        abort(404, str(error))
