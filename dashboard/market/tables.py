"""The one shape that rows have between a source and its readers: Arrow, with JAO's names and our types."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.calendar import Span
from dashboard.market.columns import TIME, Column
from dashboard.market.datasets import Dataset
from dashboard.market.errors import BadInput

if TYPE_CHECKING:
    import pandas as pd

INSTANT = pa.timestamp("us", "UTC")
CONTINGENCIES = pa.list_(
    pa.struct([("number", pa.int64()), ("substationFrom", pa.string()), ("substationTo", pa.string())])
)
_TYPES = {
    "id": pa.int64(),
    "time": INSTANT,
    "text": pa.string(),
    "flag": pa.bool_(),
    "contingencies": CONTINGENCIES,
}


def arrow_type(column: Column) -> pa.DataType:
    return _TYPES.get(column.kind, pa.float64())


def empty(dataset: Dataset) -> pa.Table:
    return pa.schema([(column.name, arrow_type(column)) for column in dataset.known_columns]).empty_table()


def conform(dataset: Dataset, rows: pa.Table) -> pa.Table:
    """Give known columns their types. Unknown ones stay as they came, and absent ones stay absent."""
    if TIME not in rows.column_names or rows[TIME].null_count:
        raise BadInput(TIME, "a row has no time")
    typed = {name: _typed(dataset.column(name), rows[name]) for name in rows.column_names}
    return pa.table(typed)


def _typed(column: Column | None, values: pa.ChunkedArray) -> pa.ChunkedArray:
    if column is None:
        return values
    try:
        if column.kind == "time":
            return _instants(values)
        if column.kind == "contingencies" and _has_new_fields(values.type):
            return values
        return values.cast(arrow_type(column))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError) as error:
        raise BadInput(column.name, f"holds a value of the wrong type ({error})") from None


def _has_new_fields(kind: pa.DataType) -> bool:
    if not (pa.types.is_list(kind) and pa.types.is_struct(kind.value_type)):
        return False
    return not set(kind.value_type.names) <= set(CONTINGENCIES.value_type.names)


def _instants(values: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_string(values.type) or pa.types.is_large_string(values.type):
        # Few distinct stamps in many rows; and `lastModifiedOn` is UTC without saying so.
        texts = pc.unique(values).drop_null()
        try:
            moments = [datetime.fromisoformat(text) if text else None for text in texts.to_pylist()]
        except ValueError as error:
            raise pa.ArrowInvalid(str(error)) from None
        stamps = pa.array([m and (m if m.tzinfo else m.replace(tzinfo=UTC)) for m in moments], INSTANT)
        return pc.take(stamps, pc.index_in(values, texts))
    if not (pa.types.is_timestamp(values.type) or pa.types.is_null(values.type)):
        raise pa.ArrowInvalid(f"{values.type} is not a time")
    return values.cast(INSTANT, safe=False)


def concat(parts: Iterable[pa.Table]) -> pa.Table:
    """Rows of several tables; a column that some lack is null there."""
    tables = list(parts)
    schema = unify(table.schema for table in tables)
    return pa.concat_tables(widen(table, schema) for table in tables)


def unify(schemas: Iterable[pa.Schema]) -> pa.Schema:
    """Every column of any schema. An unknown column whose types cannot be reconciled becomes text."""
    fields: dict[str, pa.Field] = {}
    for field in (field for schema in schemas for field in schema):
        seen = fields.setdefault(field.name, field)
        if seen.type != field.type:
            try:
                pair = [pa.schema([seen]), pa.schema([field])]
                fields[field.name] = pa.unify_schemas(pair, promote_options="permissive")[0]
            except (pa.ArrowInvalid, pa.ArrowTypeError):
                fields[field.name] = pa.field(field.name, pa.string())
    return pa.schema(fields.values())


def widen(rows: pa.Table, schema: pa.Schema) -> pa.Table:
    """`rows` in a schema from `unify`."""
    held = set(rows.column_names)
    arrays = [_as(rows[f.name], f.type) if f.name in held else pa.nulls(len(rows), f.type) for f in schema]
    return pa.table(arrays, schema=schema)


def _as(values: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    if pa.types.is_nested(values.type) and pa.types.is_string(kind):
        return pa.array([None if value is None else str(value) for value in values.to_pylist()], kind)
    return values.cast(kind)


def in_time_order(rows: pa.Table) -> pa.Table:
    """Stable, so rows keep their published order within an MTU."""
    times = rows[TIME]
    if len(rows) < 2 or pc.all(pc.less_equal(times[:-1], times[1:])).as_py():
        return rows
    return rows.take(pc.sort_indices(times))


def within(rows: pa.Table, span: Span) -> pa.Table:
    start, end = pa.scalar(span.start, INSTANT), pa.scalar(span.end, INSTANT)
    inside = pc.and_(pc.greater_equal(rows[TIME], start), pc.less(rows[TIME], end))
    return rows if pc.all(inside).as_py() else rows.filter(inside)


def rows_per_start(rows: pa.Table) -> dict[datetime, int]:
    """How many rows each MTU has, in time order."""
    counts = pc.value_counts(rows[TIME]).to_pylist()
    return dict(sorted((count["values"].astimezone(UTC), count["counts"]) for count in counts))


def selected(rows: pa.Table, columns: list[str] | None) -> pa.Table:
    """Those of `columns` that `rows` has; without any, all."""
    held = set(rows.column_names)
    return rows.select([name for name in columns if name in held]) if columns else rows


def flat_frame(rows: pa.Table) -> "pd.DataFrame":
    """Without the nested column, which is slow to convert."""
    return rows.select([name for name in rows.column_names if name != "contingencies"]).to_pandas()


def values_of(rows: pa.Table, column: str, kind: pa.DataType) -> pa.ChunkedArray:
    """A column, all null if the table lacks it."""
    return rows[column] if column in rows.column_names else pa.chunked_array([pa.nulls(len(rows), kind)])
