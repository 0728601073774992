"""The table in a JSON file: an answer of the API, a list of rows, JSON Lines, or any `orient` of pandas.

Its columns are known only at the file's end, so the rows wait in a scratch file.
"""

import tempfile
import weakref
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from dashboard.formats.cells import BATCH_ROWS
from dashboard.market.errors import BadInput
from dashboard.sources.files import limits
from dashboard.sources.files.decoding import TextFile
from dashboard.sources.files.headings import LOCAL_TIME_HEADING, may_be_time_heading
from dashboard.sources.files.scanner import Scanner
from dashboard.sources.files.staging import Parcel, Stage
from dashboard.sources.jao.answers import table_of

_NO_TABLE = "the JSON is neither an answer of JAO's, with rows under 'data', nor a saved frame"
_PLACED = "\0"  # + its place: a column of rows that are lists, whose names stand elsewhere
_COLUMN_SLICE = 4 * BATCH_ROWS
_WIDEST_ASIDE = 100  # keys of an object that may be no column after all, such as `appliedFilter`


class JsonTable:
    def __init__(self, file: TextFile) -> None:
        self.envelope: dict[str, Any] = {}  # what stands beside the rows
        self._name = file.name
        scratch = tempfile.TemporaryFile(prefix="nordflow-")  # noqa: SIM115
        weakref.finalize(self, scratch.close)
        self._stage = Stage(scratch)
        self._clear()
        with file.open() as text:
            try:
                self._read(Scanner(text, file.name))
            except (UnicodeEncodeError, TypeError) as error:  # half a letter, or a number beyond 64 bits
                raise BadInput(file.name, f"the JSON holds a value that cannot be stored ({error})") from None

    def __len__(self) -> int:
        return sum(map(_length, self._batches))

    @property
    def headings(self) -> list[str]:
        return [LOCAL_TIME_HEADING, *self._names.values()] if self._is_indexed else list(self._names.values())

    def batches(self) -> Iterator[list[pa.Array]]:
        first = 0
        for parcels in self._batches:
            count = _length(parcels)
            parts = map(self._stage.get, parcels)
            held = {name: part[name] for part in parts for name in part.column_names}
            columns = [_padded(held.get(name), count) for name in self._names]
            if self._is_indexed:
                columns.insert(0, _column(self._index[first : first + count]))
            yield columns
            first += count

    @property
    def _is_indexed(self) -> bool:
        """pandas drops the name of an index; where no column is the time, the index is."""
        return 0 < len(self._index) == len(self) and not any(map(may_be_time_heading, self._names.values()))

    def _clear(self) -> None:
        self._names: dict[str, str] = {}  # the heading of each staged column
        self._batches: list[list[Parcel]] = []  # a batch's parcels lie side by side
        self._waiting: list[dict[str, Any]] = []
        self._index: list[Any] = []
        self._width = 0  # of rows that are lists

    def _read(self, scanner: Scanner) -> None:
        if scanner.peek() == "[":
            self._read_list(scanner)
        elif not self._read_object(scanner):
            self._read_lines(scanner)
        if scanner.peek():
            raise scanner.damage("Extra data")
        self._flush()
        if self._width:
            self._name_places()

    def _read_object(self, scanner: Scanner) -> bool:
        """Whether it holds the table. Until a list under `data` shows up, it may be a frame by keys."""
        may_be_frame, has_list, by_column = True, False, None
        for key in scanner.members():
            if key == "data" and scanner.peek() == "[":
                self._clear()
                self._read_list(scanner)
                may_be_frame, has_list = False, True
                continue
            value = scanner.value()
            may_be_frame = may_be_frame and isinstance(value, dict)
            if not may_be_frame:
                self.envelope[key] = value
                continue
            by_column = key[:1].isalpha() if by_column is None else by_column
            if by_column:
                self._add_column(key, value)
                if len(value) <= _WIDEST_ASIDE:
                    self.envelope[key] = value
            else:
                self._index.append(key)
                self._add_row(value)
        if may_be_frame and by_column is not None:
            self.envelope = {}
            return True
        return has_list

    def _read_lines(self, scanner: Scanner) -> None:
        """The object just read held no table, so it is the first row, or else JAO's refusal."""
        first = self.envelope
        self._clear()
        if first.get("rejected"):
            return
        if {"title", "status"} <= first.keys():
            problem = f"it is an error that JAO sent ({first['status']} {first['title']}), not data"
            raise BadInput(self._name, problem)
        if not any(map(may_be_time_heading, first)):
            raise BadInput(self._name, _NO_TABLE)
        self.envelope = {}
        self._add_row(first)
        while scanner.peek() == "{":
            self._add_row(scanner.value())

    def _read_list(self, scanner: Scanner) -> None:
        for _ in scanner.elements():
            rows = None if self._waiting else scanner.run_of_rows()
            if rows is None:
                self._add_row(scanner.value())
            else:
                self._batches.append([self._staged(rows)])

    def _add_row(self, row: Any) -> None:
        if isinstance(row, list):
            self._width = self._width or len(row)
            if len(row) != self._width:
                raise BadInput(self._name, _NO_TABLE)
            row = {f"{_PLACED}{place}": value for place, value in enumerate(row)}
        if not isinstance(row, dict):
            raise BadInput(self._name, _NO_TABLE)
        self._waiting.append(row)
        if len(self._waiting) == BATCH_ROWS:
            self._flush()

    def _add_column(self, name: str, values: dict[str, Any]) -> None:
        if list(values) != self._index:
            self._index = list(dict.fromkeys([*self._index, *values]))
        for number, first in enumerate(range(0, len(self._index), _COLUMN_SLICE)):
            if number == len(self._batches):
                self._batches.append([])
            cells = _column([values.get(key) for key in self._index[first : first + _COLUMN_SLICE]])
            self._batches[number].append(self._staged(pa.table({name: cells})))

    def _name_places(self) -> None:
        names, index = self.envelope.get("columns"), self.envelope.get("index")
        if not (isinstance(names, list) and len(names) == len(self._names) == self._width):
            raise BadInput(self._name, _NO_TABLE)
        self._names = dict(zip(self._names, map(str, names), strict=True))
        self._index = index if isinstance(index, list) else []

    def _flush(self) -> None:
        if self._waiting:
            self._batches.append([self._staged(table_of(self._waiting))])
            self._waiting = []

    def _staged(self, rows: pa.Table) -> Parcel:
        self._names |= {name: name for name in rows.column_names}
        if len(self._names) > limits.COLUMNS:
            raise BadInput(self._name, f"it passes the limit of {limits.COLUMNS:,} columns")
        return self._stage.put(rows)


def _column(values: list[Any]) -> pa.Array:
    return table_of([{"": value} for value in values]).column(0).combine_chunks()


def _length(parcels: list[Parcel]) -> int:
    return max(parcel.rows for parcel in parcels)


def _padded(cells: pa.ChunkedArray | None, count: int) -> pa.Array:
    if cells is None:
        return pa.nulls(count)
    return pa.concat_arrays([*cells.chunks, pa.nulls(count - len(cells), cells.type)])
