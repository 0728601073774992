"""How well the outlook does on demo days that it was not tuned on, and what a day costs.

It computes 45 demo days first. To spare that, NORDFLOW_BENCHMARK_STORE may name a demo store that has them.
"""

import os
import tempfile
import time
from contextlib import closing
from datetime import date
from pathlib import Path

from dashboard.archive.archive import Archive
from dashboard.archive.opening import open_archive
from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, REFERENCE_NET_POSITIONS, SHADOW_PRICES
from dashboard.questions.outlook.answers import OUTLOOK, OUTLOOK_PRICES
from dashboard.questions.outlook.history import FIT_DAYS, RECORD_DAYS
from dashboard.questions.outlook.record import OUTLOOK_RECORD
from dashboard.questions.query import Query
from dashboard.settings import Settings

# The record is of the 30 days before. The method's constants were chosen on 2026-10-21 to 2026-11-20.
AFTER = date(2026, 12, 21)


def measure(after: date = AFTER) -> dict[str, float]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        settings = Settings(store=Path(os.environ.get("NORDFLOW_BENCHMARK_STORE", scratch)), demo=True)
        with closing(open_archive(settings)) as filling:  # which summarises each day, as a server does
            for back in range(RECORD_DAYS + FIT_DAYS + 1, 0, -1):
                for dataset in (FINAL_DOMAIN, SHADOW_PRICES, REFERENCE_NET_POSITIONS):
                    filling.ensure(dataset, after - back * DAY)
        return _figures(Archive(filling.store, None), after)


def _figures(archive: Archive, after: date) -> dict[str, float]:
    began = time.process_time()
    record = OUTLOOK_RECORD.ask(Reader(archive, wait=True), Query({"date": str(after)})).facts
    scoring = time.process_time() - began
    return {
        "days_scored": record["days"],
        "days_nearer_than_same_as_yesterday": record["daysBetter"],
        **{name: value for name, value in record["overall"].items() if name != "hours"},
        "first_record_cpu_seconds": scoring,
        "slowest_day_cpu_seconds": max(_day(archive, after - back * DAY) for back in range(1, 6)),
    }


def _day(archive: Archive, day: date) -> float:
    """From its files to both tables, with the earlier days' figures on disk."""
    began = time.process_time()
    for question in (OUTLOOK, OUTLOOK_PRICES):
        question.ask(Reader(archive, wait=True), Query({"date": str(day)}))
    return time.process_time() - began
