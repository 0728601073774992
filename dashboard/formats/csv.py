"""CSV: JAO's dialect for its tables, and a plain one for ours. A null is nothing; empty text is `""`."""

import codecs
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats import contingencies
from dashboard.formats.cells import (
    as_text,
    batches,
    clock_text,
    is_catalogued,
    joined,
    kind_of,
    lines,
    per_value,
)
from dashboard.formats.label import Label

# How a column that the catalogue lacks shows its type.
INTEGER = r"-?(?:0|[1-9]\d*)"
NUMBER = rf"(?:{INTEGER}(?:[.,]\d+)?(?:[eE][+-]?\d+)?|nan|-?inf)"
FLAG = r"(?i:true|false)"
STAMP = r"\d{4}/\d\d/\d\d \d\d:\d\d:\d\d(?:\.\d+)?"
JSON = r"(?s:\[.*\]|\{.*\})"
THOUSANDS_OR_DECIMALS = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
# 1.234 is a thousand to much of Europe, and a spreadsheet there reads 0.225 as 225: so a 0 is added.
_THREE_DECIMALS = r"^(-?\d+\.\d{3})$"

# The guard is one apostrophe. Text that would look guarded gets one too, so that a reader can undo it.
FORMULA = r"'*(?:[\t\r]|[\s\p{Z}]*[=+\-@＝＋－＠])"
FORMULA_OR_TYPED = rf"(?:{FORMULA}|'*(?:{NUMBER}|{FLAG}|{STAMP}|{JSON})$)"

Render = Callable[[pa.Array], pa.Array]


def write(schema: pa.Schema, tables: Iterable[pa.Table]) -> Iterator[bytes]:
    """As JAO's website writes it: a byte-order mark, semicolons, capitalised names and UTC."""
    dataset = Label.of(schema).dataset
    flat, rows = contingencies.flat(schema, tables)
    known = [name not in schema.names or is_catalogued(name, dataset) for name in flat.names]
    yield codecs.BOM_UTF8 + ";".join(_headings(flat.names, known)).encode() + b"\n"
    yield from _rows(rows, [partial(_jao_cells, known=flag) for flag in known], ";")


def plain(schema: pa.Schema, tables: Iterable[pa.Table]) -> Iterator[bytes]:
    """Commas, the names as given, ISO times in UTC and no byte-order mark."""
    render = partial(_cells, guarded=FORMULA)
    yield ",".join(render(pa.array(schema.names, pa.string())).to_pylist()).encode() + b"\n"
    yield from _rows(batches(tables), [render] * len(schema), ",")


def _rows(rows: Iterable[list[pa.Array]], renders: list[Render], separator: str) -> Iterator[bytes]:
    for columns in rows:
        yield lines(list(map(per_value, renders, columns)), separator)


def _headings(names: list[str], known: list[bool]) -> Iterator[str]:
    """Capitalised; or, where a reader could not undo that, in quotes and exactly as they are."""
    alike = Counter(name.lower().replace("_", "") for name in names)
    for name, is_known in zip(names, known, strict=True):
        is_usual = name.isascii() and name.isidentifier() and name[0].islower()
        if is_known or (is_usual and alike[name.lower().replace("_", "")] == 1):
            yield _cells(pa.array([name[0].upper() + name[1:]]), FORMULA)[0].as_py()
        else:
            yield _in_quotes(_guard(pa.array([name]), FORMULA))[0].as_py()


def _jao_cells(values: pa.Array, known: bool) -> pa.Array:
    kind = kind_of(values.type)
    if kind == "time":
        return clock_text(values, "%Y/%m/%d %H:%M:%S")
    if kind == "number":
        text = pc.replace_substring_regex(as_text(values), _THREE_DECIMALS, r"\10")
        return text if known else pc.replace_substring_regex(text, f"^({INTEGER})$", r"\1.0")
    return _cells(values, FORMULA if known else FORMULA_OR_TYPED)


def _cells(values: pa.Array, guarded: str) -> pa.Array:
    kind, text = kind_of(values.type), as_text(values)
    if kind not in ("text", "json"):
        return text
    if kind == "text":
        text = _guard(text, guarded)
    # Either separator is quoted in both dialects: a spreadsheet splits on the one that its locale names.
    unsafe = pc.match_substring_regex(text, r'[;,"\x00-\x1f]|^[\s\p{Z}]|[\s\p{Z}]$|^$')
    return pc.if_else(unsafe, _in_quotes(text), text)


def _guard(text: pa.Array, pattern: str) -> pa.Array:
    return pc.if_else(pc.match_substring_regex(text, f"^{pattern}"), joined("'", text), text)


def _in_quotes(text: pa.Array) -> pa.Array:
    return joined('"', pc.replace_substring(text, '"', '""'), '"')
