"""A finished drawing: its bytes, and all that it rests on."""

import gzip
import hashlib
import time
from collections.abc import Hashable
from contextlib import suppress
from datetime import datetime
from typing import Any

import orjson
import pyarrow as pa

from dashboard.archive import sightings
from dashboard.archive.archive import Archive
from dashboard.archive.labels import Labels, read_labels
from dashboard.archive.reader import Reader
from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.errors import NordflowError
from dashboard.questions.query import Query
from dashboard.ui.page import Page
from dashboard.ui.shell.drawing import drawing

ENCODINGS = ("zstd", "gzip")
_ZSTD = pa.Codec("zstd", compression_level=1)
# Seconds for which a crowd shares a drawing of something under way. Its page asks again every 0.6 s.
_UNFINISHED_FOR = 0.25
_LOADING = b'"data-state":"loading"'


class View:
    def __init__(self, page: Page, archive: Archive, query: Query, build: str) -> None:
        self._archive = archive.for_pages
        generation, _ = self._checked = self._moment(query.now)
        self._labels = _labels(archive)
        with sightings.recorded() as seen:
            drawn = drawing(page, Reader(archive, wait=False), query)
        self._revisions = {key: held for key, held in seen.revisions.items() if key not in seen.statuses}
        self._looks = {key: self._look(status, generation) for key, status in seen.statuses.items()}
        content = orjson.dumps(drawn)
        self.stamp = hashlib.sha1(content, usedforsecurity=False).hexdigest()
        self.is_computing = seen.is_unfinished
        self._is_unfinished = self.is_computing or drawn["fetching"] or drawn["broken"] or _LOADING in content
        self._drawn_at = time.monotonic()
        body = orjson.dumps({"stamp": self.stamp, "build": build})[:-1] + b"," + content[1:]
        self._length = len(body)
        self._bodies: dict[str, bytes] = {"zstd": _ZSTD.compress(body, asbytes=True)}

    @property
    def size(self) -> int:
        """In bytes, with room for a second encoding and for what it rests on."""
        return 3 * len(self._bodies["zstd"]) + 400 * (len(self._looks) + len(self._revisions) + 10)

    def body(self, encoding: str | None) -> bytes:
        if encoding is None:
            return _ZSTD.decompress(self._bodies["zstd"], self._length, asbytes=True)
        if encoding not in self._bodies:
            self._bodies[encoding] = gzip.compress(self.body(None), 1, mtime=0)
        return self._bodies[encoding]

    def is_current(self, now: datetime) -> bool:
        """Whether drawing it again would give the same."""
        if self._is_unfinished and time.monotonic() - self._drawn_at > _UNFINISHED_FOR:
            return False
        moment = self._moment(now)
        if moment != self._checked:
            if not self._is_unchanged(generation=moment[0]):
                return False
            self._checked = moment
        return True

    def _moment(self, now: datetime) -> tuple[int, datetime]:
        """While nothing is written to the archive, one look a second serves the whole crowd."""
        return self._archive.store.generation, now.replace(microsecond=0)

    def _is_unchanged(self, generation: int) -> bool:
        archive = self._archive
        with suppress(NordflowError):
            held = ((archive.store.holding(*key), revision) for key, revision in self._revisions.items())
            return (
                _labels(archive) == self._labels
                and all(
                    self._look(archive.status(*key), generation) == look for key, look in self._looks.items()
                )
                and all((holding and holding.revision) == revision for holding, revision in held)
            )
        return False

    def _look(self, status: Status, generation: int) -> tuple[Any, ...]:
        """All that a page can show of how a day stands, or would do about it."""
        key, attempt = (status.dataset, status.day), status.attempt
        is_refreshing = self._archive.is_refreshing(*key)
        if status.held and status.settled and not status.busy:
            return status.held.revision, status.current.remark, is_refreshing
        return (
            status.held and status.held.revision,
            (status.state, status.stale, status.confirmed_at, status.may_be_partial, status.wants_fetch),
            (attempt.error, attempt.remark, attempt.troubled, status.busy, attempt.done),
            (status.is_past_due, status.now >= status.dataset.publication.opens(status.day)),
            is_refreshing or (not status.held and self._archive.is_queued(*key)),
            # Parts of a day that fails come and go without a trace in its status.
            (generation, status.now.minute)
            if not status.held and (attempt.troubled or attempt.error)
            else None,
        )


def view_key(page: Page, query: Query) -> Hashable:
    """Two requests with the same key ask for the same view."""
    if page.live:
        clock: Hashable = query.now.replace(microsecond=0)
    elif "date" in query and "mtu" in query:
        clock = calendar.day_of(query.now)
    else:
        clock = calendar.mtu_at(query.now)
    return page.path, tuple(query.parameters.items()), clock


def _labels(archive: Archive) -> Labels | None:
    try:
        return read_labels(archive.store)
    except NordflowError:  # the page says so
        return None
