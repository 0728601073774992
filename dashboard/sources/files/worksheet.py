"""One sheet of a workbook as rows of text."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from dashboard.formats.markup import restored
from dashboard.market.errors import BadInput
from dashboard.sources.files import events, grid, limits
from dashboard.sources.files.events import unprefixed

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_LONGEST_MERGED = 64  # bytes of the above


@dataclass(frozen=True)
class Context:
    """What the rest of the workbook says of its cells."""

    shared_texts: list[str]
    date_styles: set[str]
    is_calculated: bool  # or written by a library, which leaves its formulas to whoever opens it


class Rows(events.Listener[grid.Row]):
    def __init__(self, name: str, context: Context, header: float, odd: dict[tuple[int, str], int]) -> None:
        """Only the rows below `header` are checked. `odd` is filled as `Sheet.odd_cells`."""
        super().__init__(name)
        self._context, self._header, self._odd = context, header, odd
        self._number = 0
        self._cells: grid.Cells = []
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if tag == "v":
            return
        tag = unprefixed(tag)
        if tag == "c":
            self._cell, self._value, self._has_formula = attributes, None, False
        elif tag == "row":
            number = attributes.get("r", "")
            self._number, self._cells = int(number) if number.isdecimal() else self._number + 1, []

    def end(self, tag: str) -> None:
        tag = unprefixed(tag)
        if tag == "v":
            self._value = "".join(self.text) or None
        elif tag == "c":
            self._add_cell()
        elif tag == "t":
            self._value = (self._value or "") + "".join(self.text)
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self.found.append((self._number, self._cells))

    def _add_cell(self) -> None:
        value, kind = self._value, self._cell.get("t", "n")
        if self._has_formula and self._number > self._header and self._lacks_result(value, kind):
            cell = f" in cell {self._cell['r']}" if "r" in self._cell else ""
            raise self._bad_row(f"a formula{cell} has no saved result; recalculate the workbook and save it")
        if "r" in self._cell:
            if value is None:
                return
            self._cells += [None] * (_column_index(self._cell["r"].rstrip("0123456789")) - len(self._cells))
        if len(self._cells) >= limits.COLUMNS:
            raise self._bad_row(f"the row passes the limit of {limits.COLUMNS:,} columns")
        self._cells.append(value and self._text(value, kind))

    def _lacks_result(self, value: str | None, kind: str) -> bool:
        """Some libraries save nothing for a formula, and others 0."""
        if self._context.is_calculated:
            return value is None and kind != "str"
        return value in (None, "0")

    def _text(self, value: str, kind: str) -> str | None:
        if kind == "n":
            if self._cell.get("s", "0") in self._context.date_styles:
                self._note("date")
            # A true number is never in doubt, as the text 1.234 is.
            return value + "0" if value[-4:-3] == "." and value[-3:].isdecimal() else value
        if kind == "s":
            if not value.isdecimal() or int(value) >= len(self._context.shared_texts):
                raise self._bad_row("the workbook is damaged: a cell's text is missing")
            return self._context.shared_texts[int(value)]
        if kind == "b":
            return "true" if value == "1" else "false"
        if kind == "e" and value == "#N/A":
            return None
        if kind in ("d", "e"):
            self._note("date" if kind == "d" else "error")
        return restored(value)

    def _note(self, oddity: str) -> None:
        if self._number > self._header:
            self._odd.setdefault((len(self._cells), oddity), self._number)

    def _bad_row(self, problem: str) -> BadInput:
        return BadInput(f"{self.name}, row {self._number}", problem)


def filled_down(rows: Iterable[grid.Row], sheet: Iterable[bytes]) -> Iterator[grid.Row]:
    """A merged cell's value in each row that it spans, as pandas merges the repeats of an index."""
    merged = _merged_cells(sheet)
    spanning: dict[int, tuple[int, str | None]] = {}  # by column: the last row, and the value
    for number, cells in rows:
        if spanning and any(cells):
            spanning = {column: span for column, span in spanning.items() if number <= span[0]}
            for column, (_, value) in spanning.items():
                cells += [None] * (column + 1 - len(cells))
                cells[column] = cells[column] or value
        for column, last in merged.pop(number, ()):
            if column < len(cells):
                spanning[column] = last, cells[column]
        yield number, cells


def _merged_cells(sheet: Iterable[bytes]) -> dict[int, list[tuple[int, int]]]:
    """By first row: the column and the last row. They come after the rows, so the bytes are searched."""
    merged, tail = defaultdict(list), b""
    for block in sheet:
        text = tail + block
        for match in _MERGED.finditer(text):
            if match.end() > len(tail) and match[2] != match[3]:
                merged[int(match[2])].append((_column_index(match[1].decode()), int(match[3])))
        tail = text[-_LONGEST_MERGED:]
    return merged


@lru_cache(maxsize=limits.COLUMNS)
def _column_index(letters: str) -> int:
    """A is 0 and AA is 26."""
    digits = reversed(re.sub("[^A-Z]", "", letters.upper())[:3])
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(digits)) - 1
