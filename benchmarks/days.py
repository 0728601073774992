"""Full-size days to measure on: the demo market's, in a scratch store that is served as if it were JAO's."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import requests

from benchmarks.servers import Bodies
from dashboard.archive.periods.summaries import summarise_stored
from dashboard.archive.store import Store
from dashboard.market import tables
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.sources.demo import DemoSource
from dashboard.sources.jao.client import PAGE_ROWS

DAY = date(2026, 3, 10)
_DEMO = DemoSource()


@cache
def demo_rows(dataset: Dataset, day: date = DAY) -> pa.Table:
    return _DEMO.fetch(dataset, Span.of_days(day)).rows


def fill(folder: Path, datasets: Iterable[Dataset], day: date = DAY, times: int = 1) -> None:
    """As a fetch leaves them: with their summaries."""
    store = Store(folder)
    for dataset in datasets:
        rows = demo_rows(dataset, day)
        store.write(dataset, day, enlarged(rows, times) if dataset.is_domain else rows)
        summarise_stored(store, dataset, day)


def enlarged(rows: pa.Table, times: int) -> pa.Table:
    """Each CNEC so many times, under other names and ids."""
    copies = [rows]
    for n in range(1, times):
        changes = {
            name: pc.binary_join_element_wise(rows[name], str(n), "~") for name in ("mrId", "cnecName")
        }
        copy = dict(zip(rows.column_names, rows.columns, strict=True)) | changes
        copies.append(pa.table(copy | {"id": pc.add(rows["id"], n * 10**12)}))
    return tables.in_time_order(pa.concat_tables(copies))


def answer(url: str, dataset: Dataset, span: Span, skip: int, take: int) -> bytes:
    """JAO's JSON for one page, from a Nordflow that holds the rows."""
    query = {
        "FromUtc": span.start.isoformat(),
        "ToUtc": span.end.isoformat(),
        "Skip": str(skip),
        "Take": str(take),
    }
    reply = requests.get(f"{url}/nordic/api/data/{dataset.name}", query)
    reply.raise_for_status()
    return reply.content


def answers(url: str, dataset: Dataset, span: Span, rows: int, take: int = PAGE_ROWS) -> Bodies:
    """What a client asks for: one row for the total, and then the pages."""
    pages = [(0, 1), *((skip, take) for skip in range(0, rows, take))]
    return {(span.start, *page): answer(url, dataset, span, *page) for page in pages}
