"""`/download/NAME.FORMAT`: a range of a dataset, or with `rows=shown` what its page shows."""

from flask import Blueprint, Response, abort

from dashboard.api.context import current_query, waiting_reader, with_warnings
from dashboard.archive import download
from dashboard.formats import format_named
from dashboard.market.calendar import Span
from dashboard.market.datasets import dataset_named
from dashboard.market.errors import BadInput
from dashboard.questions.published import shown_rows

routes = Blueprint("downloads", __name__)


@routes.get("/download/<name>.<extension>")
def download_file(name: str, extension: str) -> Response:
    try:
        dataset, kind = dataset_named(name), format_named(extension)
    except BadInput as error:
        abort(404, str(error))
    reader, query = waiting_reader(), current_query()
    if query.choice("rows", ("all", "shown"), "all") == "shown":
        span = query.mtu if dataset.is_domain else Span.of_days(query.day)
        ready = download.of_rows(reader, dataset, kind, shown_rows(reader, dataset, query), span)
    else:
        ready = download.of_range(reader, dataset, kind, query.text("from"), query.text("to"))
    response = Response(ready.pieces, content_type=kind.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=ready.file_name)
    return with_warnings(response, ready.warnings)
