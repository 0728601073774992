"""The demo market as a source of rows."""

import threading
from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache
from itertools import groupby

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market import calendar, tables
from dashboard.market.calendar import DAY, HOUR, Mtu, Span
from dashboard.market.cnecs import net_position_row_name
from dashboard.market.datasets import DOMAIN_BACKUP, Dataset
from dashboard.market.publications import PRELIMINARY
from dashboard.market.zones import REAL_ZONES
from dashboard.sources.demo import rows
from dashboard.sources.demo.backup import backups, hour_of
from dashboard.sources.demo.chance import Stage
from dashboard.sources.demo.coupling import LOSSY
from dashboard.sources.demo.market import MarketHour, solve_hour
from dashboard.sources.source import Answer, Progress, Source

_HOURS_KEPT = 6 * 25  # three days, preliminary and final

# These columns of a day's shadow-price table, if the archive holds it.
StoredResult = Callable[[date, list[str]], pa.Table | None]


class _Pending:
    """An hour that the first thread to ask solves, while others wait for that hour alone."""

    def __init__(self, hour: datetime, stage: Stage, lossless: bool) -> None:
        self._key = (hour, stage, lossless)
        self._lock = threading.Lock()
        self._solved: MarketHour | None = None

    def solved(self) -> MarketHour:
        with self._lock:
            self._solved = self._solved or solve_hour(*self._key)
            return self._solved


class DemoSource(Source):
    """The same rows on every run. Only the hours asked for are solved, so a single MTU comes quickly."""

    def __init__(self, stored_result: StoredResult = lambda day, columns: None) -> None:
        """A day whose `stored_result` has no losses is cleared without them, so that its tables agree."""
        self._stored_result = stored_result
        self._lock = threading.Lock()
        self._pending = lru_cache(_HOURS_KEPT)(_Pending)

    def fetch(
        self, dataset: Dataset, span: Span, *, urgent: bool = True, progress: Progress | None = None
    ) -> Answer:
        days = [day for day in span.days if _is_published(dataset, day)]
        if dataset is DOMAIN_BACKUP:
            parts = [
                rows.backup_row(backup) for day in days for backup in backups(day) if backup.mtu.start in span
            ]
        else:
            mtus = [mtu for day in days for mtu in calendar.mtus(day) if mtu.start in span]
            parts = self._rows(dataset, mtus, progress)
        return Answer(pa.concat_tables(parts) if parts else tables.empty(dataset))

    def prices(self, mtu: Mtu) -> dict[str, float]:
        """All the real zones' prices in EUR/MWh, exactly; the dataset holds only some."""
        clearing = self._market(mtu, Stage.FINAL, self._is_lossless(mtu.day)).clearings[mtu.start]
        return dict(zip(REAL_ZONES, clearing.prices.tolist(), strict=True))

    def _rows(self, dataset: Dataset, mtus: list[Mtu], progress: Progress | None) -> list[pa.Table]:
        stage = Stage.PRELIMINARY if dataset.publication is PRELIMINARY else Stage.FINAL
        hours = [list(together) for _, together in groupby(mtus, hour_of)]
        lossless = {day: self._is_lossless(day) for day in {mtu.day for mtu in mtus}}
        parts, held = [], 0
        for done, hour in enumerate(hours, 1):
            market = self._market(hour[0], stage, lossless[hour[0].day])
            parts.append(rows.hour_rows(dataset, market, hour))
            held += len(parts[-1])
            if progress:
                # The total is an estimate until the last hour is solved.
                progress(held, held * len(hours) // done)
        return parts

    def _is_lossless(self, day: date) -> bool:
        stored = self._stored_result(day, ["cnecName", "flowFb"])
        if stored is None or not {"cnecName", "flowFb"} <= set(stored.column_names):
            return False
        names = pa.array([net_position_row_name(str(end)) for end in (LOSSY.sending, LOSSY.receiving)])
        ends = stored["flowFb"].filter(pc.is_in(stored["cnecName"], names)).to_numpy()
        return bool(ends.any() and abs(ends.sum()) < 1)

    def _market(self, mtu: Mtu, stage: Stage, lossless: bool) -> MarketHour:
        hour = hour_of(mtu)
        if stage is Stage.PRELIMINARY:  # a coarser look, which takes half the time
            hour -= (hour - calendar.at(mtu.day)) % (2 * HOUR)
        with self._lock:
            pending = self._pending(hour, stage, lossless)
        return pending.solved()


def _is_published(dataset: Dataset, day: date) -> bool:
    is_early_look = dataset.publication is PRELIMINARY and day == calendar.today() + 2 * DAY
    if is_early_look:
        return calendar.now() >= rows.publication_time(dataset, day)
    return calendar.FIRST_DAY <= day <= calendar.today() + DAY
