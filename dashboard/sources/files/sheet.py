"""A table as a file holds it, before its names and values are understood."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.label import DEMO, SELECTION
from dashboard.market.datasets import Dataset
from dashboard.market.errors import BadInput, quoted


@dataclass(frozen=True)
class Hints:
    """The user's answers to what a file leaves open."""

    dataset: Dataset | None = None
    decimal: str | None = None  # "point" or "comma"
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    time_zone: str | None = None  # "utc" or "market"


@dataclass(frozen=True)
class Batch:
    columns: list[pa.Array]
    places: Sequence[int]  # each row's line or row number in the file


@dataclass(frozen=True)
class Page:
    """Which of a query's `total` rows an answer holds."""

    skip: int
    count: int
    total: int


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: list[str]
    batches: Callable[[], Iterator[Batch]]  # from the top, each time it is called
    unit: str = "row"
    header_place: int | None = None
    properties: Mapping[str, str] = field(default_factory=dict)  # the dataset and source, if it says
    kinds: Mapping[str, str] = field(default_factory=dict)  # of the columns whose type it states
    verbatim: frozenset[str] = frozenset()  # headings that are exactly a column's name
    untyped: bool = False  # text in an unknown column may stand for a number, a flag or a time
    guarded: bool = False  # a leading apostrophe may be the formula guard
    plain_decimals: bool = True  # 1.234 is not a thousand, unless the file shows otherwise
    serial_shift: int = 0  # days to add to a spreadsheet's dates
    notes: list[str] = field(default_factory=list)
    filtered: bool = False  # its envelope says so
    page: Page | None = None
    # In a workbook, the first row so far in which each column, by its place, has a "date" or an "error".
    odd_cells: Mapping[tuple[int, str], int] | None = None
    is_one_of_several: bool = False  # among a workbook's sheets, of which some may be the user's own

    @property
    def says_demo(self) -> bool:
        stated = self.properties.get("source")
        return stated == DEMO if stated else bool(re.search(rf"(?<![A-Za-z]){DEMO}(?![A-Za-z])", self.name))

    @property
    def is_selection(self) -> bool:
        """Whether a filter cut its rows or columns. A CSV file has only its name to say so."""
        return self.filtered or SELECTION in self.properties or f"_{SELECTION}" in self.name

    def refusal(self, problem: str, place: int | None = None) -> BadInput:
        place = place or self.header_place
        return BadInput(f"{self.name}, {self.unit} {place}" if place else self.name, problem)

    def column_refusal(self, index: int, problem: str, place: int) -> BadInput:
        """For the value at `place` in the column at `index`. A workbook's cell is named too."""
        cell = "" if self.odd_cells is None else f", cell {_letters(index)}{place}"
        return self.refusal(f"column {quoted(self.headings[index])}{cell}: {problem}", place)


def _letters(index: int) -> str:
    """0 is A and 26 is AA."""
    return "" if index < 0 else _letters(index // 26 - 1) + chr(ord("A") + index % 26)


class BadValue(ValueError):
    """A cell that cannot be read. Whoever knows its column and line adds them."""

    def __init__(self, text: str, problem: str) -> None:
        super().__init__(f"{quoted(text)} {problem}")
        self.text = text


def read_each(read: Callable[[str], object], texts: pa.Array, kind: pa.DataType | None) -> pa.Array:
    """`read` on every distinct text."""
    distinct = pc.unique(texts).drop_null()
    return pa.array(map(read, distinct.to_pylist()), kind).take(pc.index_in(texts, distinct))


def all_match(texts: pa.Array, pattern: str) -> bool:
    """Nulls aside."""
    return pc.all(pc.match_substring_regex(pc.unique(texts), f"^(?:{pattern})$")).as_py() is not False


# How people, pandas and spreadsheets write "no value", in any column but one of text.
MISSING = frozenset({"", "nan", "nat", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—"})
