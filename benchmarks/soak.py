"""Whether the demo's server levels off in memory: an hour's browsing without its pauses, and bursts."""

import asyncio
import random
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from benchmarks.crowd import Screen, at_once
from benchmarks.servers import nordflow
from dashboard.archive.schedule import DEMO_HISTORY_DAYS
from dashboard.archive.store import Store
from dashboard.discovery import defined_in
from dashboard.market import calendar
from dashboard.market.datasets import PRICES
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.page import Page

PARTS = 6
VIEWS_A_PART = 600  # together, one a second for an hour
_DAYS = 14


def measure() -> dict[str, float]:
    """Resident megabytes, read after every view. The server first makes its 30 days, on an empty store."""
    paths = [page.path for page in defined_in("dashboard.pages", Page)]
    chance, figures, began = random.Random(1), {}, time.perf_counter()
    with tempfile.TemporaryDirectory() as store, nordflow(store, "--demo") as (url, server):
        oldest = calendar.today() - DEMO_HISTORY_DAYS * calendar.DAY
        while not Store(Path(store), demo=True).holding(PRICES, oldest):
            time.sleep(1)
        process = psutil.Process(server)
        figures["filled_megabytes"] = process.memory_info().rss / 1e6
        for part in range(1, PARTS + 1):
            addresses = [_address(chance, paths) for _ in range(VIEWS_A_PART)]
            errors, megabytes = asyncio.run(_browse(url, addresses, process))
            _, heard = at_once(url, _address(chance, ["/"]), 200)
            figures["errors"] = figures.get("errors", 0) + errors + sum(not each.is_drawn for each in heard)
            figures[f"part_{part}_median_megabytes"] = median(megabytes)
            figures[f"part_{part}_most_megabytes"] = max(*megabytes, process.memory_info().rss / 1e6)
    return figures | {"seconds": time.perf_counter() - began}


def _address(chance: random.Random, paths: list[str]) -> str:
    day = calendar.today() - chance.randrange(_DAYS) * calendar.DAY
    mtu, hub = chance.choice(calendar.mtus(day)), chance.choice(["", "", *REAL_ZONES[:2]])
    return f"/_nordflow/draw{chance.choice(paths)}?date={day}&mtu={mtu.label}&hub={hub}"


async def _browse(url: str, addresses: list[str], server: psutil.Process) -> tuple[int, list[float]]:
    """Gives the number of errors, and the server's megabytes after each view."""
    errors, megabytes = 0, []
    async with Screen(url) as screen:
        for address in addresses:
            errors += not (await screen.get(address)).is_drawn
            megabytes.append(server.memory_info().rss / 1e6)
    return errors, megabytes
