"""A file as conformed rows, a business day's share of a batch at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.narrowing import zone_to_zone_column
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.columns import TIME
from dashboard.market.datasets import DOMAIN_BACKUP, Dataset
from dashboard.market.errors import quoted
from dashboard.market.tsos import TSOS
from dashboard.sources.files import limits
from dashboard.sources.files.containers import reading, sheets_in
from dashboard.sources.files.detection import dataset_of
from dashboard.sources.files.provenance import check_source
from dashboard.sources.files.sheet import Batch, Hints, Sheet
from dashboard.sources.files.values import Values

# A page computes these, and "export these rows" includes them; JAO never published them.
_DERIVED = {zone_to_zone_column(border).name for border in BORDERS.values()}


@dataclass(frozen=True)
class Piece:
    sheet: Sheet
    dataset: Dataset
    day: date
    rows: pa.Table
    places: np.ndarray  # each row's line or row number in the file


def read_file(path: Path, hints: Hints, demo: bool, tell: Callable[[str], None]) -> Iterator[Piece]:
    """Rows for a demo store or a real one; or `BadInput`. What the user should know goes to `tell`."""
    for sheet in sheets_in(path, path.name):
        with reading(sheet.name):
            count = 0
            for piece in _pieces(sheet, hints, demo) if sheet.headings else ():
                count += len(piece.rows)
                yield piece
        for note in dict.fromkeys(sheet.notes) if count else ["it holds no rows"]:
            tell(f"{sheet.name}: {note}")


def _pieces(sheet: Sheet, hints: Hints, demo: bool) -> Iterator[Piece]:
    if len(sheet.headings) > limits.COLUMNS:
        raise sheet.refusal(f"it has {len(sheet.headings):,} columns; the limit is {limits.COLUMNS:,}")
    dataset = dataset_of(sheet, hints.dataset)
    values = Values(sheet, dataset, hints)
    for batch in sheet.batches():
        rows = values.rows(batch)
        rows = rows.drop_columns([name for name in rows.column_names if name in _DERIVED])
        _note_oddities(sheet, dataset, rows)
        starts = pc.unique(rows[TIME])
        days = np.array([_day(sheet, dataset, batch, rows, start) for start in starts])
        of_row = pc.index_in(rows[TIME], starts).to_numpy()
        for day in dict.fromkeys(days):
            chosen = (days == day)[of_row]
            share = rows.filter(chosen)
            check_source(sheet, dataset, day, share, demo)
            yield Piece(sheet, dataset, day, share, np.asarray(batch.places)[chosen])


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


def _day(sheet: Sheet, dataset: Dataset, batch: Batch, rows: pa.Table, stamp: pa.Scalar) -> date:
    start: datetime = stamp.as_py()
    if start < calendar.at(calendar.FIRST_DAY):
        problem = f"is before the Nordic flow-based market began, on {calendar.FIRST_DAY}"
    elif not dataset.is_sparse and start != _mtu_start(dataset, start):
        problem = "is not the start of an MTU"
    else:
        return calendar.day_of(start)
    place = batch.places[pc.index(rows[TIME], stamp).as_py()]
    raise sheet.refusal(f"its time, {start.isoformat()}, {problem}", place)


def _mtu_start(dataset: Dataset, instant: datetime) -> datetime:
    return calendar.mtu_at(instant, None if dataset.fixed_resolution else calendar.QUARTER).start
