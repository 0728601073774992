"""What came of asking the source for a day, kept on disk so that all processes know."""

import json
from dataclasses import asdict, dataclass
from datetime import date, datetime
from pathlib import Path

from dashboard.archive.files import replacing
from dashboard.archive.store import Store
from dashboard.market.datasets import Dataset


@dataclass(frozen=True)
class Attempt:
    tried_at: datetime | None = None  # the last try ended, well or not
    checked_at: datetime | None = None  # the source last answered
    read_at: datetime | None = None  # it last gave the whole day, not only a fingerprint
    busy_at: datetime | None = None  # the last sign of life from a fetch under way
    revision: str = ""  # of the file that the answer was compared with; empty if there was none
    fingerprint: str = ""
    error: str = ""
    refused: bool = False  # the last answer was not taken, since it lacked what is held
    remark: str = ""  # what users must know of the last answer
    done: int = 0
    total: int = 0


class Attempts:
    def __init__(self, store: Store) -> None:
        self._store = store
        # On a full disk the failure must still be known, or pages would load for ever.
        self._unwritten: dict[Path, Attempt] = {}

    def get(self, dataset: Dataset, day: date) -> Attempt:
        path = self._path(dataset, day)
        try:
            noted = json.loads(path.read_bytes())
            stamps = {k: datetime.fromisoformat(v) for k, v in noted.items() if v and k.endswith("_at")}
            written = Attempt(**(noted | stamps))
        except (OSError, ValueError, TypeError, AttributeError):
            written = Attempt()
        unwritten = self._unwritten.get(path)
        if unwritten is None or (
            written.tried_at and written.tried_at > (unwritten.tried_at or written.tried_at)
        ):
            return written
        return unwritten

    def put(self, dataset: Dataset, day: date, attempt: Attempt) -> None:
        path = self._path(dataset, day)
        try:
            with replacing(path, durable=False) as draft:
                draft.write_text(json.dumps(asdict(attempt), default=datetime.isoformat))
            self._unwritten.pop(path, None)
        except OSError:
            self._unwritten[path] = attempt
        self._store.announce_change()

    def _path(self, dataset: Dataset, day: date) -> Path:
        return self._store.state / dataset.name / f"{day}.json"
