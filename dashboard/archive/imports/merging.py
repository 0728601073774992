"""Two versions of one MTU's rows, of which either may be a filtered part or a lossy copy of the other."""

from collections import Counter
from datetime import datetime, timedelta
from enum import Enum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.archive.imports.wholeness import looks_filtered
from dashboard.formats import contingencies
from dashboard.formats.cells import as_text
from dashboard.market import tables
from dashboard.market.cnecs import read_name
from dashboard.market.columns import MODIFIED
from dashboard.market.datasets import PRICES, Dataset

# A spreadsheet saves about ten digits and no fraction of a second; that makes no new publication.
_SAME_NUMBER = 1e-9
_SAME_STAMP = timedelta(seconds=1)
_BOOKKEEPING = {"id", MODIFIED}


class Outcome(Enum):
    """What became of an MTU, in the words of the report."""

    ADDED = "added"
    SAME = "already held"
    COMPLETED = "completed with more rows or columns"
    REPLACED = "replaced"
    PART = "left as held, since the file has only part of their rows"
    OLDER = "left as held, since the file is from an earlier publication"
    DIFFERENT_PART = "left as held, since the file differs and lacks rows or columns"

    @property
    def changes(self) -> bool:
        return self in (Outcome.ADDED, Outcome.COMPLETED, Outcome.REPLACED)


def by_mtu(rows: pa.Table) -> dict[datetime, pa.Table]:
    ordered, offset, parts = tables.in_time_order(rows), 0, {}
    for start, count in tables.rows_per_start(ordered).items():
        parts[start] = ordered.slice(offset, count)
        offset += count
    return parts


def merged(dataset: Dataset, held: pa.Table, new: pa.Table, held_is_whole: bool) -> tuple[Outcome, pa.Table]:
    """Nothing held is lost to a mere part; parts of one publication add up."""
    if held.equals(new):
        return Outcome.SAME, held
    pairs = _Pairs(dataset, held, new)
    if dataset is PRICES:
        return _merged_prices(pairs, held, new)
    held_names, new_names = _stated(held), _stated(new)
    lacks_rows, adds_rows = len(pairs.held) < len(held), len(pairs.new) < len(new)
    lacks_columns = held_names - new_names - (set(new.column_names) & {"shadowPrice"})
    compared = (held_names & new_names) | ({"shadowPrice"} & set(held.column_names) & set(new.column_names))
    is_foreign_part = held_is_whole and lacks_rows and adds_rows
    if is_foreign_part or not pairs.agree(compared):
        if published_later(held, new):
            return Outcome.OLDER, held
        is_reissue = published_later(new, held) and not looks_filtered(dataset, new) and dataset.is_domain
        if (lacks_rows and not is_reissue) or lacks_columns - _BOOKKEEPING:
            return Outcome.DIFFERENT_PART, held
        return Outcome.REPLACED, new
    if not adds_rows and (lacks_rows or new_names <= held_names):
        return Outcome.PART if lacks_rows else Outcome.SAME, held
    return Outcome.COMPLETED, pairs.union(new_names - held_names) if lacks_rows or lacks_columns else new


def _merged_prices(pairs: "_Pairs", held: pa.Table, new: pa.Table) -> tuple[Outcome, pa.Table]:
    """Each zone's price stands alone, and one that is already held keeps its source."""
    lacks_zones = len(pairs.held) < len(held)
    if not pairs.agree({"price"}):
        return (Outcome.DIFFERENT_PART, held) if lacks_zones else (Outcome.REPLACED, new)
    if len(pairs.new) < len(new):
        return Outcome.COMPLETED, pairs.union(set())
    return Outcome.SAME, held


def published_later(rows: pa.Table, than: pa.Table) -> bool:
    late, early = (pc.max(t[MODIFIED]).as_py() if MODIFIED in t.column_names else None for t in (rows, than))
    return bool(late and early and late - early >= _SAME_STAMP)


def _stated(rows: pa.Table) -> set[str]:
    """The columns that hold anything. Most files cannot tell empty text from none."""
    columns = zip(rows.column_names, rows.columns, strict=True)
    return {name for name, values in columns if values.null_count < len(values) and not _is_blank(values)}


def _is_blank(values: pa.ChunkedArray) -> bool:
    return pa.types.is_string(values.type) and not pc.max(pc.binary_length(values)).as_py()


class _Pairs:
    """The rows that two versions share, as indices into each."""

    def __init__(self, dataset: Dataset, held: pa.Table, new: pa.Table) -> None:
        self._held_rows, self._new_rows = held, new
        names = _identifying(dataset, _stated(held) & _stated(new))
        places = {key: index for index, key in enumerate(_keys(held, names))}
        shared = [(places[key], index) for index, key in enumerate(_keys(new, names)) if key in places]
        self.held, self.new = np.array(shared, np.int64).reshape(-1, 2).T

    def agree(self, names: set[str]) -> bool:
        held, new = self._held_rows.take(self.held), self._new_rows.take(self.new)
        return all(_agree(name, held[name].combine_chunks(), new[name].combine_chunks()) for name in names)

    def union(self, more_columns: set[str]) -> pa.Table:
        rows, new = self._held_rows, self._new_rows
        partners = np.full(len(rows), -1)
        partners[self.held] = self.new
        for name in (name for name in new.column_names if name in more_columns):
            values = new[name].take(pa.array(partners, mask=partners < 0))
            place = rows.schema.get_field_index(name)
            rows = rows.append_column(name, values) if place < 0 else rows.set_column(place, name, values)
        return tables.concat([rows, new.take(np.setdiff1d(np.arange(len(new)), self.new))])


def _identifying(dataset: Dataset, names: set[str]) -> list[str]:
    if dataset.is_domain and "mrId" in names:
        return ["mrId"]  # it outlives a change of name
    return [name for name in ("cnecName", "mrId", "tso", "zone") if name in names and dataset.column(name)]


def _keys(rows: pa.Table, names: list[str]) -> list[tuple[object, int]]:
    """Rows that are alike, as in a spanning backup, are told apart by reference and then by order."""
    parts: list[list[object]] = [rows[name].fill_null("").to_pylist() for name in names]
    if names and "cnecName" in rows.column_names:
        parts.append([read_name(name or "").reference for name in rows["cnecName"].to_pylist()])
    seen: Counter[object] = Counter()
    keys: list[tuple[object, int]] = []
    for identity in zip(*parts, strict=True) if parts else [()] * len(rows):
        seen[identity] += 1
        keys.append((identity, seen[identity]))
    return keys


def _agree(name: str, held: pa.Array, new: pa.Array) -> bool:
    if held.equals(new):
        return True
    if name == MODIFIED:
        apart = pc.max(pc.abs(pc.subtract(held, new)).cast(pa.int64())).as_py() or 0
        return timedelta(microseconds=apart) < _SAME_STAMP
    if name == contingencies.NAME:
        return all(map(_same_contingencies, held.to_pylist(), new.to_pylist()))
    if any(pa.types.is_floating(v.type) for v in (held, new)) and all(map(_is_numeric, (held, new))):
        first, second = (values.to_numpy(zero_copy_only=False) for values in (held, new))
        return bool(np.allclose(first, second, rtol=_SAME_NUMBER, atol=0, equal_nan=True))
    return bool(as_text(held).fill_null("").equals(as_text(new).fill_null("")))


def _is_numeric(values: pa.Array) -> bool:
    return bool(pa.types.is_floating(values.type) or pa.types.is_integer(values.type))


def _same_contingencies(held: list[dict] | None, new: list[dict] | None) -> bool:
    """jao-py keeps only the first, and not its number."""
    first, second = (
        [
            {key: value for key, value in (one or {}).items() if value and key != "number"}
            for one in some or [{}]
        ]
        for some in (held, new)
    )
    return first == second or first[:1] == second
