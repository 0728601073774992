"""Columns as text, a whole array at a time, for the formats that are text."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Literal

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.datasets import DATASETS

Kind = Literal["text", "integer", "number", "flag", "time", "json", "null"]
BATCH_ROWS = 4096


def kind_of(stored: pa.DataType) -> Kind:
    tests: dict[Kind, Callable[[pa.DataType], bool]] = {
        "integer": pa.types.is_integer,
        "number": lambda stored: pa.types.is_floating(stored) or pa.types.is_decimal(stored),
        "flag": pa.types.is_boolean,
        "time": pa.types.is_timestamp,
        "json": pa.types.is_nested,
        "null": pa.types.is_null,
    }
    if pa.types.is_dictionary(stored):
        return kind_of(stored.value_type)
    return next((kind for kind, test in tests.items() if test(stored)), "text")


@lru_cache(maxsize=4096)
def is_catalogued(name: str, dataset: str) -> bool:
    """Whether a reader can take the column's type from the catalogue."""
    return dataset in DATASETS and DATASETS[dataset].column(name) is not None


def gathered(tables: Iterable[pa.Table], least_bytes: int) -> Iterator[pa.Table]:
    """Small tables joined, since each costs a writer as much as thousands of rows."""
    some, size = [], 0
    for table in tables:
        some.append(table)
        size += table.nbytes
        if size >= least_bytes:
            yield pa.concat_tables(some)
            some, size = [], 0
    if some:
        yield pa.concat_tables(some)


def batches(tables: Iterable[pa.Table]) -> Iterator[list[pa.Array]]:
    """The tables' columns, a few thousand rows at a time."""
    for table in gathered(tables, 2**20):
        for start in range(0, len(table), BATCH_ROWS):
            yield [_plain(column.combine_chunks()) for column in table.slice(start, BATCH_ROWS).columns]


def _plain(values: pa.Array) -> pa.Array:
    return values.dictionary_decode() if pa.types.is_dictionary(values.type) else values


def per_value(render: Callable[[pa.Array], pa.Array], values: pa.Array) -> pa.Array:
    """`render(values)`, computed once for each distinct value: a domain repeats itself a lot."""
    if pa.types.is_nested(values.type) or pa.types.is_null(values.type):
        return render(values)
    encoded = values.dictionary_encode()
    return render(encoded.dictionary).take(encoded.indices)


def as_text(values: pa.Array) -> pa.Array:
    """Floats keep every digit, times are ISO 8601 in UTC, and nested values are JSON."""
    kind = kind_of(values.type)
    if kind == "time":
        return joined(clock_text(values, "%Y-%m-%dT%H:%M:%S"), "Z" if values.type.tz else "")
    if kind == "json":
        return each(lambda value: orjson.dumps(value, default=str).decode(), values)
    try:
        return values.cast(pa.string())
    except pa.ArrowInvalid:  # bytes that are not text
        return each(bytes.hex, values)


def clock_text(values: pa.Array, spelling: str) -> pa.Array:
    """UTC, with a fraction of a second only where there is one."""
    text = pc.strftime(values.cast(pa.timestamp(values.type.unit)), spelling)
    return pc.replace_substring_regex(text, r"\.0+$|(\.\d*[1-9])0+$", r"\1")


def each(convert: Callable[..., str], values: pa.Array) -> pa.Array:
    return pa.array([None if value is None else convert(value) for value in values.to_pylist()], pa.string())


def joined(*parts: pa.Array | str) -> pa.Array:
    """Row by row; null where any part is."""
    return pc.binary_join_element_wise(*parts, "")


def lines(parts: list[pa.Array | str], separator: str = "", end: str = "\n") -> bytes:
    """One line a row, in which a null takes no room."""
    rows = pc.binary_join_element_wise(*parts, separator, null_handling="replace")
    text = joined(rows, end)
    _, offsets, data = text.buffers()
    return data[: np.frombuffer(offsets, np.int32)[len(text)]].to_pybytes()
