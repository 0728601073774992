"""The estimate's track record on this archive, against "the same as yesterday"."""

from datetime import date
from typing import Any

import pandas as pd

from dashboard.analysis.outlook.scores import SUMS, shares
from dashboard.archive.reader import Reader
from dashboard.market import numbers
from dashboard.market.columns import Column
from dashboard.market.numbers import counted
from dashboard.questions.outlook import history
from dashboard.questions.outlook.answers import day_asked, overrides_asked
from dashboard.questions.outlook.history import RECORD_DAYS, Scoring
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question

TOO_FEW, NO_BETTER, BETTER = "too few days", "no better", "better"
FEWEST_DAYS = 7
SCORING = "The estimate’s track record is being scored."
_CAUTIONS = {
    TOO_FEW: "Too few days to judge the estimate.",
    NO_BETTER: "The estimate has been no better than “the same as yesterday”.",
    BETTER: "",
}
# The share by which its error must be smaller, to count as nearer.
_CLEARLY = 0.02

MEASURES = (
    Column(
        "Error",
        "Error in spreads",
        "price",
        "EUR/MWh",
        "Mean absolute error of the spreads between neighbours",
    ),
    Column(
        "RentNamed",
        "Rent foreseen",
        "share",
        help="The share of the rent that fell on constraints named for that MTU",
    ),
    Column(
        "NotBinding",
        "False alarms",
        "share",
        help="The share of those named for an MTU that did not bind in it",
    ),
)
SIDES = {"estimate": "Estimate", "same": "Same as yesterday"}
COLUMNS = (
    Column("day", "Day"),
    Column("hours", "Hours", "price", "h", "How much of the day was scored"),
    *(
        Column(side + measure.name, measure.title, measure.kind, measure.unit, measure.help, title)
        for side, title in SIDES.items()
        for measure in MEASURES
    ),
    Column("k", "k", "price", "MW per EUR/MWh", "As given, or as fitted on the days before that day"),
    Column("shift", "Shift", "price", help="As given, or as fitted on the days before that day"),
    Column("abroad", "Abroad", "price", "× k", "As given, or as fitted on the days before that day"),
)


def caution(reader: Reader, day: date) -> str:
    """What goes with the estimate wherever its record is not shown. Empty if that speaks for it."""
    try:
        scored = history.record(reader, day)
    except Scoring:
        return SCORING
    return _CAUTIONS[_judged(scored[list(SUMS)].astype(float))[0]]


def _ask(reader: Reader, query: Query) -> Finding:
    day = day_asked(query)
    scored = history.record(reader, day, overrides_asked(query))
    sums = scored[list(SUMS)].astype(float)
    table = scored.drop(columns=list(SUMS)).astype({"day": "str"}).join(shares(sums))
    verdict, overall, wins = _judged(sums)
    notes = []
    if len(table) < RECORD_DAYS:
        notes.append(
            f"{len(table)} of the {RECORD_DAYS} days before {day} are scored: those whose market result the "
            "archive holds, with that of the day before."
        )
    facts = {"verdict": verdict, "days": len(table), "daysBetter": wins, "overall": overall.to_dict()}
    estimate = "These figures score earlier estimates against what cleared. They promise nothing of the next."
    return Finding(
        _headline(verdict, overall, len(table), wins), table, COLUMNS, notes, facts, estimate=estimate
    )


def _judged(sums: pd.DataFrame) -> tuple[str, pd.Series, int]:
    """The verdict, the `shares` over all days, and the days on which the estimate was nearer."""
    overall, wins = shares(sums.sum().to_frame().T).iloc[0], int(_is_nearer(shares(sums)).sum())
    is_better = _is_nearer(overall) and wins > len(sums) / 2
    return TOO_FEW if len(sums) < FEWEST_DAYS else BETTER if is_better else NO_BETTER, overall, wins


def _is_nearer(errors: pd.DataFrame | pd.Series) -> Any:
    return errors["estimateError"] < (1 - _CLEARLY) * errors["sameError"]


def _headline(verdict: str, overall: pd.Series, days: int, wins: int) -> str:
    if verdict == TOO_FEW:
        held = f"this archive can score {counted(days, 'day')}, and it takes {FEWEST_DAYS}"
        return f"Too few days to judge the estimate: {held}."
    errors = f"{numbers.written(overall['estimateError'], 2)} against {numbers.price(overall['sameError'])}"
    return (
        f"Over {days} days of this archive the estimate was {verdict} than “the same as yesterday”: "
        f"it missed spreads by {errors}, and was nearer on {counted(wins, 'day')}."
    )


OUTLOOK_RECORD = Question(
    "outlook-record",
    f"How the outlook's estimate did against the same as yesterday, on those of the {RECORD_DAYS} days "
    "before the date that the archive holds",
    ("date", "k", "shift", "abroad"),
    _ask,
)
