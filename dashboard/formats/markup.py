"""Any text inside XML. What XML cannot hold is spelled `_x001B_`, as Office documents spell it."""

import re
from xml.sax.saxutils import escape, quoteattr

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.cells import each

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

# An underscore that starts such a spelling, or would once its neighbour is spelled, is spelled too.
_LOOKALIKE = r"_(?=x[0-9A-Fa-f]{4})"
_NOT_TEXT = re.compile(rf"{_LOOKALIKE}|[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOT_NAME = re.compile(rf"{_LOOKALIKE}|^[^A-Za-z_]|[^A-Za-z0-9_.-]")
_SPELLED = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
_NO_NAME = "_x0000__x0000_"


def content(text: str) -> str:
    return escape(_NOT_TEXT.sub(_spell, text), {"\r": "&#13;"})


def contents(text: pa.Array) -> pa.Array:
    special = pc.match_substring_regex(text, r"[&<>\x00-\x1f\x{fffe}\x{ffff}]|_x")
    return each(content, text) if pc.any(special).as_py() else text


def attribute(text: str) -> str:
    """With its quotes."""
    return quoteattr(_NOT_TEXT.sub(_spell, text))


def element_name(name: str) -> str:
    return _NOT_NAME.sub(_spell, name) or _NO_NAME


def restored(text: str) -> str:
    """Undoes the spelling, in a text or a name that an XML parser gave."""
    return _SPELLED.sub(_unspell, text) if "_x" in text else text


def restored_name(name: str) -> str:
    return "" if name == _NO_NAME else restored(name)


def _spell(match: re.Match[str]) -> str:
    return "".join(f"_x{unit}_" for unit in match[0].encode("utf-16-be").hex(" ", 2).upper().split())


def _unspell(match: re.Match[str]) -> str:
    return bytes.fromhex(re.sub("[_x]", "", match[0])).decode("utf-16-be", "replace")
