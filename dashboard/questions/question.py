"""What every analysis has in common, so that one route serves them all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from dashboard.archive.reader import Reader
from dashboard.market.columns import Column
from dashboard.questions.query import Query


@dataclass(frozen=True)
class Finding:
    headline: str  # the answer as a sentence
    table: pd.DataFrame
    columns: Sequence[Column]  # those of `table` that are shown and served, in order
    notes: Sequence[str] = ()  # what the answer lacks or assumes
    facts: dict[str, Any] = field(default_factory=dict)  # further keys of the JSON answer
    cnecs: Sequence[tuple[str | None, str]] = ()  # those that the headline names: mRID and published name
    estimate: str = ""  # where the figures are estimated and not published: a sentence that says so

    @property
    def all_notes(self) -> list[str]:
        """With how an estimate was made."""
        is_untold = self.estimate and self.estimate not in self.notes
        return [self.estimate, *self.notes] if is_untold else list(self.notes)

    @property
    def rows(self) -> pd.DataFrame:
        return self.table[[column.name for column in self.columns]]


@dataclass(frozen=True)
class Question:
    """Served at `/api/analysis/NAME.json|csv` by being defined in a module of this package."""

    name: str
    about: str
    parameters: tuple[str, ...]
    ask: Callable[[Reader, Query], Finding]


def analysis_url(name: str, form: str, parameters: Mapping[str, object]) -> str:
    return f"/api/analysis/{name}.{form}?{urlencode(parameters, safe=':,')}"
