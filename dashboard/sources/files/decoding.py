"""The one place where bytes become text."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TextIO

from dashboard.market.errors import BadInput
from dashboard.sources.files import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Any bytes decode as Windows-1252, so another code page shows only in what Western text never has.
_NOT_WESTERN = re.compile(r"[^\x00-\x7fÀ-ÿšž\xa0°µ²³§±½·«»´–—‘’“”…€]|[À-ÿ]{4}")
_BLOCK = 1 << 20


@dataclass(frozen=True)
class TextFile:
    path: Path
    name: str

    @cached_property
    def encoding(self) -> str:
        with self.path.open("rb") as file:
            start = file.read(200)
        return _marked(start) or ("utf-8" if self._first_undecodable("utf-8") is None else self._western())

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        try:
            with self.path.open(encoding=self.encoding, newline="") as text:
                yield text
        except UnicodeError:
            line = self._first_undecodable(self.encoding)
            raise self._refusal(line, f"is not valid {self.encoding.removesuffix('-sig').upper()}") from None

    def start(self) -> str:
        with self.open() as text:
            return text.read(4096).lstrip()

    def lines(self) -> Iterator[str]:
        with self.open() as text:
            for number, line in enumerate(iter(lambda: text.readline(limits.LINE_CHARACTERS), ""), 1):
                if len(line) == limits.LINE_CHARACTERS:
                    problem = f"the line passes the limit of {limits.LINE_CHARACTERS:,} characters"
                    raise BadInput(f"{self.name}, line {number}", problem)
                yield line

    def utf8(self) -> bytes:
        with self.open() as text:
            return text.read().encode()

    def _blocks(self) -> Iterator[tuple[int, bytes]]:
        line = 1
        with self.path.open("rb") as file:
            while block := file.read(_BLOCK):
                yield line, block
                line += block.count(b"\n")

    def _first_undecodable(self, encoding: str) -> int | None:
        decoder = codecs.getincrementaldecoder(encoding)()
        for line, block in self._blocks():
            try:
                decoder.decode(block, final=len(block) < _BLOCK)
            except UnicodeError as error:
                return line + block.count(b"\n", 0, getattr(error, "start", 0))
        return None

    def _western(self) -> str:
        for line, block in self._blocks():
            if _UTF8_LETTER.search(block):
                raise self._refusal(self._first_undecodable("utf-8"), "mixes UTF-8 with another encoding")
            if odd := _NOT_WESTERN.search(block.decode("cp1252", "replace")):
                line += block.count(b"\n", 0, odd.start())
                raise self._refusal(line, "is not in UTF-8, UTF-16 or Windows-1252")
        return "cp1252"

    def _refusal(self, line: int | None, problem: str) -> BadInput:
        return BadInput(f"{self.name}, line {line}", f"the text {problem}; save the file as UTF-8")


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for zeros, others, encoding in (
        (start[1:16:2], start[:16:2], "utf-16-le"),
        (start[:16:2], start[1:16:2], "utf-16-be"),
    ):
        if zeros and not any(zeros) and all(others):
            return encoding
    try:
        declared = _DECLARED.match(start)
        # A declaration that could be read as ASCII is wrong if it says UTF-16, as .NET's often do.
        if declared and b"<?xml".decode(name := declared[1].decode()) == "<?xml":
            return name
    except (LookupError, UnicodeError):
        pass
    return None
