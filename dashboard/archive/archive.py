"""The archive as its users see it: how a day stands, and ways to have it fetched, now or soon."""

import time
from collections.abc import Iterable
from datetime import date
from functools import partial
from itertools import product

from dashboard.archive.attempts import Attempts
from dashboard.archive.fetching.filler import Filler
from dashboard.archive.fetching.lane import Lane
from dashboard.archive.fetching.previews import Previews
from dashboard.archive.status import Status
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.calendar import Mtu
from dashboard.market.datasets import Dataset
from dashboard.sources.source import Source

_DEMO_PATIENCE = 60.0


class Archive:
    def __init__(self, store: Store, source: Source | None) -> None:
        """Without a source it is offline."""
        self.store = store
        self.demo = store.demo
        self.offline = source is None
        self.previews = Previews(store.state / "previews")
        self._source = source
        self._attempts = Attempts(store)
        self.filler = source and Filler(store, source, self._attempts, self.status)
        if self.filler:
            self.filler.on_stored.append(self.previews.clear)
        # Apart, so that a small table never queues behind a domain, nor a user behind a backfill.
        self._glances, self._days, self._background = (
            Lane("glances", 64),
            Lane("days", 32),
            Lane("background"),
        )

    def status(self, dataset: Dataset, day: date) -> Status:
        # The note is read first: it is written last, so it is never newer than the file seen.
        attempt = self._attempts.get(dataset, day)
        held = self.store.holding(dataset, day)
        return Status(dataset, day, held, attempt, calendar.now(), self.offline, self.demo)

    def ensure(
        self,
        dataset: Dataset,
        day: date,
        *,
        urgent: bool = True,
        force: bool = False,
        accept_shorter: bool = False,
    ) -> Status:
        """Fetch if that is called for, and wait. The status tells how it went."""
        status = self.status(dataset, day)
        if self.filler and status.may_exist and (force or status.wants_fetch or not status.held):
            return self.filler.fill(status, urgent=urgent, force=force, accept_shorter=accept_shorter)
        return status

    def want(self, dataset: Dataset, day: date, mtu: Mtu | None = None, asked_at: float = 0) -> Status:
        """Have the day fetched for a user if that is called for, `mtu` first. Never waits.

        The latest request by `asked_at`, a `time.monotonic()`, goes first, and its tables in their order.
        """
        status, priority = self.status(dataset, day), asked_at or time.monotonic()
        if not status.wants_fetch:
            return status
        if mtu and dataset.is_domain and status.state == "loading" and not self.previews.tried(dataset, mtu):
            self._glances.submit((dataset, mtu), partial(self._preview, dataset, mtu, priority), priority)
        else:
            self._lane(dataset).submit(
                (dataset, day), partial(self._fill_if_wanted, dataset, day, True), priority
            )
        return status

    def refresh(self, dataset: Dataset, day: date) -> None:
        """Have the day fetched again because a user asks, settled or not. Never waits."""
        again = partial(self.ensure, dataset, day, force=True)
        self._lane(dataset).submit((dataset, day, "again"), again, time.monotonic())

    def backfill(self, datasets: Iterable[Dataset], days: Iterable[date], *, first: bool = False) -> None:
        """Have these fetched whenever no user is waiting, day by day. Never waits."""
        priority = time.monotonic() if first else 0
        for day, dataset in product(days, datasets):
            self._background.submit(
                (dataset, day), partial(self._fill_if_wanted, dataset, day, False), priority
            )

    def is_queued(self, dataset: Dataset, day: date) -> bool:
        """Whether this process is fetching the day, or is about to."""
        lane, key = self._lane(dataset), (dataset, day)
        return key in self._background or key in lane or (*key, "again") in lane

    def close(self, patience: float = 10) -> None:
        for lane in (self._glances, self._days, self._background):
            lane.close(patience)

    def _lane(self, dataset: Dataset) -> Lane:
        # Any of the demo's tables takes solving its day.
        return self._days if dataset.is_domain or self.demo else self._glances

    def _preview(self, dataset: Dataset, mtu: Mtu, asked_at: float) -> None:
        if self._source and self.status(dataset, mtu.day).state == "loading":
            self.previews.fetch(self._source, dataset, mtu)
        self.want(dataset, mtu.day, asked_at=asked_at)

    def _fill_if_wanted(self, dataset: Dataset, day: date, urgent: bool) -> None:
        if self.demo and not urgent:  # it has no pacer to let users go first
            self._days.wait(_DEMO_PATIENCE)
        status = self.status(dataset, day)
        if self.filler and status.wants_fetch:
            self.filler.fill(status, urgent=urgent)
