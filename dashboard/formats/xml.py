"""XML: a `row` per row, with an element per value under the API's name. A null has no element."""

from collections.abc import Iterable, Iterator
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.cells import as_text, batches, joined, kind_of, lines, per_value
from dashboard.formats.label import Label
from dashboard.formats.markup import DECLARATION, attribute, contents, element_name
from dashboard.market.tables import CONTINGENCIES


def write(schema: pa.Schema, tables: Iterable[pa.Table]) -> Iterator[bytes]:
    names = [element_name(name) for name in schema.names]
    columns = " ".join(f"{name}:{kind_of(kind)}" for name, kind in zip(names, schema.types, strict=True))
    about = "".join(f" {name}={attribute(text)}" for name, text in Label.of(schema).properties.items())
    yield f'{DECLARATION}<data{about} columns="{columns}">\n'.encode()
    renders = [partial(_elements, name) for name in names]
    for batch in batches(tables):
        yield lines(["<row>", *map(per_value, renders, batch)], end="</row>\n")
    yield b"</data>\n"


def _elements(name: str, values: pa.Array) -> pa.Array:
    inner = _contingencies(values) if values.type == CONTINGENCIES else contents(as_text(values))
    return joined(f"<{name}>", inner, f"</{name}>")


def _contingencies(lists: pa.Array) -> pa.Array:
    elements = lists.flatten()
    fields = (inner.fill_null("") for inner in map(_elements, elements.type.names, elements.flatten()))
    lengths = pc.list_value_length(lists).fill_null(0)
    offsets = pa.concat_arrays([pa.array([0], pa.int32()), pc.cumulative_sum(lengths)])
    texts = joined("<contingency>", *fields, "</contingency>")
    return pc.binary_join(pa.ListArray.from_arrays(offsets, texts, mask=lists.is_null()), "")
