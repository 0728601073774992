"""Excel, streamed: the libraries hold a whole sheet in memory, or take minutes over a domain day."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from typing import TypeVar
from zipfile import ZipFile

from dashboard.formats.markup import restored
from dashboard.formats.xlsx import KIND_PROPERTY
from dashboard.market.errors import BadInput
from dashboard.sources.files import events, grid, limits
from dashboard.sources.files.events import unprefixed
from dashboard.sources.files.sheet import Batch, Sheet

WORKBOOK_PART = "xl/workbook.xml"
_DAYS_FROM_1900_TO_1904 = 1462

T = TypeVar("T")


def read_workbook(package: ZipFile, name: str) -> Iterator[Sheet]:
    """Every visible sheet that has a header."""
    book = _Workbook(package, name)
    headers = {title: grid.find_header(book.rows(part)) for title, part in book.sheets.items()}
    if not any(headers.values()):
        raise BadInput(name, grid.NO_HEADER)
    skipped = [f"its sheet {title!r} holds no table of JAO's" for title in headers if not headers[title]]
    for title, header in headers.items():
        if header:
            yield book.sheet(title, header, skipped)
            skipped = []


class _Workbook:
    def __init__(self, package: ZipFile, name: str) -> None:
        self._package, self._name = package, name
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        self._parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
        listed = (entry for entry in self._elements(WORKBOOK_PART, "sheet") if "hidden" not in _state(entry))
        self.sheets = {entry.get("name", ""): self._parts.get(entry.get("id"), "") for entry in listed}

    def sheet(self, title: str, header: grid.Row, notes: list[str]) -> Sheet:
        name = f"{self._name} [{title}]"

        def batches() -> Iterator[Batch]:
            rows = self.rows(self.sheets[title])
            return grid.in_batches(grid.below(header, rows, f"{name}, row", padded=True))

        entries = self._elements("docProps/custom.xml", "property")
        about = {restored(entry.get("name", "")): entry[""] for entry in entries}
        kinds = {k.removeprefix(KIND_PROPERTY): v for k, v in about.items() if k.startswith(KIND_PROPERTY)}
        if len(self.sheets) > 1:  # the workbook's dataset need not be this sheet's
            about.pop("dataset", None)
        settings = self._elements(WORKBOOK_PART, "workbookPr")
        from_1904 = any(entry.get("date1904") in ("1", "true") for entry in settings)
        return Sheet(
            name,
            [cell or "" for cell in header[1]],
            batches,
            header_place=header[0],
            properties=about,
            kinds=kinds,
            verbatim=frozenset(kinds),
            untyped=True,
            plain_decimals=False,
            serial_shift=_DAYS_FROM_1900_TO_1904 * from_1904,
            notes=notes,
        )

    def rows(self, part: str) -> Iterator[grid.Row]:
        return self._heard(part, _Rows(self._name, self._shared_texts))

    @cached_property
    def _shared_texts(self) -> list[str]:
        part = next((part for part in self._parts.values() if "sharedstrings" in part.lower()), "")
        return list(self._heard(part, _Texts(self._name)))

    def _elements(self, part: str, tag: str) -> list[dict[str, str]]:
        return list(self._heard(part, _Elements(self._name, tag)))

    def _heard(self, part: str, listener: events.Listener[T]) -> Iterator[T]:
        if part in self._package.namelist():
            with self._package.open(part) as file:
                yield from listener.listen(iter(partial(file.read, events.BLOCK), b""))


def _state(entry: dict[str, str]) -> str:
    return entry.get("state", "").lower()


class _Elements(events.Listener[dict[str, str]]):
    """The attributes of each element of one name, with its text under ""."""

    def __init__(self, name: str, tag: str) -> None:
        super().__init__(name)
        self._tag = tag

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if unprefixed(tag) == self._tag:
            self._attributes = {unprefixed(key): text for key, text in attributes.items()}
            self.text.clear()

    def end(self, tag: str) -> None:
        if unprefixed(tag) == self._tag:
            self.found.append(self._attributes | {"": "".join(self.text).strip()})


class _Texts(events.Listener[str]):
    """Shared texts. One may come in several runs, and with a phonetic guide that is no part of it."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._runs: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()

    def end(self, tag: str) -> None:
        tag = unprefixed(tag)
        if tag == "t":
            self._runs.append("".join(self.text))
        elif tag == "rPh":
            del self._runs[-1:]
        elif tag == "si":
            self.found.append(restored("".join(self._runs)))
            self._runs.clear()


class _Rows(events.Listener[grid.Row]):
    def __init__(self, name: str, shared: list[str]) -> None:
        super().__init__(name)
        self._shared = shared
        self._number = 0
        self._cells: grid.Cells = []
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if not attributes and tag == "v":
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
        if value is None and self._has_formula and kind != "str":
            raise self._bad_row("a formula has no saved result; open the workbook and save it again")
        if "r" in self._cell:
            if value is None:
                return
            self._cells += [None] * (_column_index(self._cell["r"].rstrip("0123456789")) - len(self._cells))
        if len(self._cells) >= limits.COLUMNS:
            raise self._bad_row(f"the row passes the limit of {limits.COLUMNS:,} columns")
        self._cells.append(value and self._text(value, kind))

    def _text(self, value: str, kind: str) -> str:
        if kind == "n":
            # A true number is never in doubt, as the text 1.234 is.
            return value + "0" if value[-4:-3] == "." and value[-3:].isdecimal() else value
        if kind == "b":
            return "true" if value == "1" else "false"
        if kind != "s":
            return restored(value)
        if not value.isdecimal() or int(value) >= len(self._shared):
            raise self._bad_row("the workbook is damaged: a cell's text is missing")
        return self._shared[int(value)]

    def _bad_row(self, problem: str) -> BadInput:
        return BadInput(f"{self.name}, row {self._number}", problem)


@lru_cache(maxsize=limits.COLUMNS)
def _column_index(letters: str) -> int:
    """A is 0 and AA is 26."""
    digits = reversed(re.sub("[^A-Z]", "", letters.upper())[:3])
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(digits)) - 1
