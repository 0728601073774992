"""A file as conformed rows, a business day's share of a batch at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.narrowing import zone_to_zone_column
from dashboard.formats.label import MARKET_TIME_COLUMN
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.columns import TIME
from dashboard.market.datasets import DOMAIN_BACKUP, PRICES, Dataset
from dashboard.market.errors import quoted
from dashboard.market.tsos import TSOS
from dashboard.sources.files import limits
from dashboard.sources.files.containers import reading, sheets_in
from dashboard.sources.files.detection import Unrecognised, dataset_of
from dashboard.sources.files.prices import published_prices
from dashboard.sources.files.provenance import check_source, refuse_estimate
from dashboard.sources.files.sheet import Hints, Sheet
from dashboard.sources.files.values import Values

# A download may include these, which are computed; JAO never published them.
_DERIVED = {MARKET_TIME_COLUMN, *(zone_to_zone_column(border).name for border in BORDERS.values())}


@dataclass(frozen=True)
class Piece:
    sheet: Sheet
    dataset: Dataset
    day: date
    rows: pa.Table
    places: np.ndarray  # each row's line or row number in the file


def read_file(path: Path, hints: Hints, demo: bool, tell: Callable[[str], None]) -> Iterator[Piece]:
    """Rows for a demo store or a real one; or `BadInput`. What the user should know goes to `tell`."""
    skipped: list[Unrecognised] = []
    has_table = False
    for sheet in sheets_in(path, path.name):
        count = 0
        try:
            with reading(sheet.name):
                for piece in _pieces(sheet, hints, demo) if sheet.headings else ():
                    count += len(piece.rows)
                    yield piece
        except Unrecognised as error:
            if not sheet.is_one_of_several:
                raise
            skipped.append(error)
            sheet.notes.append(f"it is skipped, since {error.problem}")
        else:
            has_table = True
            if not count:
                sheet.notes.append("it holds no rows")
        for note in dict.fromkeys(sheet.notes):
            tell(f"{sheet.name}: {note}")
    if skipped and not has_table:
        raise skipped[0]


def _pieces(sheet: Sheet, hints: Hints, demo: bool) -> Iterator[Piece]:
    if len(sheet.headings) > limits.COLUMNS:
        raise sheet.refusal(f"it has {len(sheet.headings):,} columns; the limit is {limits.COLUMNS:,}")
    dataset = dataset_of(sheet, hints.dataset)
    refuse_estimate(sheet)
    values = Values(sheet, dataset, hints)
    for batch in sheet.batches():
        rows = values.rows(batch)
        rows = rows.drop_columns([name for name in rows.column_names if name in _DERIVED])
        places = batch.places
        if dataset is PRICES:
            rows, places = published_prices(sheet, batch, rows)
        _note_oddities(sheet, dataset, rows)
        starts = pc.unique(rows[TIME])
        days = np.array([_day(sheet, dataset, places, rows, start) for start in starts])
        of_row = pc.index_in(rows[TIME], starts).to_numpy()
        for day in dict.fromkeys(days):
            chosen = (days == day)[of_row]
            share = rows.filter(chosen)
            check_source(sheet, dataset, day, share, demo)
            yield Piece(sheet, dataset, day, share, np.asarray(places)[chosen])


def _note_oddities(sheet: Sheet, dataset: Dataset, rows: pa.Table) -> None:
    """What is kept as it stands, though it may be a slip."""
    unknown = [quoted(name) for name in rows.column_names if not dataset.column(name)]
    if unknown and dataset is not DOMAIN_BACKUP:
        sheet.notes.append(f"columns that {dataset.name} is not known to have are kept: {', '.join(unknown)}")
    strangers = [name for name in _distinct(dataset, rows, "tso") if name not in TSOS]
    if strangers:
        sheet.notes.append(f"its TSO {quoted(min(strangers))} is none of {', '.join(TSOS)}; it is kept")
    if any("\xa0" in name for name in _distinct(dataset, rows, "cnecName")):
        sheet.notes.append("some names have no-break spaces, which a search for spaces will not find")


def _distinct(dataset: Dataset, rows: pa.Table, name: str) -> list[str]:
    is_there = name in rows.column_names and dataset.column(name)
    return list(filter(None, pc.unique(rows[name]).to_pylist())) if is_there else []


def _day(sheet: Sheet, dataset: Dataset, places: Sequence[int], rows: pa.Table, stamp: pa.Scalar) -> date:
    start: datetime = stamp.as_py()
    if start < calendar.at(calendar.FIRST_DAY):
        problem = f"is before the Nordic flow-based market began, on {calendar.FIRST_DAY}"
    elif not dataset.is_sparse and start != _mtu_start(dataset, start):
        problem = "is not the start of an MTU"
    else:
        return calendar.day_of(start)
    place = places[pc.index(rows[TIME], stamp).as_py()]
    raise sheet.refusal(f"its time, {start.isoformat()}, {problem}", place)


def _mtu_start(dataset: Dataset, instant: datetime) -> datetime:
    return calendar.mtu_at(instant, None if dataset.fixed_resolution else calendar.QUARTER).start
