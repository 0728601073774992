"""Excel, streamed.

calamine is 3 to 5 times as fast, but holds a whole sheet: for 870,000 rows, which a download of ours may
have, it needs 4.5 GB where this needs 0.5. openpyxl streams, but takes minutes over a domain day.
"""

import math
import posixpath
import re
from collections.abc import Iterator
from functools import cached_property, partial
from typing import TypeVar
from zipfile import ZipFile

import pyarrow as pa

from dashboard.formats.markup import restored
from dashboard.formats.xlsx import KIND_PROPERTY
from dashboard.market.errors import BadInput
from dashboard.sources.files import events, grid, worksheet
from dashboard.sources.files.events import unprefixed
from dashboard.sources.files.headings import unguarded
from dashboard.sources.files.sheet import Batch, Sheet

WORKBOOK_PART = "xl/workbook.xml"
_DAYS_FROM_1900_TO_1904 = 1462
_YES = ("1", "true")
# Built-in number formats that show a date or a time of day.
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
# In a format's code: quoted and escaped text, colours and locales, and words that are not date fields.
_NOT_A_FIELD = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|Standard', re.IGNORECASE)

T = TypeVar("T")


def read_workbook(package: ZipFile, name: str) -> Iterator[Sheet]:
    """Every visible sheet that has a header."""
    book = _Workbook(package, name)
    headers = {title: book.header(part) for title, part in book.sheets.items()}
    if not any(headers.values()):
        raise BadInput(name, grid.NO_HEADER)
    skipped = [
        f"its sheet {title!r} is skipped: it has no time column" for title in headers if not headers[title]
    ]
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

        part, odd_cells = self.sheets[title], dict[tuple[int, str], int]()

        def batches() -> Iterator[Batch]:
            cells = worksheet.Rows(name, self._context, header[0], odd_cells)
            rows = worksheet.filled_down(self._heard(part, cells), self._blocks(part))
            return grid.in_batches(grid.below(header, rows, f"{name}, row", padded=True))

        entries = self._elements("docProps/custom.xml", "property")
        about = {restored(entry.get("name", "")): entry[""] for entry in entries}
        kinds = {k.removeprefix(KIND_PROPERTY): v for k, v in about.items() if k.startswith(KIND_PROPERTY)}
        if len(self.sheets) > 1:  # the workbook's dataset need not be this sheet's
            about.pop("dataset", None)
        settings = self._elements(WORKBOOK_PART, "workbookPr")
        from_1904 = any(entry.get("date1904") in _YES for entry in settings)
        # Our own workbook has no apostrophes; another may be our CSV, opened and saved.
        is_guarded = "source" not in about and not kinds
        headings = pa.array([cell or "" for cell in header[1]], pa.string())
        return Sheet(
            name,
            (unguarded(headings) if is_guarded else headings).to_pylist(),
            batches,
            header_place=header[0],
            properties=about,
            kinds=kinds,
            verbatim=frozenset(kinds),
            untyped=True,
            guarded=is_guarded,
            plain_decimals=False,
            serial_shift=_DAYS_FROM_1900_TO_1904 if from_1904 else 0,
            notes=notes,
            odd_cells=odd_cells,
            is_one_of_several=len(self.sheets) > 1,
        )

    def header(self, part: str) -> grid.Row | None:
        return grid.find_header(self._heard(part, worksheet.Rows(self._name, self._context, math.inf, {})))

    @cached_property
    def _context(self) -> worksheet.Context:
        calculation = self._elements(WORKBOOK_PART, "calcPr")
        return worksheet.Context(
            shared_texts=list(self._heard(self._part_like("sharedstrings"), _Texts(self._name))),
            date_styles=set(self._heard(self._part_like("styles"), _DateStyles(self._name))),
            is_calculated=not any(entry.get("fullCalcOnLoad") in _YES for entry in calculation),
        )

    def _part_like(self, word: str) -> str:
        return next((part for part in self._parts.values() if word in part.lower()), "")

    def _elements(self, part: str, tag: str) -> list[dict[str, str]]:
        return list(self._heard(part, _Elements(self._name, tag)))

    def _heard(self, part: str, listener: events.Listener[T]) -> Iterator[T]:
        if part in self._package.namelist():
            yield from listener.listen(self._blocks(part))

    def _blocks(self, part: str) -> Iterator[bytes]:
        with self._package.open(part) as file:
            yield from iter(partial(file.read, events.BLOCK), b"")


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


class _DateStyles(events.Listener[str]):
    """The numbers of the cell styles that show a date or a time of day."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._is_date = {str(number): True for number in _DATE_FORMATS}
        self._count: int | None = None  # of cell styles so far, while their list is open

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, number = unprefixed(tag), attributes.get("numFmtId", "")
        if tag == "numFmt":
            fields = _NOT_A_FIELD.sub("", attributes.get("formatCode", ""))
            self._is_date[number] = bool(re.search("[dmyhs]", fields, re.IGNORECASE))
        elif tag == "cellXfs":
            self._count = 0
        elif tag == "xf" and self._count is not None:
            if self._is_date.get(number):
                self.found.append(str(self._count))
            self._count += 1

    def end(self, tag: str) -> None:
        if unprefixed(tag) == "cellXfs":
            self._count = None
