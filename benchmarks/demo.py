"""How long the demo market takes to compute a day, and a cold server to show its first page."""

import tempfile
import time

import requests

from benchmarks.days import DAY
from benchmarks.servers import nordflow
from dashboard.market.calendar import Span
from dashboard.market.datasets import DATASETS, PRELIMINARY_DOMAIN
from dashboard.sources.demo import DemoSource


def measure() -> dict[str, float]:
    """A day is the best of three, each from a new source."""
    final, whole = zip(*(_day() for _ in range(3)), strict=True)
    return {
        "final_tables_seconds": min(final),
        "all_tables_seconds": min(whole),
        "cold_start_seconds": _cold_start(),
    }


def _day() -> tuple[float, float]:
    source, span, began = DemoSource(), Span.of_days(DAY), time.perf_counter()
    for dataset in DATASETS.values():
        if dataset is not PRELIMINARY_DOMAIN:
            source.fetch(dataset, span)
    final = time.perf_counter() - began
    source.fetch(PRELIMINARY_DOMAIN, span)
    return final, time.perf_counter() - began


def _cold_start() -> float:
    """From the command, on an empty store, to an overview that names the dearest zone."""
    began = time.perf_counter()
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as store,
        nordflow(store, "--demo") as (url, _),
    ):
        while "dearest and" not in requests.get(f"{url}/_nordflow/draw/").text:
            time.sleep(0.6)
        return time.perf_counter() - began
