"""Which imported MTUs are known to be only a part of what was published, until later files complete them."""

import json
from contextlib import suppress
from datetime import date, datetime
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from dashboard.archive.files import replacing
from dashboard.archive.imports.merging import Outcome
from dashboard.archive.store import Store, writing
from dashboard.market.datasets import Dataset
from dashboard.sources.files.sheet import Sheet


class Stretch(NamedTuple):
    """A page's share of an MTU, by place among a query's rows. It reaches 0 or `total` on a side not cut."""

    total: int
    first: int
    end: int


# What is held of an MTU that is a part; a filter leaves no stretch. A whole MTU has None.
Part = list[Stretch]
Parts = dict[datetime, Part]


def part_in(sheet: Sheet, places: list[int]) -> Part | None:
    """Of the MTU whose rows have these places in the file."""
    page = sheet.page
    if sheet.is_selection or (page and places[-1] - places[0] >= len(places)):
        return []
    if page is None:
        return None
    first = page.skip if places[0] == 1 else 0
    end = page.skip + page.count if places[-1] == page.count else page.total
    return _unless_whole([Stretch(page.total, first, end)])


def note_merge(parts: Parts, start: datetime, new: Part | None, outcome: Outcome, is_all: bool) -> None:
    """Bring `parts` up to date with a merged MTU. `is_all` tells that the new rows are all that are kept."""
    held = part = parts.pop(start, None)
    if outcome in (Outcome.ADDED, Outcome.REPLACED):
        part = new
    elif outcome not in (Outcome.OLDER, Outcome.DIFFERENT_PART):
        if new is None:
            part = None if is_all else held
        elif held is not None:
            part = _unless_whole([*held, *new])
    if part is not None:
        parts[start] = part


def still_parts(dataset: Dataset, parts: Parts, mtus: dict[datetime, pa.Table]) -> Parts:
    """Without the MTUs that turn out whole: two pages met between them, or no column is lacking any more."""
    if not (dataset.is_domain or dataset.is_sparse):
        zoned = {column.name for column in dataset.known_columns if column not in dataset.columns}
        return {start: part for start, part in parts.items() if zoned - set(mtus[start].column_names)}
    known = {start: list(part) for start, part in parts.items()}
    for early, late in pairwise(sorted(mtus)):
        ends = {(stretch.total, stretch.end) for stretch in parts.get(early, [])}
        for total, place in ends & {(stretch.total, stretch.first) for stretch in parts.get(late, [])}:
            known[early].append(Stretch(total, place, total))
            known[late].append(Stretch(total, 0, place))
    return {start: sorted(set(part)) for start, part in known.items() if _unless_whole(part) is not None}


def read_parts(store: Store, dataset: Dataset, day: date) -> Parts:
    """The day's file only counts them. If the note on which they are is lost, any MTU may be one."""
    held = store.holding(dataset, day)
    if not (held and held.filtered_mtus):
        return {}
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        noted = json.loads(_note(store, dataset, day).read_bytes())
        if noted["filteredMtus"] == held.filtered_mtus:
            parts = {datetime.fromisoformat(t): [Stretch(*s) for s in p] for t, p in noted["parts"].items()}
            return {start: part for start, part in parts.items() if start in held.counts}
    return {start: [] for start in held.counts}


def write_parts(store: Store, dataset: Dataset, day: date, parts: Parts, filtered_mtus: int) -> None:
    if filtered_mtus:
        noted = {"filteredMtus": filtered_mtus, "parts": {t.isoformat(): part for t, part in parts.items()}}
        with writing(store.folder), replacing(_note(store, dataset, day)) as draft:
            draft.write_text(json.dumps(noted))


def _note(store: Store, dataset: Dataset, day: date) -> Path:
    return store.state / f"selections/{dataset.name}/{day}.json"


def _unless_whole(part: Part) -> Part | None:
    reached: dict[int, int] = {}
    for total, first, end in sorted(part):
        if first <= reached.setdefault(total, 0):
            reached[total] = max(reached[total], end)
    return None if any(end >= total for total, end in reached.items()) else sorted(set(part))
