"""`/api/analysis/NAME.json|csv`: the table behind a page, for the page's own query."""

from typing import Any

import orjson
import pandas as pd
import pyarrow as pa
from flask import Blueprint, Response, abort

from dashboard.api.context import analysis_reader, current_query, with_warnings
from dashboard.discovery import defined_in
from dashboard.formats import csv
from dashboard.formats.label import file_name
from dashboard.market.errors import quoted
from dashboard.questions.period import PeriodFinding, check_published
from dashboard.questions.question import Question

routes = Blueprint("analyses", __name__)
QUESTIONS = {question.name: question for question in defined_in("dashboard.questions", Question)}


@routes.get("/api/analysis/<name>.<any(json, csv):form>")
def analysis(name: str, form: str) -> Response:
    if name not in QUESTIONS:
        abort(404, f"There is no analysis {quoted(name)}; choose from {', '.join(sorted(QUESTIONS))}.")
    reader, query = analysis_reader(), current_query()
    finding = QUESTIONS[name].ask(reader, query)
    coverage, lacks = (finding.coverage, finding.lacks) if isinstance(finding, PeriodFinding) else (None, ())
    if coverage:
        check_published(coverage, query)
    rows = pa.Table.from_pandas(finding.rows, preserve_index=False)
    if form == "csv":
        response = Response(csv.plain(rows.schema, [rows]), mimetype="text/csv")
        incomplete = reader.incomplete or bool(lacks)
        dates = coverage.span.name if coverage else ""
        saved_as = file_name(name, dates, extension="csv", demo=reader.archive.demo, incomplete=incomplete)
        response.headers.set("Content-Disposition", "attachment", filename=saved_as)
        return with_warnings(response, [*reader.warnings, *finding.notes])
    warnings = [*reader.warnings, *lacks]
    body = {
        "source": "demo" if reader.archive.demo else "jao",
        "headline": finding.headline,
        "notes": list(finding.notes),
        "warnings": warnings,
        **finding.facts,
        "units": {column.name: column.unit for column in finding.columns if column.unit},
        "data": rows.to_pylist(),
    }
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_UTC_Z
    return with_warnings(Response(orjson.dumps(body, _plain, options), mimetype="application/json"), warnings)


def _plain(value: Any) -> Any:
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    raise TypeError(type(value))
