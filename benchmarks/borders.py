"""The CPU time of a first drawing of the border page and the explorer, in a server that is warm otherwise."""

import tempfile
import time
from pathlib import Path
from statistics import median

import pyarrow as pa
import pyarrow.compute as pc
from flask.testing import FlaskClient

from benchmarks.days import DAY, demo_rows, fill
from dashboard.app import build_server
from dashboard.archive.opening import open_archive
from dashboard.archive.periods.summaries import summarise_stored
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.columns import TIME
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, MAX_BORDER_FLOW, SHADOW_PRICES
from dashboard.questions.period import DEFAULT_DAYS
from dashboard.settings import Settings

_BORDERS = ("SE2-SE3", "NO1-SE3", "NO5-NO1", "SE1-FI", "SE3-SE4", "NO3-SE2")
_VIEWS = {
    "border": "/border?",
    "explorer": "/domain-explorer?",
    "what_if": "/domain-explorer?cable=SE3-FI&cable_limit=0&",
}
_LONGEST_DAY_ANSWER = 3  # seconds


def measure() -> dict[str, float]:
    """Medians over borders and MTUs not asked for before. `all` adds the threads that go on with the day."""
    with tempfile.TemporaryDirectory() as folder:
        _fill(Path(folder))
        settings = Settings(store=Path(folder), offline=True)
        archive = open_archive(settings)
        client, figures = build_server(settings, archive).test_client(), {}
        for quarter, (name, view) in enumerate(_VIEWS.items()):
            queries = (
                f"date={DAY}&border={b}&mtu={8 + n:02}:{15 * quarter:02}" for n, b in enumerate(_BORDERS)
            )
            _, *drawings = [_drawn(client, view + query, goes_on=name == "border") for query in queries]
            figures[f"{name}_cpu_seconds"] = median(own for own, _ in drawings)
            figures[f"{name}_all_cpu_seconds"] = median(whole for _, whole in drawings)
        archive.close()
    return figures


def _drawn(client: FlaskClient, address: str, *, goes_on: bool) -> tuple[float, float]:
    own, whole = time.thread_time(), time.process_time()
    if b"-chart" not in client.get(f"/_nordflow/draw{address}").data:
        raise AssertionError(f"{address} drew no chart")
    own = time.thread_time() - own
    time.sleep(_LONGEST_DAY_ANSWER if goes_on else 0)
    return own, time.process_time() - whole


def _fill(folder: Path) -> None:
    """The earlier days of the period repeat the rows that a border's history reads."""
    fill(folder, [FINAL_DOMAIN, SHADOW_PRICES, MAX_BORDER_FLOW, DOMAIN_BACKUP])
    store, result = Store(folder), demo_rows(SHADOW_PRICES)
    read = pc.or_(pc.starts_with(result["cnecName"], "Border_CNEC"), pc.is_valid(result["shadowPrice"]))
    tables = {SHADOW_PRICES: result.filter(read), MAX_BORDER_FLOW: demo_rows(MAX_BORDER_FLOW)}
    for back in (n * calendar.DAY for n in range(1, DEFAULT_DAYS)):
        for dataset, rows in tables.items():
            times = pc.subtract(rows[TIME], pa.scalar(back)).cast(rows[TIME].type)
            store.write(dataset, DAY - back, rows.set_column(rows.column_names.index(TIME), TIME, times))
            summarise_stored(store, dataset, DAY - back)
