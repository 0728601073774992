"""`/api/analysis/NAME.json|csv`: the table behind a page, for the page's own query."""

from typing import Any

import orjson
import pandas as pd
import pyarrow as pa
from flask import Blueprint, Response, abort

from dashboard.api.context import current_query, waiting_reader, with_warnings
from dashboard.discovery import defined_in
from dashboard.formats import csv
from dashboard.market.errors import quoted
from dashboard.questions.question import Question

routes = Blueprint("analyses", __name__)
QUESTIONS = {question.name: question for question in defined_in("dashboard.questions", Question)}


@routes.get("/api/analysis/<name>.<any(json, csv):form>")
def analysis(name: str, form: str) -> Response:
    if name not in QUESTIONS:
        abort(404, f"There is no analysis {quoted(name)}; choose from {', '.join(sorted(QUESTIONS))}.")
    reader = waiting_reader()
    finding = QUESTIONS[name].ask(reader, current_query())
    rows = pa.Table.from_pandas(finding.rows, preserve_index=False)
    if form == "csv":
        response = Response(csv.plain(rows.schema, [rows]), mimetype="text/csv")
        marks = ("DEMO_" if reader.archive.demo else "", "_INCOMPLETE" if reader.incomplete else "")
        response.headers.set("Content-Disposition", "attachment", filename=f"{name.join(marks)}.csv")
        return with_warnings(response, [*reader.warnings, *finding.notes])
    body = {
        "source": "demo" if reader.archive.demo else "jao",
        "headline": finding.headline,
        "notes": list(finding.notes),
        "warnings": reader.warnings,
        **finding.facts,
        "units": {column.name: column.unit for column in finding.columns if column.unit},
        "data": rows.to_pylist(),
    }
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_UTC_Z
    return with_warnings(
        Response(orjson.dumps(body, _plain, options), mimetype="application/json"), reader.warnings
    )


def _plain(value: Any) -> Any:
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    raise TypeError(type(value))
