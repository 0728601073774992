"""The wall's memory in Chromium over 1,000 redraws, each with another MTU and another panel.

The server is real and its clock is moved on between redraws. Figures are taken after forced garbage
collection, always on the same panel, after a warm-up. Growth is counted from the lowest of them.
"""

import tempfile
from datetime import date, timedelta
from pathlib import Path
from unittest.mock import patch

from dashboard.app import build_server
from dashboard.archive.archive import Archive
from dashboard.archive.opening import open_archive
from dashboard.market import calendar
from dashboard.market.calendar import DAY, QUARTER
from dashboard.market.datasets import DOMAIN_BACKUP, PRICES, VALIDATION_REDUCTIONS
from dashboard.questions.arrivals import PUBLISHED
from dashboard.settings import Settings
from tests.browser.chromium import Chromium
from tests.serving import serving

SHOWN = date(2026, 3, 10)

# Five, so that every sample falls on the same one.
_NAMES = ["prices", "day", "flows", "constraints", "publications"]
_TURN = timedelta(seconds=5)
_WARM_UP, _SAMPLED_EVERY = 100, 100
_REDRAW = """
    const [panel, mtu, done] = arguments;
    const isPainted = () => document.querySelector(".wall .panel")?.dataset.panel === panel
        && document.getElementById("wall-mtu").textContent === mtu
        && [...document.querySelectorAll(".chart")].every((chart) => chart.querySelector(".main-svg .trace"));
    const wait = () => requestAnimationFrame(isPainted() ? done : wait);
    nordflow.draw().then(wait);
"""


def measure(redraws: int = 1000, store: Path | None = None, day: date = SHOWN) -> dict[str, float]:
    """A demo `store` that holds `day` and the next saves computing them."""
    with tempfile.TemporaryDirectory() as scratch, patch.object(calendar, "now") as now:
        now.return_value = calendar.at(day)
        settings = Settings(store=store or Path(scratch), demo=True)
        archive = _filled(open_archive(settings), day)
        samples = {}
        with serving(build_server(settings, archive)) as url, Chromium() as browser:
            browser.open(f"{url}/wall?panels={','.join(_NAMES)}&every={_TURN.seconds}")
            browser.driver.set_script_timeout(120)
            for done in range(-_WARM_UP, redraws + 1):
                # A prime number of MTUs, so that every panel meets each of them.
                now.return_value = calendar.at(day) + done % 89 * QUARTER + done % len(_NAMES) * _TURN
                now.reset_mock()
                panel = _NAMES[int(now().timestamp() // _TURN.seconds) % len(_NAMES)]
                browser.driver.execute_async_script(_REDRAW, panel, calendar.mtu_at(now()).interval)
                if done >= 0 and done % _SAMPLED_EVERY == 0:
                    samples[done] = _memory(browser)
            errors = browser.get_logs()
        archive.close()
    last = samples[max(samples)]
    return {
        "redraws": max(samples),
        "browser_errors": len(errors),
        **{f"{name}_after_{done}": sample[name] for name in last for done, sample in samples.items()},
        **{f"{name}_growth": last[name] - min(s[name] for s in samples.values()) for name in last},
    }


def _filled(archive: Archive, day: date) -> Archive:
    for each in (day, day + DAY):
        for dataset in (*PUBLISHED, PRICES, DOMAIN_BACKUP, VALIDATION_REDUCTIONS):
            archive.ensure(dataset, each)
    return archive


def _memory(browser: Chromium) -> dict[str, float]:
    """Nodes include those that have left the page and are still held."""
    command = browser.driver.execute_cdp_cmd
    for _ in range(3):
        command("HeapProfiler.collectGarbage", {})
    counters = command("Memory.getDOMCounters", {})
    heap = command("Runtime.getHeapUsage", {})["usedSize"] / 1e6
    return {"heap_mb": heap, "nodes": counters["nodes"], "listeners": counters["jsEventListeners"]}
