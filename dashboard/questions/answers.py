"""Any question by its name, answered with all that a route or a script must pass on beside the rows."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import orjson
import pandas as pd

from dashboard.archive.reader import Reader
from dashboard.discovery import defined_in
from dashboard.market.datasets import PRICE_CREDITS
from dashboard.market.errors import BadInput, quoted
from dashboard.questions.period import PeriodFinding, check_published
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question


@cache
def questions() -> dict[str, Question]:
    found = defined_in("dashboard.questions", Question)
    return {question.name: question for question in sorted(found, key=lambda question: question.name)}


def question_named(name: str) -> Question:
    if name not in questions():
        raise BadInput("name", f"There is no analysis {quoted(name)}; choose from {', '.join(questions())}.")
    return questions()[name]


@dataclass(frozen=True)
class Answer:
    finding: Finding
    warnings: list[str]  # on gaps and staleness
    incomplete: bool
    dates: str  # of a period, as a file's name has them

    @property
    def notes(self) -> list[str]:
        """An estimate says first of all that it is one."""
        return self.finding.all_notes

    @property
    def credit(self) -> str:
        """Of the publishers of prices that the finding names."""
        said = " ".join([*self.finding.notes, self.finding.facts.get("credit") or ""])
        return "; ".join(line for line in PRICE_CREDITS.values() if line in said)

    @property
    def units(self) -> dict[str, str]:
        return {column.name: column.unit for column in self.finding.columns if column.unit}


def answer(question: Question, reader: Reader, query: Query) -> Answer:
    """Of a range that was asked for, the whole or an error, unless the query has `partial`."""
    finding = question.ask(reader, query)
    if not isinstance(finding, PeriodFinding):
        return Answer(finding, reader.warnings, incomplete=reader.incomplete, dates="")
    check_published(finding.coverage, query)
    return Answer(
        finding,
        [*reader.warnings, *finding.lacks],
        incomplete=reader.incomplete or bool(finding.lacks),
        dates=finding.coverage.span.name,
    )


def as_json(value: object) -> bytes:
    """Rows or facts, with null for what is missing and times in UTC."""
    return orjson.dumps(value, _plain, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_UTC_Z)


def _plain(value: Any) -> Any:
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    raise TypeError(type(value))
