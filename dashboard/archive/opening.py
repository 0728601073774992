"""From settings to an archive with the right store and source."""

import logging
from dataclasses import replace
from datetime import date
from functools import partial

import pyarrow as pa

from dashboard.archive.archive import Archive
from dashboard.archive.periods.summaries import summarise_stored
from dashboard.archive.store import NotHeld, Store
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.settings import Settings
from dashboard.sources.jao.client import JaoSource
from dashboard.sources.jao.transport import transport_for
from dashboard.sources.prices import price_source

log = logging.getLogger("nordflow")


def open_archive(settings: Settings) -> Archive:
    archive = _with_source(settings, Store(settings.store, settings.demo))
    if archive.filler:
        archive.filler.on_stored.append(partial(summarise_stored, archive.store))
    return archive


def _with_source(settings: Settings, store: Store) -> Archive:
    if settings.demo:
        from dashboard.sources.demo import DemoSource  # builds a grid, which real use can do without
        from dashboard.sources.demo.rows import publication_time

        # Making the demo's rows needs no network, so it goes on offline too.
        archive = Archive(store, DemoSource(partial(_stored_result, store)))
        archive.demo_times = publication_time
        return archive
    if settings.offline:
        return Archive(store, None)
    jao = JaoSource(transport_for(settings, store.state))
    return Archive(store, jao, price_source(settings, store.state))


def _stored_result(store: Store, day: date, columns: list[str]) -> pa.Table | None:
    try:
        return store.read(SHADOW_PRICES, day, columns=columns)
    except NotHeld:
        return None


def with_demo_fallback(settings: Settings) -> Settings:
    """Settle `demo_if_offline`, once, at start-up. It stays set only if it chose the demo."""
    if settings.demo_if_offline and not settings.demo:
        store = Store(settings.store)
        if store.is_empty() and (settings.offline or not transport_for(settings, store.state).reachable()):
            log.warning("JAO cannot be reached and the archive is empty: serving the DEMO market instead")
            return replace(settings, demo=True)
    return replace(settings, demo_if_offline=False)
