"""Single MTUs, fetched ahead of their day so that a page has something to show at once."""

import logging
import shutil
import time
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock

from dashboard.archive.files import replacing
from dashboard.market.calendar import Mtu
from dashboard.market.datasets import Dataset
from dashboard.market.errors import NordflowError
from dashboard.sources.source import Source

log = logging.getLogger("nordflow.fetch")

# Seconds. Nothing rechecks a preview, so it must not outlive the fetch that it bridges by much.
_LIFE = 600


class Previews:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def tried(self, dataset: Dataset, mtu: Mtu) -> bool:
        try:
            return time.time() - self._path(dataset, mtu).stat().st_mtime < _LIFE
        except OSError:
            return False

    def get(self, dataset: Dataset, mtu: Mtu) -> pa.Table | None:
        try:
            rows = pq.ParquetFile(self._path(dataset, mtu)).read() if self.tried(dataset, mtu) else ()
        except (OSError, ValueError):
            return None
        return rows if len(rows) else None

    def fetch(self, source: Source, dataset: Dataset, mtu: Mtu) -> None:
        path, name = self._path(dataset, mtu), f"{dataset.name} {mtu.day} {mtu.label}"
        try:
            with FileLock(self._folder / f"{dataset.name}.lock"):
                if not self.tried(dataset, mtu):
                    rows = source.fetch(dataset, mtu).rows
                    with replacing(path, durable=False) as draft:
                        pq.write_table(rows, draft)
                    log.info("%s: %s rows, ahead of the day", name, f"{len(rows):,}")
        except (NordflowError, OSError) as error:
            log.error("%s: failed: %s", name, error)

    def clear(self, dataset: Dataset, day: date) -> None:
        shutil.rmtree(self._folder / f"{dataset.name}-{day}", ignore_errors=True)

    def _path(self, dataset: Dataset, mtu: Mtu) -> Path:
        return self._folder / f"{dataset.name}-{mtu.day}" / f"{mtu.start:%H%M}-{mtu.start:%d}.preview"
