"""The estimate's track record, and how it did on the day in view."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.market import numbers
from dashboard.pages.outlook.lists import line, table
from dashboard.pages.outlook.prices import ESTIMATE
from dashboard.questions.outlook.history import Scoring
from dashboard.questions.outlook.record import BETTER, MEASURES, SCORING, SIDES, TOO_FEW
from dashboard.questions.question import Finding
from dashboard.ui import blocks, figures, states
from dashboard.ui.blocks import Child
from dashboard.ui.controls import data, link

_TITLE = "Track record on this archive"


def verdict(record: Finding | Scoring, *, is_preliminary: bool) -> Component:
    """It stands with the estimate's sentences, so that none is read out without it."""
    if isinstance(record, Scoring):
        return blocks.banner(SCORING)
    caveat = " That is on final domains." if is_preliminary and record.facts["verdict"] != TOO_FEW else ""
    return blocks.banner(
        record.headline + caveat, tone="good" if record.facts["verdict"] == BETTER else "warn"
    )


def progress(doing: str, work: Scoring) -> Component:
    bar = states.progress_bar(doing, work.steps, work.total, f"{work.steps} of {work.total} days")
    return html.Div(
        [html.P(doing), bar], className="state loading slim", role="status", **data(state="loading")
    )


def record_card(record: Finding | Scoring, own: pd.Series | None, *, other_like: bool) -> Component:
    """`own` is the score of the day in view, once it has cleared."""
    if isinstance(record, Scoring):
        return blocks.card(_TITLE, progress("Scoring earlier days", record), grow=0)
    days, rows = record.table, []
    if len(days):
        rows += _scores(numbers.counted(len(days), "earlier day"), pd.Series(record.facts["overall"]), SIDES)
    if own is not None:
        rows += _scores("This day", own, SIDES | ({"same": "Same as the reference"} if other_like else {}))
    heads: list[Child] = [
        "",
        *(blocks.term(", ".join(filter(None, [m.title, m.unit])), m.help) for m in MEASURES),
    ]
    remarks = [*record.notes, *(["The record’s reference is always the day before."] if other_like else [])]
    return blocks.card(
        _TITLE,
        table(heads, rows, "scores") if rows else html.P(record.headline),
        html.Div(_by_day(days), className="stack outlook-days") if len(days) > 1 else None,
        html.P(" ".join(remarks), className="note") if remarks else None,
        note="Each day fitted on the days before it",
        grow=0,
    )


def _scores(when: str, shares: pd.Series, sides: dict[str, str]) -> list[Component]:
    return [
        line(
            f"{when}: {title[0].lower()}{title[1:]}",
            numbers.written(shares[f"{side}Error"], 2),
            numbers.percent(shares[f"{side}RentNamed"]),
            numbers.percent(shares[f"{side}NotBinding"]),
        )
        for side, title in sides.items()
    ]


def _by_day(days: pd.DataFrame) -> list[Component]:
    colours = {"estimate": ESTIMATE, "same": "var(--edge)"}
    bars = [
        {
            "type": "bar",
            "name": SIDES[side],
            "x": days["day"],
            "y": days[f"{side}Error"],
            "marker": {"color": colour},
            "customdata": [link(date=day, like="") for day in days["day"]],
            "hovertemplate": "%{y:.2f} EUR/MWh",
        }
        for side, colour in colours.items()
    ]
    axis = {
        "type": "date",
        "tickformat": "%m-%d",
        "hoverformat": "%Y-%m-%d",
        "showgrid": False,
        "nticks": 6,
        "tickangle": 0,
    }
    layout = {"xaxis": axis, "bargap": 0.3, "hovermode": "x unified", "showlegend": False}
    keys = [figures.key(SIDES[side], colour, "thick") for side, colour in colours.items()]
    legend = figures.legend(
        html.B("Error in spreads"), *keys, html.Span("Click a day to open it", className="note")
    )
    return [
        legend,
        figures.chart("outlook-record", bars, layout, about="Each earlier day's error in spreads"),
    ]
