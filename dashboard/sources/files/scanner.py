"""JSON a value at a time, so that only the value at hand is in memory."""

import json
import re
from collections.abc import Iterator
from typing import Any, TextIO

import pyarrow as pa

from dashboard.market.errors import BadInput
from dashboard.sources.files import limits
from dashboard.sources.jao.answers import NotJson, read_answer

BLOCK = 4 << 20  # characters
_DECODER = json.JSONDecoder()
_SPACE = re.compile(r"[ \t\r\n]*")
_FIRST_KEY = re.compile(r'\{\s*"[^"\\]*"\s*:')
# A number or a word that ends this near the end of what was read may go on beyond it.
_MARGIN = 64


class Scanner:
    def __init__(self, file: TextIO, name: str) -> None:
        self._file, self._name = file, name
        self._text, self._at, self._line, self._ended = "", 0, 1, False

    def peek(self) -> str:
        """The next character but for spaces; none at the end."""
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or self._ended:
                return self._text[self._at : self._at + 1]
            self._read_on()

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
                if self._ended or end < len(self._text) - _MARGIN:
                    self._at = end
                    return value
            except json.JSONDecodeError as error:
                may_go_on = error.pos >= len(self._text) - _MARGIN or error.msg.startswith("Unterminated")
                if self._ended or not may_go_on:
                    raise self.damage(error.msg, error.pos) from None
            except (RecursionError, ValueError):
                raise self.damage("a value is too deep or too long") from None
            self._read_on()

    def elements(self, opening: str = "[", closing: str = "]") -> Iterator[None]:
        """Stops before each element of the list that comes next, for the caller to take it."""
        self._take(opening)
        if self.peek() == closing:
            self._take(closing)
            return
        yield
        while self._take("," + closing) == ",":
            yield

    def members(self) -> Iterator[str]:
        """The keys of the object that comes next. The caller takes each one's value."""
        for _ in self.elements("{", "}"):
            if self.peek() != '"':
                raise self.damage("Expecting a name in double quotes")
            key = self.value()
            self._take(":")
            yield key

    def run_of_rows(self) -> pa.Table | None:
        """Many of a list's objects at once, which is several times faster; None if they must come singly.

        Rows begin alike, so the last such beginning is tried as the end of the run. Parsing proves the guess.
        """
        if len(self._text) - self._at < BLOCK // 2 and not self._ended:
            self._read_on()
        self.peek()
        beginning = _FIRST_KEY.match(self._text, self._at)
        last = self._text.rfind(beginning[0], self._at + 1) if beginning else -1
        if last < 0:
            return None
        run = self._text[self._at : last].rstrip(" \t\r\n").removesuffix(",")
        try:
            body = read_answer(f'{{"data":[{run}]}}'.encode())
        except NotJson:
            return None
        if any(value is not None for value in body.envelope.values()):  # it ran past the end of the list
            return None
        self._at += len(run)
        return body.rows

    def damage(self, cause: str, place: int | None = None) -> BadInput:
        return self._refusal(f"the JSON is damaged or cut short ({cause})", place)

    def _take(self, expected: str) -> str:
        found = self.peek()
        if not found or found not in expected:
            raise self.damage(f"Expecting {' or '.join(map(repr, expected))}")
        self._at += 1
        return found

    def _read_on(self) -> None:
        """At least doubles what is left, so that a long value is parsed only a few times."""
        left = len(self._text) - self._at
        if left >= limits.JSON_BYTES:
            raise self._refusal(f"one value passes the limit of {limits.JSON_BYTES:,} characters")
        more = self._file.read(max(BLOCK, min(left, limits.JSON_BYTES - left)))
        self._line += self._text.count("\n", 0, self._at)
        self._text, self._at, self._ended = self._text[self._at :] + more, 0, not more

    def _refusal(self, problem: str, place: int | None = None) -> BadInput:
        line = self._line + self._text.count("\n", 0, self._at if place is None else place)
        return BadInput(f"{self._name}, line {line}", problem)
