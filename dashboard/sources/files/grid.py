"""Rows of text cells, from CSV or a workbook: where the header is, and the batches below it."""

from collections.abc import Iterable, Iterator
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.cells import BATCH_ROWS
from dashboard.market.errors import BadInput
from dashboard.sources.files import limits
from dashboard.sources.files.headings import is_time_heading, may_be_time_heading
from dashboard.sources.files.sheet import Batch

Cells = list[str | None]
Row = tuple[int, Cells]  # with its line or row number

NO_HEADER = (
    f"none of the first {limits.ROWS_ABOVE_HEADER} rows is a header with a time column "
    "(dateTimeUtc, mtu or DateTime), so this is not one of JAO's tables"
)


def find_header(rows: Iterable[Row]) -> Row | None:
    """The first row that names a time column and another; what stands above it is a title."""
    renamed: list[Row] = []
    for place, cells in islice(rows, limits.ROWS_ABOVE_HEADER):
        names = list(filter(None, cells))
        if len(names) > 1 and any(map(is_time_heading, names)):
            return place, cells
        if len(names) > 1 and any(map(may_be_time_heading, names)):
            renamed.append((place, cells))
    # A title may say "Time" too, but has fewer cells.
    return max(renamed, key=lambda row: len(list(filter(None, row[1]))), default=None)


def below(header: Row, rows: Iterable[Row], where: str, *, padded: bool) -> Iterator[Row]:
    """The rows of data, as wide as the header. Empty rows and repeats of the header are none."""
    start, names = header
    width = len(names)
    for place, cells in rows:
        if place <= start or not _has_text(cells) or cells == names:
            continue
        if len(cells) != width:
            if _has_text(cells[width:]) or (len(cells) < width and not padded and any(names[len(cells) :])):
                problem = f"the header has {width} columns, and this row has {len(cells)}"
                raise BadInput(f"{where} {place}", problem)
            cells = (cells + [None] * width)[:width]
        yield place, cells


def _has_text(cells: Cells) -> bool:
    return any(cell and not cell.isspace() for cell in cells)


def in_batches(rows: Iterator[Row]) -> Iterator[Batch]:
    while some := list(islice(rows, BATCH_ROWS)):
        places, cells = zip(*some, strict=True)
        columns = pa.array(cells, pa.list_(pa.string(), len(cells[0])))
        yield Batch([pc.list_element(columns, n) for n in range(len(cells[0]))], places)
