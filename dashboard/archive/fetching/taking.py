"""Put an answer into the store, unless that would lose what is there."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime

import pyarrow as pa

from dashboard.archive.fetching.losses import fewer_rows, loss_of
from dashboard.archive.store import NotHeld, Store
from dashboard.market import tables
from dashboard.market.columns import TIME
from dashboard.market.datasets import Dataset
from dashboard.sources.source import Answer


@dataclass(frozen=True)
class Taken:
    outcome: str  # for the log
    revision: str  # of the file that is held now
    is_new: bool = False
    is_refused: bool = False
    remark: str = ""  # what users must know of it


def take(
    store: Store, dataset: Dataset, day: date, answer: Answer, read_at: datetime, accept_shorter: bool = False
) -> Taken:
    with store.lock(dataset, day):
        rows, held, remark = answer.rows, None, ""
        with suppress(NotHeld):
            held = store.read(dataset, day)
        if held is not None and (holding := store.holding(dataset, day)):
            rows = _with_zones_kept(rows, held) if answer.problem else rows
            if holding.origin == "fetched" and held.equals(rows):
                return Taken("unchanged", holding.revision)
            loss = loss_of(dataset, held, rows)
            is_a_day = len(rows) or dataset.is_sparse
            if loss and not (accept_shorter and is_a_day):
                remark = f"{loss}; the earlier rows are kept (sync --accept-shorter replaces them)"
                return Taken(remark, holding.revision, is_refused=True, remark=remark)
            if loss or len(rows) < len(held):
                remark = f"published again; {loss or fewer_rows(held, rows)}"
        store.write(
            dataset, day, rows, fetched_at=read_at, published_at=answer.published_at, keep_old=bool(remark)
        )
        outcome = remark or f"{len(rows):,} rows{'' if held is None else ', published again'}"
        written = store.holding(dataset, day)
        return Taken(outcome, written.revision if written else "", is_new=True, remark=remark)


def _with_zones_kept(rows: pa.Table, held: pa.Table) -> pa.Table:
    """One of the price services failed this time, so what it gave before stays."""
    given = set(zip(rows[TIME].to_pylist(), rows["zone"].to_pylist(), strict=True))
    lacking = [key not in given for key in zip(held[TIME].to_pylist(), held["zone"].to_pylist(), strict=True)]
    joined = tables.concat([rows, held.filter(pa.array(lacking, pa.bool_()))])
    order = [(TIME, "ascending"), ("zone", "ascending")]
    return held if joined.sort_by(order).equals(held.sort_by(order)) else joined
