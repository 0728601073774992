"""A CNEC's history, the congestion ranking and a spread over a year of full-size days, and a tenth of it.

The year is one demo day, shifted in time and given some more CNECs. Each answer is timed in a process of its
own: first as its first request, after the reading of labels that a server does as it starts, and then as a
running server gives it, though without its memory of earlier answers.
Days are summarised as they are stored, as after a fetch.
"""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.archive.archive import Archive
from dashboard.archive.periods import sql
from dashboard.archive.periods.summaries import open_ahead, summarise
from dashboard.archive.reader import Reader
from dashboard.archive.store import Store
from dashboard.market import calendar, tables
from dashboard.market.calendar import DAY, QUARTER, Span
from dashboard.market.columns import TIME
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.questions.cnec import CNEC
from dashboard.questions.congestion import CONGESTION
from dashboard.questions.query import Query
from dashboard.questions.spread_period import SPREAD_PERIOD
from dashboard.sources.demo import DemoSource

T = TypeVar("T")

FIRST = calendar.FIRST_QUARTER_HOUR_DAY
MODEL = date(2026, 3, 10)
ROWS_PER_MTU = 1000
QUESTIONS = {"history": CNEC, "ranking": CONGESTION, "spread": SPREAD_PERIOD}


def measure(days: int = 365) -> dict[str, float]:
    """Seconds are on the clock; megabytes are the whole process's peak."""
    with tempfile.TemporaryDirectory() as folder:
        figures, cnec = _apart(build, Path(folder), days)
        return figures | time_answers(Path(folder), days, cnec)


def build(folder: Path, days: int) -> tuple[dict[str, float], str]:
    """Also gives the mRID of the model day's dearest constraint."""
    store, model = Store(folder, demo=True), _model_day()
    places = (model[TIME].to_numpy() - model[TIME].to_numpy()[0]) // np.timedelta64(QUARTER)
    rows, summarising = 0, 0.0
    for day in (FIRST + n * DAY for n in range(days)):
        shifted = _shifted(model, places, day)
        store.write(SHADOW_PRICES, day, shifted)
        began = time.process_time()
        summarise(store, SHADOW_PRICES, day)
        rows, summarising = rows + len(shifted), summarising + time.process_time() - began
    dearest = model["mrId"][int(np.nanargmax(model["shadowPrice"].to_numpy()))].as_py()
    return {"days": days, "rows": rows, "summary_seconds_per_day": summarising / days}, dearest


def time_answers(folder: Path, days: int, cnec: str) -> dict[str, float]:
    figures = {}
    for name in QUESTIONS:
        for size, count in (("", days), ("_tenth", max(1, round(days / 10)))):
            found = _apart(_answer, name, folder, count, cnec)
            figures |= {f"{name}{size}_{key}": value for key, value in found.items()}
        for key in ("seconds", "megabytes"):
            figures[f"{name}_{key}_growth"] = figures[f"{name}_{key}"] / figures[f"{name}_tenth_{key}"]
    return figures


def _apart(job: Callable[..., T], *arguments: object) -> T:
    """In a new process. The building is too, because a process inherits its parent's peak of memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(job, *arguments).result()


def _model_day() -> pa.Table:
    rows = tables.conform(SHADOW_PRICES, DemoSource().fetch(SHADOW_PRICES, Span.of_days(MODEL)).rows)
    ids = pc.unique(rows["mrId"])
    extra = rows.filter(pc.is_in(rows["mrId"], ids[: max(0, ROWS_PER_MTU - len(ids))]))
    for name in ("mrId", "cnecName"):
        renamed = pc.binary_join_element_wise(extra[name], "b", "")
        extra = extra.set_column(extra.column_names.index(name), name, renamed)
    return tables.in_time_order(pa.concat_tables([rows, extra])).combine_chunks()


def _shifted(model: pa.Table, places: np.ndarray, day: date) -> pa.Table:
    """A day of 100 quarter-hours ends with the model's first hour once more."""
    count, length = len(calendar.mtus(day)), places[-1] + 1
    own, again = np.searchsorted(places, [count, count - length])
    rows = pa.concat_tables([model.slice(0, own), model.slice(0, again)])
    steps = np.concatenate([places[:own], places[:again] + length])
    starts = pa.array([mtu.start for mtu in calendar.mtus(day)], tables.INSTANT).take(steps)
    return rows.set_column(rows.column_names.index(TIME), TIME, starts)


def _answer(name: str, folder: Path, days: int, cnec: str) -> dict[str, float]:
    question = QUESTIONS[name]
    archive, last = Archive(Store(folder, demo=True), None), str(FIRST + (days - 1) * DAY)
    period = {"from": str(FIRST), "to": last}
    if question is SPREAD_PERIOD:
        period = {"start": str(FIRST), "end": last, "from": "NO3", "to": "NO1"}
    query = Query(period | {"date": last, "cnec": cnec})
    open_ahead(archive.store, [FIRST + n * DAY for n in range(days)])
    seconds, processor = [], []
    for _ in range(4):
        sql.forget_answers()
        began, used = time.perf_counter(), time.process_time()
        finding = question.ask(Reader(archive, wait=True), query)
        seconds.append(time.perf_counter() - began)
        processor.append(time.process_time() - used)
        assert finding.facts["coverage"]["held"] == days and len(finding.table)
    # Not `ru_maxrss`, which starts from the parent's peak.
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1e3
    return {
        "first_seconds": seconds[0],
        "first_processor_seconds": processor[0],
        "seconds": min(seconds[1:]),
        "processor_seconds": min(processor[1:]),
        "megabytes": peak,
    }
