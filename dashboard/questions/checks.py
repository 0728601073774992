"""Do a day's published figures follow from each other?"""

from collections.abc import Callable
from datetime import date
from typing import Any

import pandas as pd

from dashboard.analysis.verification.day import CHECKS_OF, columns_checked, verify, with_anchors
from dashboard.analysis.verification.findings import OUTCOMES
from dashboard.analysis.verification.summary import verdict
from dashboard.archive.reader import Absent, Failed, Loading, Reader
from dashboard.market.calendar import HOUR, Span
from dashboard.market.columns import TIME, Column, domain_column, megawatts
from dashboard.market.datasets import PRICES, SHADOW_PRICES, Dataset
from dashboard.questions.levels import held_levels
from dashboard.questions.memo import count_step, remembered, remembered_for, remembered_in_background
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question

COLUMNS = (
    domain_column(TIME),
    Column("mtu", "MTU", help="The market time unit, by its start in market time"),
    Column("outcome", "Outcome", help=f"One of {', '.join(OUTCOMES)}. Only a mismatch fails the day"),
    Column("check", "Check"),
    Column("dataset", "Table", help="JAO's name for the table that holds the figure"),
    Column("subject", "CNEC, zone or border"),
    Column("detail", "Figure or cause", help="Which figure; or why it could not be checked"),
    Column("figures", "Figures", "quantity", help="How many figures this row stands for"),
    megawatts(
        "published", "Published", "In EUR/MWh for the check of published prices, as are the next three"
    ),
    megawatts("recomputed", "Recomputed"),
    megawatts("difference", "Difference", "Published less recomputed"),
    megawatts("tolerance", "Tolerance", "The largest difference that JAO's rounding can explain"),
)


def check_day(reader: Reader, day: date, patience: float = 0) -> Finding:
    """Raises `Absent` if none of the day's tables can be had. It waits `patience` seconds for prices."""
    return _finding(reader, day, remembered, patience)


def check_day_or_progress(reader: Reader, day: date) -> Finding:
    """For a page. A day takes seconds, so until it is done this raises `UnderWay`, which counts MTUs."""
    return _finding(reader, day, remembered_in_background)


def _finding(reader: Reader, day: date, recall: Callable[..., pd.DataFrame], patience: float = 0) -> Finding:
    reader.addition(PRICES, day)  # so that they are fetched meanwhile
    absent = _absent(reader, day)
    held = tuple(dataset for dataset in CHECKS_OF if dataset not in absent)
    entries = recall(_entries, reader, [(dataset, day) for dataset in held], day, held)
    levels = held_levels(reader, day, patience) if SHADOW_PRICES in held else None
    entries = with_anchors(entries, levels)
    mismatches = int((entries["outcome"] == "mismatch").sum())
    facts: dict[str, Any] = {
        "mismatches": mismatches,
        "complete": bool((entries["outcome"] != "unchecked").all()),
    }
    if levels and levels.credit:
        facts["credit"] = levels.credit
    return Finding(verdict(entries), entries, COLUMNS, [str(error) for error in absent.values()], facts)


def _absent(reader: Reader, day: date) -> dict[Dataset, Absent]:
    absent = {}
    for dataset in CHECKS_OF:
        try:
            reader.table(dataset, day, [TIME])
        except Absent as error:
            absent[dataset] = error
    for problem in absent.values():
        fetch_failed = isinstance(problem, Failed) and not problem.status.offline
        if isinstance(problem, Loading) or (fetch_failed and reader.wait) or len(absent) == len(CHECKS_OF):
            raise problem
    return absent


def _entries(reader: Reader, day: date, datasets: tuple[Dataset, ...]) -> pd.DataFrame:
    tables = {dataset: _checked_rows(reader, dataset, day) for dataset in datasets}
    imported = [d for d in datasets if (held := reader.status(d, day).held) and held.origin == "imported"]
    return verify(day, tables, imported, on_mtu=lambda _: count_step())


def _checked_rows(reader: Reader, dataset: Dataset, day: date) -> pd.DataFrame:
    # The day itself tells its columns, since it may have a zone that is new to us.
    start = Span.of_days(day).start
    held = reader.table(dataset, Span(start, start + HOUR)).column_names
    return reader.frame(dataset, day, columns_checked(dataset, held))


def _ask(reader: Reader, query: Query) -> Finding:
    return _finding(reader, query.day, remembered_for)


CHECKS = Question("checks", "Each MTU's published figures against recomputed ones", ("date",), _ask)
