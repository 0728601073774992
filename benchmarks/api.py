"""An hour of the domain into a script's DataFrame: our Parquet download against jao-py.

jao-py gets its best case: a stand-in on loopback that has every answer rendered beforehand, and sends it
uncompressed. Each server is a process of its own, and ours is `nordflow serve` on a demo day it holds.
"""

import io
import json
import multiprocessing
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from http.server import BaseHTTPRequestHandler, HTTPServer
from multiprocessing.queues import SimpleQueue
from pathlib import Path
from statistics import median
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import requests
from jao import JaoPublicationToolPandasNordics

from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.calendar import HOUR, Span
from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.sources.demo import DemoSource

DAY = date(2026, 3, 10)
HOURS = [Span(mtu.start, mtu.end) for mtu in calendar.mtus(DAY, HOUR)[8:17]]
LEAST_SPEED_UP = 5

Bodies = dict[tuple[str, int, int], bytes]  # by FromUtc, Skip and Take


def measure() -> dict[str, float]:
    """Seconds are on the clock, the median over nine hours, each asked for once by either side in turn."""
    with tempfile.TemporaryDirectory() as folder:
        rows = DemoSource().fetch(FINAL_DOMAIN, Span.of_days(DAY)).rows
        Store(Path(folder)).write(FINAL_DOMAIN, DAY, rows)
        with _nordflow(folder) as url:
            bodies = {key: body for hour in HOURS for key, body in _rendered(url, hour).items()}
        # Started again, so that it has none of these hours in memory.
        with _nordflow(folder) as ours, _stand_in(bodies) as theirs:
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


def _rendered(url: str, hour: Span) -> Bodies:
    """The answers to jao-py's requests: one row to learn the total, then pages of 5,000."""
    bounds = {"FromUtc": hour.start.isoformat(), "ToUtc": hour.end.isoformat()}

    def page(skip: int, take: int) -> bytes:
        query = bounds | {"Skip": str(skip), "Take": str(take)}
        return requests.get(f"{url}/nordic/api/data/{FINAL_DOMAIN.name}", query).content

    pages = [(0, 1), *((skip, 5000) for skip in range(0, json.loads(page(0, 1))["totalRows"], 5000))]
    return {(bounds["FromUtc"], *place): page(*place) for place in pages}


@contextmanager
def _nordflow(store: str) -> Iterator[str]:
    command = [sys.executable, "-m", "dashboard", "serve", "--offline", "--store", store, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield next(
                found[0] for line in process.stderr or () if (found := re.search(r"http://\S+\d", line))
            )
        finally:
            process.terminate()


@contextmanager
def _stand_in(bodies: Bodies) -> Iterator[str]:
    spawning = multiprocessing.get_context("spawn")
    ports = spawning.SimpleQueue()
    process = spawning.Process(target=_serve, args=(bodies, ports))
    process.start()
    try:
        yield f"http://127.0.0.1:{ports.get()}"
    finally:
        process.terminate()


def _serve(bodies: Bodies, ports: SimpleQueue) -> None:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            query = dict(parse_qsl(urlsplit(self.path).query))
            body = bodies[query["FromUtc"], int(query["Skip"]), int(query["Take"])]
            self.send_response_only(200)
            self.send_header("Content-Type", "application/json; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    server = HTTPServer(("127.0.0.1", 0), Handler)
    ports.put(server.server_port)
    server.serve_forever()


def main() -> None:
    figures = measure()
    for name, value in figures.items():
        print(f"{name:26}{value:.4g}")
    if figures["speed_up"] < LEAST_SPEED_UP:
        sys.exit(f"The download must be {LEAST_SPEED_UP} times as fast as jao-py")


if __name__ == "__main__":
    main()
