"""ACER's two files, streamed a day at a time. Every day is secured before the first byte."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

import pandas as pd
import pyarrow as pa
from flask import Blueprint, Response

from dashboard.analysis import acer, constraints
from dashboard.api.context import analysis_reader, current_query, with_warnings
from dashboard.archive.periods.coverage import DOMAINS, HISTORY, Need
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.archive.status import Status
from dashboard.formats import csv
from dashboard.formats.label import file_name
from dashboard.market.columns import TIME
from dashboard.questions.margins import target_of
from dashboard.questions.period import check_published, span_of, unpriced

routes = Blueprint("acer", __name__, url_prefix="/api/analysis")


@routes.get("/acer-cnecs.csv")
def cnecs() -> Response:
    query, reader = current_query(), analysis_reader()
    ptdfs, target = bool(query.flag("ptdf")), target_of(query) / 100 if "target" in query else None
    layout = partial(acer.cnec_rows, demo=reader.archive.demo, target=target, ptdfs=ptdfs)
    return _file("acer-cnecs", reader, HISTORY, [*acer.EIC_COLUMNS], layout)


@routes.get("/acer-allocation-constraints.csv")
def allocation_constraints() -> Response:
    return _file("acer-allocation-constraints", analysis_reader(), DOMAINS, [], acer.allocation_rows)


def _file(
    name: str, reader: Reader, need: Need, more: list[str], layout: Callable[[pd.DataFrame], pa.Table]
) -> Response:
    period, columns = Period(reader, need, span_of(current_query())).required(), [*constraints.COLUMNS, *more]
    check_published(period.coverage, current_query())
    for status in chain.from_iterable(period.tables.values()):
        reader.seen.setdefault((status.dataset, status.day), status)
        # A summary says nothing of damage since it was made.
        reader.table(status.dataset, status.day, columns)
    days = (layout(_day(reader, used, columns)) for used in period.tables.values())
    notes = [*period.coverage.notes, *(unpriced(period) if need is HISTORY else [])]
    dates, demo = period.coverage.span.name, reader.archive.demo
    saved_as = file_name(name, dates, extension="csv", demo=demo, incomplete=bool(notes) or reader.incomplete)
    response = Response(_streamed(days), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=saved_as)
    return with_warnings(response, [*notes, *reader.warnings])


def _day(reader: Reader, used: list[Status], columns: list[str]) -> pd.DataFrame:
    """The fullest table, with the rows of the market result wherever that has them."""
    tables = [constraints.constraints(reader.frame(status.dataset, status.day, columns)) for status in used]
    if len(tables) == 1:
        return tables[0]
    both = pd.concat(tables, ignore_index=True).drop_duplicates([TIME, "key"], keep="last")
    return both.sort_values(TIME, kind="stable")


def _streamed(days: Iterator[pa.Table]) -> Iterator[bytes]:
    first = next(days)
    return csv.plain(first.schema, chain([first], days))
