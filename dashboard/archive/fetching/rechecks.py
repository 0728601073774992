"""Whether a domain that is held has been published again, told from a few small answers."""

import hashlib
from dataclasses import dataclass
from datetime import datetime, timedelta

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.archive.fetching.windows import may_be_its_size, pause_before_smaller
from dashboard.archive.status import Status
from dashboard.archive.store import Store
from dashboard.market import calendar, tables
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import FetchFailed
from dashboard.sources.steps import Sample, Steps, Stepwise

_NAME = "cnecName"
# One publication's stamps differ by seconds between its rows, its envelope and the monitoring.
_SAME_PUBLICATION = timedelta(minutes=2)


@dataclass(frozen=True)
class Recheck:
    has_changed: bool
    fingerprint: str  # of the samples; the same again means that nothing has happened since
    suspect_stamp_at: datetime | None  # an envelope's stamp that is later than our read
    as_of: datetime | None
    confirmed_at: datetime | None


def rechecking(source: Stepwise, store: Store, status: Status, *, urgent: bool) -> Steps[Recheck]:
    dataset, known = status.dataset, status.current
    samples = yield from _sampling(source, status, _in_most_mtus(store, status), urgent)
    fingerprint = _fingerprint(dataset, samples)
    differs = fingerprint != known.fingerprint and (
        known.refused or not _agree(dataset, samples, store.read(dataset, status.day))
    )
    first = next(iter(samples.values()))
    suspect = first.stamp if _is_news(first.stamp, status) else None
    # An envelope's stamp may be no more than the time of the answer, so it counts once it has stood still.
    is_announced = _is_news(first.announced_at, status) or (suspect and suspect == known.suspect_stamp_at)
    return Recheck(bool(differs or is_announced), fingerprint, suspect, first.as_of, first.confirmed_at)


def _sampling(source: Stepwise, status: Status, cnec: str, urgent: bool) -> Steps[dict[Span, Sample]]:
    day = Span.of_days(status.day)
    try:
        return {day: (yield from source.sampling(status.dataset, day, urgent=urgent, retries=1, cnec=cnec))}
    except FetchFailed as failure:
        if not may_be_its_size(failure):
            raise
        yield pause_before_smaller(source, failure)
    mtus = calendar.mtus(status.day)
    samples: dict[Span, Sample] = {}
    for mtu in (mtus[0], mtus[len(mtus) // 2], mtus[-1]):
        window = Span(mtu.start, mtu.end)
        samples[window] = yield from source.sampling(
            status.dataset, window, urgent=urgent, retries=1, cnec="" if samples else cnec
        )
    return samples


def _in_most_mtus(store: Store, status: Status) -> str:
    """JAO's filter takes part of a name, so of the names in every MTU the longest picks out fewest others."""
    names = tables.values_of(store.read(status.dataset, status.day, columns=[_NAME]), _NAME, pa.string())
    enough = len(status.held.counts) if status.held else 0
    counts = {each["values"]: each["counts"] for each in pc.value_counts(names.drop_null()).to_pylist()}
    return max(counts, key=lambda name: (min(counts[name], enough), len(name), name), default="")


def _is_news(stamp: datetime | None, status: Status) -> bool:
    read_at, published_at = status.current.read_at, status.held.published_at if status.held else None
    if stamp is None or read_at is None or not read_at < stamp <= calendar.now():
        return False
    return published_at is None or stamp > published_at + _SAME_PUBLICATION


def _agree(dataset: Dataset, samples: dict[Span, Sample], held: pa.Table) -> bool:
    for window, sample in samples.items():
        rows = tables.within(held, window)
        if len(rows) != sample.total:
            return False
        if _NAME in rows.column_names and _NAME in sample.rows.column_names:
            rows = rows.filter(pc.is_in(rows[_NAME], sample.rows[_NAME].combine_chunks()))
        if not set(_values(dataset, sample.rows)) <= set(_values(dataset, rows)):
            return False
    return True


def _fingerprint(dataset: Dataset, samples: dict[Span, Sample]) -> str:
    seen = [(sample.total, sorted(_values(dataset, sample.rows))) for sample in samples.values()]
    return hashlib.sha256(repr(seen).encode()).hexdigest()[:16]


def _values(dataset: Dataset, rows: pa.Table) -> list[str]:
    """Each row as text; of it only what has the same type on a page of any size."""
    names = sorted(f.name for f in rows.schema if dataset.column(f.name) and not pa.types.is_nested(f.type))
    return [
        repr([cell for cell in row.items() if cell[1] is not None]) for row in rows.select(names).to_pylist()
    ]
