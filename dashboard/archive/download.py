"""A download. All that can go wrong is found out before its first byte."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from dashboard.archive.reader import Reader, absent
from dashboard.formats import Format, contingencies
from dashboard.formats.label import SELECTION, Label, file_name
from dashboard.market import calendar, tables
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import BadInput

MAX_DOMAIN_DAYS = 31
MAX_DAYS = 366
# On the low side, so that a guess refuses only what would not fit.
_DOMAIN_ROWS_PER_MTU = 850


@dataclass(frozen=True)
class Download:
    file_name: str
    warnings: list[str]
    pieces: Iterator[bytes]


def max_days(dataset: Dataset) -> int:
    return MAX_DOMAIN_DAYS if dataset.is_domain else MAX_DAYS


def check_obtainable(reader: Reader, dataset: Dataset, span: Span) -> None:
    """Raises for a day that no fetch can bring, before time is spent on the others."""
    for status in (reader.archive.status(dataset, day) for day in span.days):
        if not status.held and (status.offline or not status.may_exist):
            raise absent(status)


def of_range(reader: Reader, dataset: Dataset, kind: Format, start: str | None, end: str | None) -> Download:
    """Every row from `start` to `end`, as `parse_span` reads them; or an error that names the day."""
    span = calendar.parse_span(start, end, max_days(dataset))
    _check_fits(reader, dataset, kind, span)
    check_obtainable(reader, dataset, span)
    survey = _Survey()
    for day in span.days:
        survey.add(reader.table(dataset, span.within(Span.of_days(day))))
        _check_fits(reader, dataset, kind, span)
    rows = reader.stream(dataset, span, survey.schema)
    return _download(reader, dataset, kind, span.name, survey, rows)


def of_rows(reader: Reader, dataset: Dataset, kind: Format, rows: pa.Table, span: Span) -> Download:
    """What a page shows of the day or MTU `span`."""
    whole = reader.table(dataset, span)
    survey = _Survey()
    survey.add(rows)
    is_cut = len(rows) < len(whole) or not set(whole.column_names) <= set(rows.column_names)
    return _download(reader, dataset, kind, span.name, survey, [rows], is_cut)


class _Survey:
    """What a writer must know in advance of tables that it will see one at a time."""

    def __init__(self) -> None:
        self.schema = pa.schema([])
        self.rows = 0
        self.contingency_sets: list[int] = []

    def add(self, rows: pa.Table) -> None:
        self.schema = tables.unify([self.schema, rows.schema])
        self.rows += len(rows)
        if contingencies.NAME in rows.column_names:
            self.contingency_sets.append(contingencies.sets_needed(rows[contingencies.NAME]))


def _download(
    reader: Reader,
    dataset: Dataset,
    kind: Format,
    period: str,
    survey: _Survey,
    rows: Iterable[pa.Table],
    is_cut: bool = False,
) -> Download:
    demo, warnings, sets = reader.archive.demo, reader.warnings, survey.contingency_sets
    widest = max(sets, default=0) if all(sets) and dataset.is_domain else 0
    # What came in as a selection must not go out as a whole.
    is_cut = is_cut or any(status.held and status.held.filtered_mtus for status in reader.seen.values())
    label = Label(dataset.name, demo, " ".join(warnings), survey.rows, widest, is_cut)
    parts = dataset.name, period, SELECTION * is_cut
    name = file_name(*parts, extension=kind.name, demo=demo, incomplete=reader.incomplete)
    return Download(name, warnings, filter(None, kind.write(label.on(survey.schema), rows)))


def _check_fits(reader: Reader, dataset: Dataset, kind: Format, span: Span) -> None:
    """Days that are held count exactly; the others like the thinnest of those, or like a usual day."""
    if kind.max_rows is None or not dataset.is_domain:
        return
    holdings = {day: reader.archive.store.holding(dataset, day) for day in span.days}
    counts = [n for held in holdings.values() if held for start, n in held.counts.items() if start in span]
    unheld = [
        mtu for day in span.days if not holdings[day] for mtu in calendar.mtus(day) if mtu.start in span
    ]
    total = sum(counts) + len(unheld) * min(counts, default=_DOMAIN_ROWS_PER_MTU)
    if total > kind.max_rows:
        size = f"about {round(total, -4):,}" if unheld else f"{total:,}"
        problem = f"the range has {size} rows, and the limit of {kind.title} is {kind.max_rows:,}"
        raise BadInput("to", f"{problem}; choose a shorter range, or CSV or Parquet")
