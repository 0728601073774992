"""What came of asking the source for a day, kept on disk so that all processes know."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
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
    failures: int = 0  # tries in a row
    troubled: bool = False  # a request for it has failed in a way that a smaller one might not
    unwritable: bool = False  # the failure was the archive's own
    watched_until: datetime | None = None  # till then it is looked at often, as it may be half loaded
    suspect_stamp_at: datetime | None = None  # a time of change that the next recheck is to confirm


_NEVER_TRIED = Attempt()


class Attempts:
    def __init__(self, store: Store) -> None:
        self._store = store
        # On a full disk the failure must still be known, or pages would load for ever.
        self._unwritten: dict[Path, Attempt] = {}

    def get(self, dataset: Dataset, day: date) -> Attempt:
        path = self._path(dataset, day)
        try:
            written = _parsed(path.read_bytes())
        except (OSError, ValueError, TypeError, AttributeError):
            written = _NEVER_TRIED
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
                draft.write_text(json.dumps(vars(attempt), default=datetime.isoformat))
            self._unwritten.pop(path, None)
        except OSError:
            self._unwritten[path] = attempt
        self._store.announce_change()

    def _path(self, dataset: Dataset, day: date) -> Path:
        return _note_file(self._store.state, dataset, day)


@lru_cache(maxsize=16384)
def _note_file(state: Path, dataset: Dataset, day: date) -> Path:
    return state / dataset.name / f"{day}.json"


@lru_cache(maxsize=4096)
def _parsed(note: bytes) -> Attempt:
    noted = json.loads(note)
    stamps = {k: datetime.fromisoformat(v) for k, v in noted.items() if v and k.endswith(("_at", "_until"))}
    return Attempt(**(noted | stamps))
