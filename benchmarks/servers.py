"""Servers in processes of their own, so that no measurement shares an interpreter with what it measures."""

import multiprocessing
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from multiprocessing.queues import SimpleQueue
from pathlib import Path
from threading import Thread
from typing import Any
from urllib.parse import parse_qsl, urlsplit

NORDFLOW = [sys.executable, "-m", "dashboard"]

Bodies = dict[tuple[datetime, int, int], bytes]  # by FromUtc, Skip and Take


@contextmanager
def nordflow(store: Path | str, source: str = "--offline") -> Iterator[tuple[str, int]]:
    """`nordflow serve`; gives its URL and its process id."""
    command = [*NORDFLOW, "serve", source, "--store", str(store), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            log = process.stderr or sys.stdin
            url = next(found[0] for line in log if (found := re.search(r"http://\S+\d", line)))
            # Its log is read to the end, or a full pipe would stop it.
            reading = Thread(target=list, args=(log,), daemon=True)
            reading.start()
            yield url, process.pid
            process.terminate()
            reading.join()
        finally:
            process.terminate()


@contextmanager
def spawned(serve: Callable[..., None], *arguments: Any) -> Iterator[str]:
    """Runs `serve(*arguments, ports)`, which puts its port in that queue; gives its URL."""
    spawning = multiprocessing.get_context("spawn")
    ports = spawning.SimpleQueue()
    process = spawning.Process(target=serve, args=(*arguments, ports))
    process.start()
    try:
        yield f"http://127.0.0.1:{ports.get()}"
    finally:
        process.terminate()


def instant_jao(bodies: Bodies, ports: SimpleQueue) -> None:
    """A stand-in with no latency: every answer is rendered beforehand."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            query = dict(parse_qsl(urlsplit(self.path).query))
            body = bodies[datetime.fromisoformat(query["FromUtc"]), int(query["Skip"]), int(query["Take"])]
            self.send_response_only(200)
            self.send_header("Content-Type", "application/json; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    server = HTTPServer(("127.0.0.1", 0), Handler)
    ports.put(server.server_port)
    server.serve_forever()
