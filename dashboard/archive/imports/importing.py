"""Saved files into the store. All are read and checked before the first day is written."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import groupby
from pathlib import Path
from statistics import median

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.archive.imports.merging import Outcome, by_mtu, merged, published_later
from dashboard.archive.imports.selections import (
    Parts,
    note_merge,
    part_in,
    read_parts,
    still_parts,
    write_parts,
)
from dashboard.archive.imports.wholeness import looks_filtered
from dashboard.archive.store import NotHeld, Store
from dashboard.market import calendar, tables
from dashboard.market.columns import TIME
from dashboard.market.datasets import PRICES, Dataset
from dashboard.market.errors import BadInput
from dashboard.sources.files import Hints, limits, read_file
from dashboard.sources.files.sheet import Sheet
from dashboard.sources.files.staging import Parcel, Stage, staging

Mtus = dict[datetime, pa.Table]
_PLACE = "\0place"  # a staged row's line in its file
_FEW_ROWS_PER_MTU = 200


@dataclass(frozen=True)
class Imported:
    """What was done with one dataset's day."""

    dataset: Dataset
    day: date
    rows: int  # in the files
    outcomes: Counter[Outcome]  # by MTU


@dataclass
class _Share:
    """What one table of one file holds of a day."""

    sheet: Sheet
    parcels: list[Parcel] = field(default_factory=list)


_Days = dict[tuple[Dataset, date], list[_Share]]


def import_files(
    store: Store, paths: Iterable[Path], hints: Hints, tell: Callable[[str], None], replace: bool = False
) -> Iterator[Imported]:
    """With `replace`, the files' MTUs take the place of those held even if they are older or smaller."""
    with staging() as stage:
        days = _staged(stage, paths, hints, store.demo, tell)
        ready = {}
        for dataset, day in sorted(days, key=lambda key: (key[0].name, key[1])):
            store.holding(dataset, day)  # refuses a newer format
            ready[dataset, day] = _combined(stage, dataset, days[dataset, day])
        for (dataset, day), (parcel, parts) in ready.items():
            with store.lock(dataset, day):
                outcomes = _store_day(store, dataset, day, by_mtu(stage.get(parcel)), parts, replace)
            yield Imported(dataset, day, parcel.rows, outcomes)


def _staged(
    stage: Stage, paths: Iterable[Path], hints: Hints, demo: bool, tell: Callable[[str], None]
) -> _Days:
    days: _Days = defaultdict(list)
    counts: Counter[tuple[Dataset, date]] = Counter()
    shares: dict[date, _Share] = {}
    sheet: Sheet | None = None
    for path in paths:
        for piece in read_file(path, hints, demo, tell):
            key = piece.dataset, piece.day
            if piece.sheet is not sheet:
                sheet, shares = piece.sheet, {}
            if piece.day not in shares:
                shares[piece.day] = _Share(sheet)
                days[key].append(shares[piece.day])
            counts[key] += len(piece.rows)
            if counts[key] > limits.ROWS_PER_DAY:
                raise sheet.refusal(f"{piece.day} passes the limit of {limits.ROWS_PER_DAY:,} rows a day")
            shares[piece.day].parcels.append(stage.put(piece.rows.add_column(0, _PLACE, [piece.places])))
    _check_found(days, hints.dataset)
    return days


def _check_found(days: _Days, named: Dataset | None) -> None:
    found = {dataset: shares[0].sheet.name for (dataset, _), shares in days.items()}
    if named and found and named not in found:
        dataset, name = next(iter(found.items()))
        problem = (
            f"its columns or name say {dataset.name}, not {named.name}; leave out --dataset, or rename it"
        )
        raise BadInput(name, problem)


def _combined(stage: Stage, dataset: Dataset, shares: list[_Share]) -> tuple[Parcel, Parts]:
    """One day out of all the files. They may overlap, but not contradict each other."""
    mtus: Mtus = {}
    parts: Parts = {}
    givers: dict[datetime, str] = {}
    for share in shares:
        for start, placed in by_mtu(tables.concat(map(stage.get, share.parcels))).items():
            rows = _without_repeats(dataset, placed, share)
            outcome, kept = Outcome.ADDED, rows
            if start in mtus:
                outcome, kept = merged(dataset, mtus[start], rows, held_is_whole=False)
                is_settled = outcome is Outcome.REPLACED and published_later(rows, mtus[start])
                if outcome in (Outcome.REPLACED, Outcome.DIFFERENT_PART) and not is_settled:
                    problem = (
                        f"its rows for {calendar.stamp_label(start)} differ from those in {givers[start]}"
                    )
                    where = f"{share.sheet.name}, {share.sheet.unit} {placed[_PLACE][0]}"
                    raise BadInput(where, f"{problem}; import only one of the two")
            part = part_in(share.sheet, placed[_PLACE].to_pylist() if share.sheet.page else [])
            note_merge(parts, start, part, outcome, len(rows) == len(kept))
            mtus[start], givers[start] = kept, share.sheet.name
    return stage.put(_joined(mtus)), parts


def _without_repeats(dataset: Dataset, placed: pa.Table, share: _Share) -> pa.Table:
    """Frames that were joined may overlap. Where an MTU has one row, two that differ are a fault."""
    rows = placed.drop_columns(_PLACE)
    if dataset is PRICES:
        return _one_per_zone(placed, share.sheet)
    is_one_row = not (dataset.is_domain or dataset.is_sparse)
    may_repeat = (
        "id" in rows.column_names and pc.count_distinct(rows["id"]).as_py() < pc.count(rows["id"]).as_py()
    )
    if len(rows) == 1 or not (is_one_row or may_repeat):
        return rows
    firsts = sorted(np.unique([repr(row) for row in rows.to_pylist()], return_index=True)[1])
    if is_one_row and len(firsts) > 1:
        raise _contradiction(placed.take(firsts[:2]), share.sheet)
    return rows.take(firsts)


def _one_per_zone(placed: pa.Table, sheet: Sheet) -> pa.Table:
    firsts: dict[str, int] = {}
    prices = placed["price"].to_pylist()
    for row, zone in enumerate(placed["zone"].to_pylist()):
        if prices[firsts.setdefault(zone, row)] != prices[row]:
            raise _contradiction(placed.take([firsts[zone], row]), sheet, f"{zone} at ")
    return placed.drop_columns(_PLACE).take(list(firsts.values()))


def _contradiction(pair: pa.Table, sheet: Sheet, whose: str = "") -> BadInput:
    first, second = pair[_PLACE].to_pylist()
    when = calendar.stamp_label(pair[TIME][0].as_py())
    return sheet.refusal(
        f"{whose}{when} market time is also in {sheet.unit} {first}, with other values", second
    )


def _joined(mtus: Mtus) -> pa.Table:
    alike = groupby((mtus[start] for start in sorted(mtus)), key=lambda rows: rows.schema)
    rows = tables.concat(pa.concat_tables(run) for _, run in alike)
    # Many tiny pieces are slow to write; joining large ones would only double the memory.
    return rows.combine_chunks() if len(rows) < _FEW_ROWS_PER_MTU * len(mtus) else rows


def _store_day(
    store: Store, dataset: Dataset, day: date, new: Mtus, new_parts: Parts, replace: bool
) -> Counter[Outcome]:
    mtus: Mtus = {}
    with suppress(NotHeld):
        mtus = by_mtu(store.read(dataset, day))
    holding = store.holding(dataset, day)
    was_fetched = holding is not None and holding.origin == "fetched"
    held_parts = read_parts(store, dataset, day)
    parts = dict(held_parts)
    outcomes: Counter[Outcome] = Counter()
    for start, rows in new.items():
        outcome, kept = Outcome.ADDED, rows
        if start in mtus:
            outcome, kept = merged(dataset, mtus[start], rows, held_is_whole=was_fetched)
        if replace and outcome not in (Outcome.ADDED, Outcome.SAME):
            outcome, kept = Outcome.REPLACED, rows
        mtus[start] = kept
        note_merge(parts, start, new_parts.get(start), outcome, len(rows) == len(kept))
        outcomes[outcome] += 1
    parts = still_parts(dataset, parts, mtus)
    filtered = len(parts.keys() | _seeming_parts(dataset, mtus))
    # An earlier release took some selections for whole.
    is_unmarked = holding is not None and not was_fetched and filtered > holding.filtered_mtus
    if parts != held_parts or is_unmarked or any(outcome.changes for outcome in outcomes):
        if outcomes[Outcome.REPLACED]:
            store.keep_copy(dataset, day)
        # The day is no fresher than the oldest of its MTUs.
        since = holding.fetched_at if holding and len(new) < len(mtus) else None
        store.write(dataset, day, _joined(mtus), "imported", since, filtered)
        write_parts(store, dataset, day, parts, filtered)
    return outcomes


def _seeming_parts(dataset: Dataset, mtus: Mtus) -> set[datetime]:
    """The MTUs whose rows show that they are a mere selection, whatever their file said."""
    usual = median(map(len, mtus.values())) if dataset.is_domain else 0
    return {t for t, rows in mtus.items() if looks_filtered(dataset, rows) or len(rows) < 0.4 * usual}
