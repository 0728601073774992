"""Nested values out of flat files: JSON in a cell, and contingencies in numbered columns."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.contingencies import FIELDS
from dashboard.market.tables import CONTINGENCIES
from dashboard.sources.files.headings import Part, plain_name
from dashboard.sources.files.sheet import BadValue, read_each

_FIELD_NAMES = {field.name.lower(): field.name for field in FIELDS}


def from_json(text: str) -> Any:
    """JSON, or the Python spelling that pandas writes."""
    with suppress(orjson.JSONDecodeError):
        return orjson.loads(text)
    try:
        return ast.literal_eval(re.sub(r"}\s+{", "}, {", text.strip()))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        raise BadValue(text, "is not JSON") from None


def contingencies_from_json(texts: pa.Array) -> pa.Array:
    return read_each(_contingencies, texts, None)


def _contingencies(text: str) -> list[dict[str, Any] | None]:
    elements = from_json(text) if text.strip() else []
    if not isinstance(elements, list) or not all(isinstance(one, dict | None) for one in elements):
        raise BadValue(text, "is not a list of contingencies")
    return [None if element is None else _contingency(element, text) for element in elements]


def _contingency(element: dict[str, Any], text: str) -> dict[str, Any]:
    named = {_FIELD_NAMES.get(plain_name(str(key)), key): value for key, value in element.items()}
    if isinstance(number := named.get("number"), str):
        if number.strip() and not number.strip().isdecimal():
            raise BadValue(text, "has a contingency whose number is not one")
        named["number"] = int(number) if number.strip() else None
    return dict.fromkeys(_FIELD_NAMES.values()) | named


def contingencies_from_parts(parts: Mapping[Part, pa.Array]) -> pa.Array:
    count = len(next(iter(parts.values())))
    positions = sorted({part.position for part in parts})
    elements, present = zip(*(_elements(parts, position, count) for position in positions), strict=True)
    held = np.stack(present, axis=1)
    rows, sets = np.nonzero(held)
    offsets = np.concatenate([[0], np.cumsum(held.sum(axis=1))])
    # Empty text beside no number is an empty list; nothing at all is a missing one.
    unstated = ~held.any(axis=1) & _flags(elements[0].field("substationFrom").is_null())
    values = pa.concat_arrays(elements).take(sets * count + rows)
    return pa.ListArray.from_arrays(
        pa.array(offsets, pa.int32()), values, CONTINGENCIES, mask=pa.array(unstated)
    )


def _elements(parts: Mapping[Part, pa.Array], position: int, count: int) -> tuple[pa.Array, np.ndarray]:
    """Each row's contingency at `position`, and whether it has one."""
    number, *ends = (parts.get(Part(position, f.name), pa.nulls(count)).cast(f.type) for f in FIELDS)
    is_named = np.any([_flags(pc.not_equal(end, "")) for end in ends], axis=0)
    # jao-py keeps the first contingency of every row, without its number.
    is_first_unnumbered = position == 1 and Part(1, "number") not in parts
    present = _flags(number.is_valid()) | is_named | is_first_unnumbered
    return pa.StructArray.from_arrays([number.fill_null(position), *ends], fields=FIELDS), present


def _flags(flags: pa.Array) -> np.ndarray:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)
