"""CSV in any of its usual dialects."""

import csv
import re
import secrets
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.errors import BadInput
from dashboard.sources.files import grid, limits
from dashboard.sources.files.decoding import TextFile
from dashboard.sources.files.headings import JAO_TIME_HEADING, unguarded
from dashboard.sources.files.sheet import Batch, Sheet

_SEPARATORS = ";\t,|"
# The csv module reads `""` and nothing alike, so a space that no file holds stands in for the first.
_EMPTY_TEXT = "".join(secrets.choice("\x1c\x1d\x1e\x1f") for _ in range(24))

csv.field_size_limit(limits.LINE_CHARACTERS)


def read_delimited(file: TextFile) -> Sheet:
    separator, header = _dialect(file)
    place, cells = header
    spaced = len(cells) > 1 and all(cell.startswith(" ") for cell in cells[1:] if cell)
    if spaced:
        header = place, cells = grid.find_header(_rows(file, separator, spaced)) or header

    def batches() -> Iterator[Batch]:
        rows = grid.below(header, _rows(file, separator, spaced), f"{file.name}, line", padded=False)
        for batch in grid.in_batches(rows):
            yield Batch([_with_nulls(column) for column in batch.columns], batch.places)

    written = [cell or "" for cell in _with_nulls(pa.array(cells, pa.string())).to_pylist()]
    headings = unguarded(pa.array(written)).to_pylist()
    in_quotes = _quoted_headings(file, place, written)
    return Sheet(
        file.name,
        headings,
        batches,
        "line",
        place,
        verbatim=frozenset(name for name, text in zip(headings, written, strict=True) if text in in_quotes),
        untyped=True,
        guarded=True,
        plain_decimals=separator == ",",
    )


def _dialect(file: TextFile) -> tuple[str, grid.Row]:
    found = []
    for separator in _SEPARATORS:
        with suppress(_Unquoted):
            if header := grid.find_header(_rows(file, separator, False)):
                found.append((separator, header))
    if not found:
        raise BadInput(f"{file.name}, line 1", grid.NO_HEADER)
    return max(found, key=lambda dialect: len(dialect[1][1]))


class _Unquoted(BadInput):
    """Quotes that do not pair up."""


def _rows(file: TextFile, separator: str, spaced: bool) -> Iterator[grid.Row]:
    edge = re.escape(separator)
    before = f"{edge} " if spaced else edge
    empty = re.compile(rf'""(?<![^{before}]"")(?![^{edge}\r\n])')
    lines = (empty.sub(_EMPTY_TEXT, line) for line in file.lines())
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=spaced, strict=True)
    place = 1
    try:
        for cells in reader:
            yield place, cells  # type: ignore[misc]
            place = reader.line_num + 1
    except csv.Error as error:
        raise _Unquoted(f"{file.name}, line {place}", f"its quotes do not pair up ({error})") from None


def _with_nulls(cells: pa.Array) -> pa.Array:
    if not pc.min(pc.binary_length(cells)).as_py():
        cells = pc.if_else(pc.equal(cells, ""), None, cells)
    if _EMPTY_TEXT[0].encode() not in cells.buffers()[2].to_pybytes():
        return cells
    # Inside a quoted text, the same two quotes were one escaped quote.
    return pc.if_else(pc.equal(cells, _EMPTY_TEXT), "", pc.replace_substring(cells, _EMPTY_TEXT, '"'))


def _quoted_headings(file: TextFile, place: int, headings: list[str]) -> set[str]:
    """Our own CSV quotes just those names that it could not capitalise."""
    breaks = sum(len(re.findall(r"\r\n?|\n", heading)) for heading in headings)
    line = "".join(islice(file.lines(), place - 1, place + breaks)).rstrip("\r\n")
    if f";{JAO_TIME_HEADING};" not in f";{line};":
        return set()
    return {name for name in headings if ';"{}";'.format(name.replace('"', '""')) in f";{line};"}
