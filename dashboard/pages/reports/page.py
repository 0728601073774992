"""Regulatory reports for a period, one at a time."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.errors import BadInput
from dashboard.pages.reports import figures as report_blocks
from dashboard.questions import capacity, congestion, margins, validation
from dashboard.questions.period import PeriodFinding
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from dashboard.ui import controls, states
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import lead, period_controls, with_period_states

_CODE = "of the 2013 draft code on capacity allocation and congestion management"


@dataclass(frozen=True)
class _Report:
    title: str
    basis: str
    question: Question
    body: Callable[[PeriodFinding, Reader, Query], Blocks]
    options: Callable[[Query], Blocks] = lambda query: []
    lists_events: bool = False  # so that having no rows is good news, and no lack of data


def _margin_options(query: Query) -> Blocks:
    return [controls.number("target", "Target (%)", margins.target_of(query))]


def _validation_options(query: Query) -> Blocks:
    return [
        controls.segments("per", "List", validation.LEVELS, query.choice("per", validation.LEVELS, "cnec"))
    ]


def _capacity_options(query: Query) -> Blocks:
    return [
        controls.segments(
            "measure", "Capacity", {"maxbflow": "MaxBflow", "maxbex": "MaxBex"}, capacity.measure_of(query)
        )
    ]


def _structural_options(query: Query) -> Blocks:
    return [controls.number("least", "Least time (%)", congestion.least_share(query))]


_REPORTS = {
    report.question.name: report
    for report in (
        _Report(
            "Margin for trade (MACZT)",
            "The margin available for cross-zonal trade, against the 70% rule",
            margins.MACZT,
            report_blocks.maczt,
            _margin_options,
        ),
        _Report(
            "Validation reductions",
            f"Article 31(5) {_CODE}",
            validation.VALIDATION,
            report_blocks.validation,
            _validation_options,
            lists_events=True,
        ),
        _Report(
            "Reliability margins",
            f"Article 36(3) {_CODE}",
            margins.RELIABILITY_MARGINS,
            report_blocks.reliability,
        ),
        _Report(
            "Border capacity",
            f"Article 36(3) {_CODE}",
            capacity.CAPACITY,
            report_blocks.capacity,
            _capacity_options,
        ),
        _Report(
            "Backup domains",
            f"Article 36(3) {_CODE}",
            capacity.BACKUP_SHARE,
            report_blocks.backups,
            lists_events=True,
        ),
        _Report(
            "Structural congestions",
            f"Article 40(1) {_CODE}",
            congestion.STRUCTURAL,
            report_blocks.structural,
            _structural_options,
            lists_events=True,
        ),
    )
}


def _chosen(query: Query) -> _Report:
    return _REPORTS[query.choice("report", _REPORTS, margins.MACZT.name)]


def _toolbar(reader: Reader, query: Query) -> Blocks:
    report, options = _chosen(query), list[Component | None]()
    with suppress(BadInput):  # which the content names
        options += report.options(query)
    titles = {name: each.title for name, each in _REPORTS.items()}
    return [
        controls.select("report", "Report", titles, report.question.name, wide=True),
        *period_controls(query, quarters=True),
        *options,
    ]


@with_period_states
def _draw(reader: Reader, query: Query) -> Blocks:
    report = _chosen(query)
    finding = report.question.ask(reader, query)
    assert isinstance(finding, PeriodFinding)
    source = "Invented demo data" if reader.archive.demo else "Data: JAO. Internal use only"
    title = html.Div(
        [html.H1(report.title), html.P(f"{report.basis}. {source}.", className="note")],
        className="print-only",
    )
    body = report.body(finding, reader, query) if len(finding.table) else [_nothing(report, finding)]
    files = report_blocks.acer_files(query) if report.question is margins.MACZT else None
    button = html.Button("Print", id="print", className="button", title="With every row of the tables")
    return [title, *lead(finding, reader.labels, files, button), *body]


def _nothing(report: _Report, finding: PeriodFinding) -> Component:
    """A tick only where it is known that there was nothing."""
    held = f"{finding.coverage.dates}: {finding.coverage.tally}."
    if finding.lacks or finding.remarks or not report.lists_events:
        return states.state("incomplete", "Nothing to report from what is held", held)
    return states.state("empty", "Nothing to report", held)


PAGE = Page(
    path="/reports",
    title="Reports",
    about="The 70% margin, validation reductions and capacity statistics, as regulators ask for them",
    draw=_draw,
    filters=("date", "border"),
    follows_border=("curve",),
    toolbar=_toolbar,
    twin=lambda query: _chosen(query).question,
    is_shared=True,
)
