"""A day's domain JSON into the archive, against `json.loads` and jao-py's parser; and ten times the rows."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from jao.parsers import parse_final_domain

from benchmarks.days import DAY, answer, answers, demo_rows, fill
from benchmarks.servers import NORDFLOW, Bodies, instant_jao, nordflow, spawned
from dashboard.archive.store import Store
from dashboard.market import tables
from dashboard.market.calendar import Span
from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.sources.jao.answers import read_answer

SPAN = Span.of_days(DAY)
# A child's peak includes its parent's size at the fork, so a small process stands between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3)"
)


def measure() -> dict[str, float]:
    """Seconds are the best of five. Megabytes are the peak of a whole `nordflow sync` over HTTP."""
    rows = len(demo_rows(FINAL_DOMAIN))
    figures: dict[str, float] = {"rows": rows}
    for size, times in (("", 1), ("tenfold_", 10)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            fill(folder, [FINAL_DOMAIN], times=times)
            with nordflow(folder) as (url, _):
                bodies = answers(url, FINAL_DOMAIN, SPAN, rows * times)
                works = {f"{size}seconds": partial(_into_archive, bodies, folder / "timed")}
                if times == 1:
                    whole = answer(url, FINAL_DOMAIN, SPAN, 0, rows)
                    figures["json_megabytes"] = len(whole) / 1e6
                    works["jao_py_seconds"] = partial(_with_jao_py, whole)
            figures |= _best(works)
            figures[f"{size}megabytes"] = _peak_of_sync(bodies, folder / "synced")
    return figures | {"speed_up": figures["jao_py_seconds"] / figures["seconds"]}


def _with_jao_py(body: bytes) -> None:
    parse_final_domain(json.loads(body)["data"])


def _into_archive(bodies: Bodies, folder: Path) -> None:
    pages = (read_answer(body).rows for (_, _, take), body in bodies.items() if take > 1)
    Store(folder).write(
        FINAL_DOMAIN, DAY, tables.concat(tables.conform(FINAL_DOMAIN, page) for page in pages)
    )


def _best(works: dict[str, Callable[[], None]]) -> dict[str, float]:
    """They take turns, so that a slow spell of the machine falls on each."""
    seconds: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(5):
        for name, work in works.items():
            began = time.perf_counter()
            work()
            seconds[name].append(time.perf_counter() - began)
    return {name: min(each) for name, each in seconds.items()}


def _peak_of_sync(bodies: Bodies, folder: Path) -> float:
    with spawned(instant_jao, bodies) as url:
        options = ["--store", folder, "--jao-url", url, "--jao-rate", 1e6, "--dataset", FINAL_DOMAIN.name]
        command = [*NORDFLOW, "sync", "--from", DAY, "--to", DAY, *options]
        return float(subprocess.check_output([sys.executable, "-c", _PEAK, *map(str, command)]))
