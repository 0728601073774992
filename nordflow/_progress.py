"""A progress bar that shows only when something is fetched."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from tqdm import tqdm

from dashboard.archive.archive import Archive
from dashboard.market.datasets import Dataset


class Progress:
    def __init__(self, archive: Archive, *, shown: bool) -> None:
        self._label = "DEMO" if archive.demo else "Fetching"
        self._shown = shown
        self._bar: tqdm | None = None
        if archive.filler:
            archive.filler.on_stored.append(self._count)

    @contextmanager
    def watching(self, days: int = 0) -> Iterator[None]:
        """`days` are known to need fetching. An analysis finds out as it goes, and its bar has no end."""
        self._bar = self._new_bar(days) if days else None
        try:
            yield
        finally:
            if self._bar is not None:
                self._bar.close()

    def _count(self, dataset: Dataset, day: date) -> None:
        if self._bar is None:
            self._bar = self._new_bar(None)
        self._bar.set_postfix_str(f"{dataset.name} {day}", refresh=False)
        self._bar.update()

    def _new_bar(self, days: int | None) -> tqdm:
        return tqdm(total=days, desc=self._label, unit="day", disable=not self._shown)
