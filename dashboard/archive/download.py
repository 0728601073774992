"""A download. All that can go wrong is found out before its first byte."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.archive.reader import Reader, absent
from dashboard.formats import Format, contingencies
from dashboard.formats.label import (
    MARKET_TIME_COLUMN,
    SELECTION,
    Label,
    credit_for,
    file_name,
    price_sources,
)
from dashboard.market import calendar, tables
from dashboard.market.calendar import Span
from dashboard.market.columns import TIME
from dashboard.market.datasets import PRICES, Dataset
from dashboard.market.errors import BadInput

MAX_DOMAIN_DAYS = 31
MAX_DAYS = 366
# On the low side, so that a guess refuses only what would not fit.
_DOMAIN_ROWS_PER_MTU = 850

Select = Callable[[Span], pa.Table]  # what the filters leave of a day's share of the range


@dataclass(frozen=True)
class Download:
    file_name: str
    warnings: list[str]
    pieces: Iterator[bytes]
    credit: str = ""


def max_days(dataset: Dataset) -> int:
    return MAX_DOMAIN_DAYS if dataset.is_domain else MAX_DAYS


def prepare(reader: Reader, dataset: Dataset, span: Span) -> None:
    """Before reading a range: raises for a day that no fetch can bring, before time is spent on others."""
    for status in (reader.archive.status(dataset, day) for day in span.days):
        if not status.held and (status.offline or not status.may_exist):
            raise absent(status)
    reader.expect(dataset, span.days)


def of_range(
    reader: Reader,
    dataset: Dataset,
    kind: Format,
    start: str | None,
    end: str | None,
    select: Select | None = None,
    market_time: bool = False,
) -> Download:
    """The rows from `start` to `end`, as `parse_span` reads them; or an error that names the day."""
    span = calendar.parse_span(start, end, max_days(dataset))
    shares = [span.within(Span.of_days(day)) for day in span.days]
    if not select:
        _check_fits(reader, dataset, kind, span)
    prepare(reader, dataset, span)
    survey = _Survey(dataset)
    for share in shares:
        whole = reader.table(dataset, share)
        survey.add(select(share) if select else whole, whole)
        if not select:
            _check_fits(reader, dataset, kind, span)
        elif kind.max_rows and survey.rows > kind.max_rows:
            raise _too_many(kind, f"over {kind.max_rows:,}")
    if select:
        rows: Iterable[pa.Table] = (tables.widen(select(share), survey.schema) for share in shares)
    else:
        rows = reader.stream(dataset, span, survey.schema)
    return _download(reader, kind, span.name, survey, rows, market_time)


def of_rows(
    reader: Reader, dataset: Dataset, kind: Format, rows: pa.Table, span: Span, market_time: bool = False
) -> Download:
    """What a page shows of the day or MTU `span`."""
    survey = _Survey(dataset)
    survey.add(rows, reader.table(dataset, span))
    return _download(reader, kind, span.name, survey, [rows], market_time)


def of_sample(dataset: Dataset, kind: Format, rows: pa.Table, market_time: bool) -> int:
    """How many bytes a file of these rows has."""
    survey = _Survey(dataset)
    survey.add(rows, rows)
    return sum(map(len, _pieces(kind, survey.label(), survey.schema, [rows], market_time)))


class _Survey:
    """What a writer must know in advance of tables that it will see one at a time."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.schema = pa.schema([])
        self.rows = 0
        self._is_cut = False
        self._contingency_sets: list[int] = []
        self._price_sources: set[str] = set()

    def add(self, rows: pa.Table, whole: pa.Table) -> None:
        """`rows` are what the filters leave of `whole`."""
        self.schema = tables.unify([self.schema, rows.schema])
        self.rows += len(rows)
        self._is_cut |= len(rows) < len(whole) or not set(whole.column_names) <= set(rows.column_names)
        if contingencies.NAME in rows.column_names:
            self._contingency_sets.append(contingencies.sets_needed(rows[contingencies.NAME]))
        if self.dataset is PRICES:
            self._price_sources |= price_sources(rows)

    def label(self) -> Label:
        sets, sources = self._contingency_sets, sorted(self._price_sources)
        return Label(
            self.dataset.name,
            rows=self.rows,
            contingencies=max(sets, default=0) if all(sets) and self.dataset.is_domain else 0,
            selection=self._is_cut,
            publisher=", ".join(sources) if self.dataset is PRICES else "JAO",
            credit=credit_for(sources),
        )


def _download(
    reader: Reader, kind: Format, period: str, survey: _Survey, rows: Iterable[pa.Table], market_time: bool
) -> Download:
    demo, warnings, label = reader.archive.demo, reader.warnings, survey.label()
    # What came in as a selection must not go out as a whole.
    came_cut = any(status.held and status.held.filtered_mtus for status in reader.seen.values())
    label = replace(label, demo=demo, warning=" ".join(warnings), selection=label.selection or came_cut)
    parts = survey.dataset.name, period, SELECTION if label.selection else ""
    name = file_name(*parts, extension=kind.name, demo=demo, incomplete=reader.incomplete)
    return Download(name, warnings, _pieces(kind, label, survey.schema, rows, market_time), label.credit)


def _pieces(
    kind: Format, label: Label, schema: pa.Schema, rows: Iterable[pa.Table], market_time: bool
) -> Iterator[bytes]:
    if market_time:
        schema, rows = _with_market_time(schema.empty_table()).schema, map(_with_market_time, rows)
    return filter(None, kind.write(label.on(schema), rows))


def _with_market_time(rows: pa.Table) -> pa.Table:
    """As the clocks show it, without an offset, which a spreadsheet's dates cannot have."""
    starts = pc.unique(rows[TIME])
    shown = [start.astimezone(calendar.MARKET_TIME).replace(tzinfo=None) for start in starts.to_pylist()]
    clocks = pc.take(pa.array(shown, pa.timestamp("us")), pc.index_in(rows[TIME], starts))
    return rows.add_column(rows.column_names.index(TIME) + 1, MARKET_TIME_COLUMN, clocks)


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
        raise _too_many(kind, f"about {round(total, -4):,}" if unheld else f"{total:,}")


def _too_many(kind: Format, rows: str) -> BadInput:
    problem = f"the range has {rows} rows, and the limit of {kind.title} is {kind.max_rows:,}"
    return BadInput("to", f"{problem}; choose a shorter range, or CSV or Parquet")
