"""An hour of the domain into a script's DataFrame: our Parquet download against jao-py.

jao-py gets its best case: a stand-in on loopback that has every answer rendered beforehand, and sends it
uncompressed. Each server is a process of its own, and ours is `nordflow serve` on a demo day it holds.
"""

import io
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import pandas as pd
import requests
from jao import JaoPublicationToolPandasNordics

from benchmarks.days import DAY, answers, demo_rows, fill
from benchmarks.servers import Bodies, instant_jao, nordflow, spawned
from dashboard.market import calendar, tables
from dashboard.market.calendar import HOUR, Span
from dashboard.market.datasets import FINAL_DOMAIN

HOURS = [Span(mtu.start, mtu.end) for mtu in calendar.mtus(DAY, HOUR)[1:]]
_JAO_PY_PAGE = 5000


def measure() -> dict[str, float]:
    """Seconds are on the clock, the median over 23 hours, each asked for once by either side in turn."""
    with tempfile.TemporaryDirectory() as folder:
        fill(Path(folder), [FINAL_DOMAIN])
        bodies: Bodies = {}
        with nordflow(folder) as (url, _):
            for hour in HOURS:
                rows = len(tables.within(demo_rows(FINAL_DOMAIN), hour))
                bodies |= answers(url, FINAL_DOMAIN, hour, rows, _JAO_PY_PAGE)
        # Started again, so that it has none of these hours in memory.
        with nordflow(folder) as (ours, _), spawned(instant_jao, bodies) as theirs:
            _download(ours, calendar.mtus(DAY, HOUR)[0])
            turns = [_turn(ours, theirs, hour) for hour in HOURS]
    figures = {name: median(turn[name] for turn in turns) for name in turns[0]}
    return figures | {"speed_up": figures["jao_py_seconds"] / figures["parquet_seconds"]}


def _turn(ours: str, theirs: str, hour: Span) -> dict[str, float]:
    client = JaoPublicationToolPandasNordics()
    client.BASEURL = f"{theirs}/nordic/api/data/"
    expected, jao_py = _timed(lambda: client.query_final_domain(pd.Timestamp(hour.start)))
    frame, parquet = _timed(lambda: _download(ours, hour))
    if frame["ram"].tolist() != expected["ram"].tolist():
        raise AssertionError("the two did not get the same rows")
    return {"rows": len(frame), "jao_py_seconds": jao_py, "parquet_seconds": parquet}


def _download(url: str, hour: Span) -> pd.DataFrame:
    bounds = {"from": hour.start.isoformat(), "to": hour.end.isoformat()}
    reply = requests.get(f"{url}/download/{FINAL_DOMAIN.name}.parquet", bounds)
    reply.raise_for_status()
    return pd.read_parquet(io.BytesIO(reply.content))


def _timed(work: Callable[[], pd.DataFrame]) -> tuple[pd.DataFrame, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began
