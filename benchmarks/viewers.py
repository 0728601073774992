"""A trading floor: a burst for one new view, and viewers who change MTU every 5 s during a `sync`."""

import asyncio
import random
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

import psutil

from benchmarks.crowd import Heard, Screen, at_once
from benchmarks.days import DAY, answers, demo_rows, fill
from benchmarks.servers import NORDFLOW, instant_jao, nordflow, spawned
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import FINAL_DOMAIN, HANDBOOK, PRELIMINARY_DOMAIN, PRICES

VIEWERS = 200
PAUSE = 5.0
ROUNDS = 8
# Where the viewers are, in equal shares.
PAGES = (
    "flow-based-domain",
    "shadow-prices",
    "max-border-flow",
    "market-map",
    "market-result",
    "spreads",
    "",
)
_WARM_UP = 3.0


def measure() -> dict[str, float]:
    """Seconds are from a viewer's request to its whole answer; megabytes are server and sync together."""
    with tempfile.TemporaryDirectory() as store:
        for day in (DAY - calendar.DAY, DAY):
            fill(Path(store), [*HANDBOOK, PRICES], day)
        with nordflow(store) as (url, _):
            bodies = answers(url, FINAL_DOMAIN, Span.of_days(DAY), len(demo_rows(FINAL_DOMAIN)))
            figures = _bursts(url)
        with spawned(instant_jao, bodies) as jao:
            for viewers in (VIEWERS // 4, VIEWERS):
                figures |= {f"{viewers}_{key}": value for key, value in _floor(store, jao, viewers).items()}
    return figures


def _bursts(url: str) -> dict[str, float]:
    """The first is a day that the server has never drawn; in the others the MTU has turned."""
    small = median(at_once(url, "/assets/icon.svg", VIEWERS)[0] for _ in range(5))
    bursts = [at_once(url, f"/_nordflow/draw/?date={DAY}&mtu={hour}:00", VIEWERS) for hour in range(10, 16)]
    first, *later = (seconds for seconds, _ in bursts)
    return {
        "small_file_burst_seconds": small,
        "new_day_burst_seconds": first,
        "new_day_burst_times": first / small,
        "new_mtu_burst_seconds": median(later),
        "new_mtu_burst_times": median(later) / small,
        "burst_errors": sum(not each.is_drawn for _, heard in bursts for each in heard),
    }


def _floor(store: str, jao: str, viewers: int) -> dict[str, float]:
    async def floor() -> list[list[Heard]]:
        return await asyncio.gather(*(_view(url, PAGES[n % len(PAGES)], n, PAUSE) for n in range(viewers)))

    with nordflow(store) as (url, server), ThreadPoolExecutor(1) as pool:
        time.sleep(_WARM_UP)
        alone = [each for n, page in enumerate(PAGES) for each in asyncio.run(_view(url, page, n, pause=0))]
        visits, peak = pool.submit(asyncio.run, floor()), 0.0
        while not visits.done():
            peak = max(peak, _sync(store, jao, server))
    heard = [each for visit in visits.result() for each in visit]
    seconds = [each.seconds for each in heard]
    return {
        "one_viewer_median_seconds": median(each.seconds for each in alone),
        "requests": len(heard),
        "errors": sum(not each.is_drawn for each in heard),
        "median_seconds": median(seconds),
        "p95_seconds": quantiles(seconds, n=20)[-1],
        "megabytes": peak,
    }


async def _view(url: str, page: str, viewer: int, pause: float) -> list[Heard]:
    chance, heard = random.Random(viewer), []
    first, start = chance.randrange(88), time.perf_counter() + chance.random() * pause
    async with Screen(url) as screen:
        for turn, mtu in enumerate(calendar.mtus(DAY)[first : first + ROUNDS]):
            await asyncio.sleep(start + turn * pause - time.perf_counter())
            heard.append(await screen.get(f"/_nordflow/draw/{page}?date={DAY}&mtu={mtu.label}"))
    return heard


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
