"""A sheet's cells as the values of a dataset's columns."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats import contingencies, csv
from dashboard.formats.cells import as_text, kind_of
from dashboard.market import tables
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import PRICES, PTDF, Dataset
from dashboard.market.errors import BadInput, quoted
from dashboard.market.tsos import TSOS
from dashboard.market.zones import ZONES
from dashboard.sources.files import headings, nested
from dashboard.sources.files.headings import Part, Target
from dashboard.sources.files.numbers import Numbers
from dashboard.sources.files.sheet import MISSING, BadValue, Batch, Hints, Sheet, all_match, read_each
from dashboard.sources.files.times import Times

# As Excel saves them in English, the Nordic languages and German.
_FLAGS = dict.fromkeys(("true", "1", "1.0", "yes", "sand", "sann", "sant", "tosi", "wahr"), True)
_FLAGS |= dict.fromkeys(("false", "0", "0.0", "no", "falsk", "usann", "falskt", "epätosi", "falsch"), False)
_PATTERNS = {
    "integer": csv.INTEGER,
    "number": csv.NUMBER,
    "flag": csv.FLAG,
    "time": csv.STAMP,
    "json": csv.JSON,
}
# Names may end in a space, and keep it; these columns' codes never do.
_CODE_COLUMNS = ("tso", "cnecType", "cneType", "cneStatus", "contStatus", "biddingZoneFrom", "biddingZoneTo")
_CODES = "|".join([*TSOS, *ZONES, "BRANCH|ALLOCATION_CONSTRAINT|CNE|PTC|OK|OUT|NK?"])
_MINUTES_AND_SECONDS = r"\d\d[:.]\d\d[.,]\d"  # all that Excel saves of a time with a fraction
_PTDFS = {PTDF.prefix + zone for zone in PTDF.keys}
_HIGHEST_PRICE = 20_000  # several times the auction's limit
_ORIGINAL = "import the file as it was downloaded, or download it as Excel"
_LOST_POINT = f"a spreadsheet may have dropped its decimal point, so {_ORIGINAL}"
_ODDITIES = {
    "date": f"it is a date or a time of day, which a spreadsheet makes of a value such as 1.2; {_ORIGINAL}",
    "error": "it holds a spreadsheet's error, such as #NAME? or #REF!",
}


class Values:
    def __init__(self, sheet: Sheet, dataset: Dataset, hints: Hints) -> None:
        self._sheet, self._dataset = sheet, dataset
        self._targets = headings.targets(sheet, dataset)
        self._numbers = Numbers(partial(self._all_texts, "number"), hints.decimal, sheet.plain_decimals)
        self._times = Times(partial(self._all_texts, "time"), hints, sheet.serial_shift)
        # A frame that was read from our CSV still has its headings, and its apostrophes.
        was_csv = headings.JAO_TIME_HEADING in sheet.headings and not sheet.verbatim
        self._is_guarded = sheet.guarded or was_csv

    def rows(self, batch: Batch) -> pa.Table:
        """Conformed."""
        columns: dict[str, pa.Array] = {}
        parts: dict[Part, pa.Array] = {}
        self._check_odd_cells()
        for index, (target, cells) in enumerate(zip(self._targets, batch.columns, strict=True)):
            values = self._column(index, cells, batch)
            self._check_possible(index, values, batch)
            if isinstance(target, Part):
                parts[target] = columns[contingencies.NAME] = values
            elif target is not None:
                columns[target] = values
        if parts:
            columns[contingencies.NAME] = nested.contingencies_from_parts(parts)
        if columns[TIME].null_count:
            place = batch.places[pc.index(columns[TIME].is_null(), True).as_py()]
            raise self._sheet.refusal("the row has no time", place)
        try:
            return tables.conform(self._dataset, pa.table(columns))
        except BadInput as error:
            raise self._sheet.refusal(f"column {error}") from None

    def _check_odd_cells(self) -> None:
        for (index, oddity), place in (self._sheet.odd_cells or {}).items():
            kind = self._catalogued_kind(self._targets[index]) if index < len(self._targets) else None
            if kind and (oddity, kind) != ("date", "time"):
                raise self._sheet.column_refusal(index, _ODDITIES[oddity], place)

    def _check_possible(self, index: int, values: pa.Array, batch: Batch) -> None:
        """A spreadsheet that takes the decimal point for a mark of thousands turns 0.225 into 225."""
        target = self._targets[index]
        if target in _PTDFS:
            size = pc.abs(values.cast(pa.float64(), safe=False))
            is_whole = pc.equal(size, pc.floor(size))
            impossible, what = pc.greater(size, pc.if_else(is_whole, 2, 10)), "a PTDF"
        elif target == "price" and self._dataset is PRICES:
            impossible, what = pc.greater(pc.abs(values), _HIGHEST_PRICE), "a price in EUR/MWh"
        else:
            return
        if (row := pc.index(impossible, True).as_py()) >= 0:
            problem = f"{values[row].as_py():g} cannot be {what}; {_LOST_POINT}"
            raise self._sheet.column_refusal(index, problem, batch.places[row])

    def _column(self, index: int, cells: pa.Array, batch: Batch) -> pa.Array:
        target, heading = self._targets[index], self._sheet.headings[index]
        kind = self._catalogued_kind(target)
        cells = _plain(cells, kind)
        try:
            if target is None:
                return _index(cells)
            if not pa.types.is_string(cells.type):
                return cells
            if kind is None:
                return self._unknown(cells, heading)
            return self._read(kind, cells, target, heading)
        except BadValue as error:
            place = batch.places[pc.index(cells, error.text).as_py()]
            raise self._sheet.column_refusal(index, str(error), place) from None
        except (pa.ArrowException, OverflowError) as error:
            raise self._sheet.refusal(f"column {quoted(heading)} mixes types ({error})") from None

    def _catalogued_kind(self, target: Target) -> str | None:
        if isinstance(target, Part):
            return "integer" if target.field == "number" else "text"
        column = self._dataset.column(target) if target else None
        return kind_of(tables.arrow_type(column)) if column else None

    def _read(self, kind: str, texts: pa.Array, target: Target, heading: str) -> pa.Array:
        if kind == "number":
            return self._numbers.read(texts)
        if kind == "integer":
            return _integers(texts)
        if kind == "flag":
            return read_each(_flag, texts, pa.bool_())
        if kind == "json":
            return nested.contingencies_from_json(texts)
        if kind == "time":
            zone = headings.time_zone_named(heading)
            texts = self._stamps(texts) if target == MODIFIED else texts
            return self._times.read(texts, in_utc=zone == "utc", in_market_time=zone == "market")
        if target in _CODE_COLUMNS and self._sheet.untyped and not all_match(texts, r"\S*"):
            texts = pc.replace_substring_regex(texts, f"^ *({_CODES}) *$", r"\1")
        return headings.unguarded(texts) if self._is_guarded else texts

    def _stamps(self, texts: pa.Array) -> pa.Array:
        is_cut = pc.match_substring_regex(texts, f"^{_MINUTES_AND_SECONDS}$")
        if pc.any(is_cut).as_py():
            self._sheet.notes.append(f"a spreadsheet cut {MODIFIED} to minutes and seconds; it is left empty")
        return pc.if_else(is_cut, None, texts)

    def _unknown(self, texts: pa.Array, heading: str) -> pa.Array:
        """By the type that the file states or shows; what does not fit it stays text."""
        if not self._sheet.untyped:
            return texts
        with suppress(BadValue, pa.ArrowException, OverflowError):
            match self._sheet.kinds.get(heading) or _shown_kind(texts):
                case "null" if texts.null_count == len(texts):
                    return pa.nulls(len(texts))
                case "number" if all_match(texts, r"nan|-?inf|[^,]*") and not all_match(texts, r"[^n]*"):
                    return texts.cast(pa.float64())
                case "json":
                    return read_each(nested.from_json, texts, None)
                case "integer" | "number" | "flag" | "time" as kind:
                    return self._read(kind, texts, None, "")
        return headings.unguarded(texts, csv.FORMULA_OR_TYPED) if self._sheet.guarded else texts

    def _all_texts(self, kind: str) -> Iterator[pa.Array]:
        """The whole sheet's cells of one kind, for what a single cell leaves open."""
        kinds = [self._catalogued_kind(target) for target in self._targets]
        for batch in self._sheet.batches():
            columns = (
                _plain(cells, kind) for k, cells in zip(kinds, batch.columns, strict=True) if k == kind
            )
            texts = [cells for cells in columns if pa.types.is_string(cells.type)]
            yield pa.concat_arrays(texts) if texts else pa.array([], pa.string())


def _plain(cells: pa.Array, kind: str | None) -> pa.Array:
    """Typed cells as they are where they suit `kind`, and otherwise as text, to be read like any other."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if kind and pa.types.is_floating(cells.type):
        cells = pc.if_else(pc.is_nan(cells), None, cells)
        if pc.any(pc.is_inf(cells)).as_py():
            return as_text(cells)
    found = kind_of(cells.type)
    if kind is None:
        return as_text(cells) if "string" in str(cells.type) and found == "text" else cells
    suits = found == kind or (found, kind) == ("integer", "number")
    return cells if suits and kind not in ("text", "time") else as_text(cells)


def _shown_kind(texts: pa.Array) -> str:
    if texts.null_count == len(texts):
        return "null"
    return next((kind for kind, pattern in _PATTERNS.items() if all_match(texts, pattern)), "text")


def _index(cells: pa.Array) -> pa.Array:
    if pa.types.is_string(cells.type):
        for text in pc.unique(cells).drop_null().to_pylist():
            if not re.fullmatch(r"\s*(\d+([.,]0+)?)?\s*", text):
                raise BadValue(text, "stands in a column without a name; name the column or remove it")
    return cells


def _integers(texts: pa.Array) -> pa.Array:
    if all_match(texts, r"-?\d{1,18}"):
        return texts.cast(pa.int64())
    return read_each(_integer, texts, pa.int64())


def _integer(text: str) -> int | None:
    written = "".join(text.lower().split())
    if written in MISSING:
        return None
    if grouped := re.fullmatch(r"([1-9]\d{0,2}(?:[.,]\d{3})+)(?:[.,]00?)?", written):
        written = re.sub("[.,]", "", grouped[1])
    with suppress(InvalidOperation):
        number = Decimal(written.replace(",", "."))
        if -(2**63) <= number < 2**63 and number == int(number):
            return int(number)
    raise BadValue(text, "is not a whole number")


def _flag(text: str) -> bool | None:
    written = text.strip().lower()
    if written not in _FLAGS and written not in MISSING:
        raise BadValue(text, "is neither true nor false")
    return _FLAGS.get(written)
