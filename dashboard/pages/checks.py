"""Checks: a day's published figures against recomputed ones."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash.development.base_component import Component

from dashboard.analysis.verification import findings
from dashboard.analysis.verification.summary import per_check, per_mtu, remarks
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import Span
from dashboard.market.cnecs import read_name
from dashboard.market.columns import Column
from dashboard.market.numbers import counted
from dashboard.questions.checks import CHECKS, COLUMNS, check_day_or_progress
from dashboard.questions.memo import UnderWay
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls, figures, states
from dashboard.ui.grid import grid
from dashboard.ui.names import border_href
from dashboard.ui.page import Blocks, Page

_TITLES = [check.title for check in findings.WITH_PRICES]
_MARKERS = {
    "passed": {"symbol": "square", "size": 5, "color": "var(--good)"},
    "unchecked": {"symbol": "circle-open", "size": 6, "color": "var(--muted)"},
    "differs": {"symbol": "diamond", "size": 8, "color": "var(--warn)"},
    "mismatch": {"symbol": "x", "size": 11, "color": "var(--bad)"},
}
_REMARKS = (
    *(column for column in COLUMNS if column.name == "subject"),  # first, where the grid links it
    Column("mtus", "MTUs", help="The market time units in which this holds"),
    *(column for column in COLUMNS[2:] if column.name not in ("subject", "figures") and not column.unit),
    # Two decimals, since the check of prices is in cents.
    *(replace(column, kind="price", unit="") for column in COLUMNS if column.unit),
    Column("unit", "Unit"),
)
_SUMMARY = (Column("check", "Check"), Column("about", "What must hold"), Column("tally", "Figures"))
_MOST_LISTED = 2000
_NOT_OF_CNECS = {
    check.title for check in (findings.POSITIONS, findings.EXCHANGES, findings.BORDER_FLOWS, findings.ANCHORS)
}


def _toolbar(reader: Reader, query: Query) -> Blocks:
    return [
        controls.select(
            "check",
            "List",
            _TITLES,
            query.choice("check", _TITLES, "") or None,
            empty="Every check",
            wide=True,
        )
    ]


def _draw(reader: Reader, query: Query) -> Blocks:
    chosen = query.choice("check", _TITLES, "")
    try:
        finding = check_day_or_progress(reader, query.day)
    except UnderWay as work:
        total = len(calendar.mtus(query.day))
        bar = states.progress_bar("MTUs checked", work.steps, total, f"{work.steps} of {total} MTUs")
        return [states.state("loading", "Checking", f"Every figure of {query.day} is being recomputed.", bar)]
    summary = per_check(finding.table)
    matrix = _matrix(query, finding.table, summary)
    note = f"{finding.facts.get('credit', '')} Click a mark to list that check".strip()
    return [
        blocks.headline(finding.headline),
        blocks.banners([" ".join(finding.notes)] if finding.notes else [], "warn"),
        blocks.card("Every check in every MTU", matrix, note=note),
        _listing(finding.table, summary, chosen),
    ]


def _matrix(query: Query, entries: pd.DataFrame, summary: pd.DataFrame) -> Component:
    timeline, cells = figures.Timeline(Span.of_days(query.day)), per_mtu(entries)
    titles = summary["check"].tolist()
    middles = {label: n + 0.5 for n, label in enumerate(timeline.labels)}
    links = {title: controls.link(check=title) for title in titles}
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": outcome.title(),
            "x": marks["mtu"].map(middles),
            "y": marks["check"].map(titles.index),
            "text": marks["check"] + ", " + marks["mtu"],
            "customdata": marks["check"].map(links),
            "marker": marker,
            "hovertemplate": f"%{{text}}: {outcome}<extra></extra>",
        }
        for outcome, marker in _MARKERS.items()
        if len(marks := cells[cells["outcome"] == outcome])
    ]
    rows = {
        "range": [len(titles) - 0.5, -0.5],
        "tickvals": list(range(len(titles))),
        "showgrid": False,
        "zeroline": False,
    }
    layout = {
        "xaxis": timeline.linear_axis(),
        "yaxis": rows | {"ticktext": titles, "tickfont": {"color": "var(--ink)"}, "ticksuffix": " "},
        "showlegend": True,
    }
    tallied = figures.with_row_texts(traces, layout, summary["tally"].tolist())
    return figures.chart("outcomes", *tallied, about="The outcome of each check in each MTU")


def _listing(entries: pd.DataFrame, summary: pd.DataFrame, chosen: str) -> Component:
    found = remarks(entries[entries["check"] == chosen] if chosen else entries)
    if found.empty:
        shown = summary[summary["check"] == chosen] if chosen else summary
        note = "Tolerances allow for JAO's rounding to whole MW and five-decimal PTDFs"
        return blocks.card("What was checked", grid("checked", shown, _SUMMARY), note=note)
    cut = f"; the first {_MOST_LISTED:,} are listed, and the CSV has all" if len(found) > _MOST_LISTED else ""
    listed = found[:_MOST_LISTED]
    units = listed["check"].map({findings.ANCHORS.title: "EUR/MWh"}).fillna("MW")
    listed = listed.assign(unit=units.where(listed["published"].notna()))
    table = grid("findings", listed.assign(href=[_href(row) for row in listed.itertuples()]), _REMARKS)
    return blocks.card("Findings", table, note=f"{counted(len(found), 'finding')}, worst first{cut}")


def _href(row: Any) -> str | None:
    """To the subject's page, if it is a CNEC or a border."""
    if row.subject in BORDERS:
        return border_href(BORDERS[row.subject])
    if pd.isna(row.subject) or row.check in _NOT_OF_CNECS or row.detail.startswith(findings.BALANCE):
        return None
    return blocks.cnec_href(None, read_name(row.subject).base)


PAGE = Page(
    path="/checks",
    title="Checks",
    about="Whether the day's published figures follow from its PTDFs and margins",
    draw=_draw,
    filters=("date",),
    toolbar=_toolbar,
    twin=CHECKS,
    is_shared=True,
    is_prepared=True,
)
