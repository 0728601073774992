"""A reader with a progress bar, which shows only when something is fetched."""

from collections.abc import Iterable
from datetime import date
from typing import Self

from tqdm import tqdm

from dashboard.archive.archive import Archive
from dashboard.archive.reader import Reader
from dashboard.archive.status import Status
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset


class ProgressReader(Reader):
    def __init__(self, archive: Archive, *, shown: bool, partial: bool = False) -> None:
        super().__init__(archive, wait=True, partial=partial)
        self._shown = shown
        self._missing: set[tuple[Dataset, date]] = set()
        self._bar: tqdm | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def expect(self, dataset: Dataset, days: Iterable[date]) -> None:
        self._missing |= {(dataset, day) for day in days if self._lacks(dataset, day)}

    def obtain(self, dataset: Dataset, day: date, part: Span | None = None) -> Status:
        if not (self._shown and self._lacks(dataset, day)):
            return super().obtain(dataset, day, part)
        self._missing.add((dataset, day))
        if self._bar is None:
            self._bar = tqdm(
                total=len(self._missing), desc="DEMO" if self.archive.demo else "Fetching", unit="day"
            )
        self._bar.total = len(self._missing)
        self._bar.set_postfix_str(f"{dataset.name} {day}")
        status = super().obtain(dataset, day, part)
        self._bar.update()
        return status

    def _lacks(self, dataset: Dataset, day: date) -> bool:
        status = self.archive.status(dataset, day)
        return not status.held and status.wants_fetch
