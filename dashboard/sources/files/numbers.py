"""Numbers, with a decimal point or comma and any grouping of thousands."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.csv import THOUSANDS_OR_DECIMALS
from dashboard.sources.files.sheet import MISSING, BadValue, read_each

MARKS = {"point": ".", "comma": ","}
_IN_DOUBT = re.compile(THOUSANDS_OR_DECIMALS)
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[ '’{group}]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}


class Numbers:
    """`1.234` and `1,234` are read as the rest of the file, or the user, has it; never by a guess."""

    def __init__(
        self, all_texts: Callable[[], Iterable[pa.Array]], stated: str | None, plain_decimals: bool
    ) -> None:
        self._all_texts = all_texts
        self._stated = stated and MARKS[stated]
        self._plain_decimals = plain_decimals

    def read(self, texts: pa.Array) -> pa.Array:
        with suppress(pa.ArrowInvalid):
            numbers = texts.cast(pa.float64())
            in_doubt = pc.match_substring_regex(pc.unique(texts), f"^{THOUSANDS_OR_DECIMALS}$")
            is_settled = not pc.any(in_doubt).as_py() or self._mark == "."
            if is_settled and pc.all(pc.is_finite(numbers)).as_py():
                return numbers
        return read_each(self._number, texts, pa.float64())

    def _number(self, text: str) -> float | None:
        written = _tidied(text)
        if written.lower() in MISSING:
            return None
        marks = _possible_marks(written)
        if _IN_DOUBT.fullmatch(written):
            marks = [self._mark or self._by_default(text)]
        try:
            number = float(re.sub(rf"[^\deE+\-{marks[0]}]", "", written).replace(",", "."))
        except (IndexError, ValueError):
            raise BadValue(text, "is not a number") from None
        if not math.isfinite(number):
            raise BadValue(text, "is too large a number")
        return number

    def _by_default(self, text: str) -> str:
        if self._plain_decimals and "." in text:
            return "."
        raise BadValue(text, "may have decimals or thousands; add --decimal point or --decimal comma")

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark of the first rows that show one; none if they show both."""
        if self._stated:
            return self._stated
        for texts in self._all_texts():
            marked = pc.unique(texts.filter(pc.match_substring_regex(texts, "[.,]"))).to_pylist()
            readings = (_possible_marks(_tidied(text)) for text in marked)
            if shown := {marks[0] for marks in readings if len(marks) == 1}:
                return shown.pop() if len(shown) == 1 else None
        return None


def _tidied(text: str) -> str:
    return re.sub(r"\s", " ", text).strip().replace("−", "-")


def _possible_marks(written: str) -> list[str]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(written)]
