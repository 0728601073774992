"""`/api/analysis/NAME.json|csv`: the table behind a page, for the page's own query."""

import pyarrow as pa
from flask import Blueprint, Response, abort

from dashboard.api.context import analysis_reader, current_query, header_text, with_warnings
from dashboard.formats import csv
from dashboard.formats.label import ESTIMATE, file_name
from dashboard.market.errors import BadInput
from dashboard.market.headers import ESTIMATE_HEADER
from dashboard.questions.answers import Answer, answer, as_json, question_named, questions

routes = Blueprint("analyses", __name__)
QUESTIONS = questions()


@routes.get("/api/analysis/<name>.<any(json, csv):form>")
def analysis(name: str, form: str) -> Response:
    try:
        question = question_named(name)
    except BadInput as error:
        abort(404, error.problem)
    reader = analysis_reader()
    found, demo = answer(question, reader, current_query()), reader.archive.demo
    response = _csv(name, found, demo) if form == "csv" else _json(found, demo)
    if found.finding.estimate:
        response.headers[ESTIMATE_HEADER] = header_text(found.finding.estimate)
    return response


def _csv(name: str, found: Answer, demo: bool) -> Response:
    frame = found.finding.rows
    if found.finding.estimate:
        # A file's name is easily lost, so each row says it too.
        frame = frame if "estimate" in frame else frame.assign(estimate=True)
        name = name if name == "maczt" else f"{ESTIMATE}_{name}"  # scripts know that file by its name
    if found.credit:
        frame = frame.assign(credit=found.credit)
    rows = pa.Table.from_pandas(frame, preserve_index=False)
    response = Response(csv.plain(rows.schema, [rows]), mimetype="text/csv")
    saved_as = file_name(name, found.dates, extension="csv", demo=demo, incomplete=found.incomplete)
    response.headers.set("Content-Disposition", "attachment", filename=saved_as)
    return with_warnings(response, list(dict.fromkeys([*found.warnings, *found.notes])))


def _json(found: Answer, demo: bool) -> Response:
    finding = found.finding
    body = {
        "source": "demo" if demo else "jao",
        "headline": finding.headline,
        "notes": found.notes,
        "warnings": found.warnings,
        **finding.facts,
        "estimate": bool(finding.estimate),
        "units": found.units,
        "data": pa.Table.from_pandas(finding.rows, preserve_index=False).to_pylist(),
    }
    return with_warnings(Response(as_json(body), mimetype="application/json"), found.warnings)
