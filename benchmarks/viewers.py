"""Fifty viewers on loopback, each changing MTU every 5 s, while a `sync` fills the same store."""

import random
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

import psutil
import requests

from benchmarks.days import DAY, answers, demo_rows, fill
from benchmarks.servers import NORDFLOW, instant_jao, nordflow, spawned
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import FINAL_DOMAIN, HANDBOOK, PRELIMINARY_DOMAIN

PAUSE = 5.0
ROUNDS = 8
# Where the viewers are, in equal shares.
_CROWDS = {
    "domain": ("flow-based-domain", "shadow-prices"),
    "mixed": (
        "flow-based-domain",
        "shadow-prices",
        "max-border-flow",
        "market-map",
        "market-result",
        "spreads",
        "",
    ),
}


def measure(viewers: int = 50) -> dict[str, float]:
    """Seconds are from a viewer's request to its whole answer; megabytes are server and sync together."""
    with tempfile.TemporaryDirectory() as store:
        for day in (DAY - calendar.DAY, DAY):
            fill(Path(store), HANDBOOK, day)
        with nordflow(store) as (url, _):
            bodies = answers(url, FINAL_DOMAIN, Span.of_days(DAY), len(demo_rows(FINAL_DOMAIN)))
        with spawned(instant_jao, bodies) as jao:
            crowds = {name: _crowd(store, jao, pages, viewers) for name, pages in _CROWDS.items()}
    return {f"{name}_{key}": value for name, figures in crowds.items() for key, value in figures.items()}


def _crowd(store: str, jao: str, pages: tuple[str, ...], viewers: int) -> dict[str, float]:
    with nordflow(store) as (url, server), ThreadPoolExecutor(viewers) as pool:
        alone = [seconds for n, page in enumerate(pages) for seconds in _view(url, page, n, pause=0)]
        visits = [pool.submit(_view, url, pages[n % len(pages)], n, PAUSE) for n in range(viewers)]
        peak = 0.0
        while not all(visit.done() for visit in visits):
            peak = max(peak, _sync(store, jao, server))
    seconds = [each for visit in visits for each in visit.result()]
    return {
        "one_viewer_median_seconds": median(alone),
        "requests": len(seconds),
        "errors": seconds.count(float("inf")),
        "median_seconds": median(seconds),
        "p95_seconds": quantiles(seconds, n=20)[-1],
        "megabytes": peak,
    }


def _view(url: str, page: str, viewer: int, pause: float) -> list[float]:
    """Infinite where the answer was an error."""
    chance, seconds = random.Random(viewer), []
    first, start = chance.randrange(88), time.perf_counter() + chance.random() * pause
    with requests.Session() as session:
        for turn, mtu in enumerate(calendar.mtus(DAY)[first : first + ROUNDS]):
            time.sleep(max(0, start + turn * pause - time.perf_counter()))
            began = time.perf_counter()
            reply = session.get(f"{url}/_nordflow/draw/{page}?date={DAY}&mtu={mtu.label}")
            is_drawn = reply.ok and b"Something went wrong" not in reply.content
            seconds.append(time.perf_counter() - began if is_drawn else float("inf"))
    return seconds


def _sync(store: str, jao: str, server: int) -> float:
    """Fetches a domain day afresh, at the default rate; gives the peak megabytes seen meanwhile."""
    next(Path(store).glob(f"jao/{PRELIMINARY_DOMAIN.name}/day={DAY}/*")).unlink()
    options = ["--store", store, "--jao-url", jao, "--dataset", PRELIMINARY_DOMAIN.name]
    command = [*NORDFLOW, "sync", "--from", str(DAY), "--to", str(DAY), *options]
    peak = 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as sync:
        while sync.poll() is None:
            peak = max(peak, sum(psutil.Process(pid).memory_info().rss for pid in (server, sync.pid)) / 1e6)
            time.sleep(0.1)
    if sync.returncode:
        raise RuntimeError("the sync failed")
    return peak
