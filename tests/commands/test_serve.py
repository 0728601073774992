import itertools
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.cli import main
from tests.serving import eventually


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot send these signals on Windows")
def test_it_stops_cleanly_under_a_hail_of_signals_in_mid_fetch(jao, tmp_path):
    over = threading.Event()
    jao.before = lambda request: over.wait() and None
    log = tmp_path / "log"
    options = ["--port=0", f"--store={tmp_path / 'store'}", f"--jao-url={jao.url}", "--prices-url=none"]
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "dashboard", "serve", *options],
            cwd=Path(__file__).parents[2],
            stderr=output,
        )
    try:
        port = int(eventually(lambda: re.search(r"serving on http://127.0.0.1:(\d+)", log.read_text()))[1])
        with socket.create_connection(("127.0.0.1", port)) as waiting:
            waiting.sendall(b"GET /download/netPos.csv?from=2026-06-01&to=2026-06-01 HTTP/1.0\r\n\r\n")
            eventually(lambda: jao.requests)
            # Far less than the fetch would take to time out.
            deadline = time.monotonic() + 30
            for number in itertools.cycle((signal.SIGTERM, signal.SIGTERM, signal.SIGINT)):
                if process.poll() is not None or time.monotonic() > deadline:
                    break
                process.send_signal(number)
                time.sleep(0.001)
        assert process.poll() == 0
    finally:
        process.kill()
        over.set()
    assert "Nordflow has stopped" in log.read_text() and "Traceback" not in log.read_text()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


def test_a_port_in_use_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("dashboard.app._warm_up", lambda *_: None)
    before = signal.getsignal(signal.SIGINT)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(main, ["serve", "--offline", f"--store={tmp_path}", f"--port={port}"])
    assert result.exit_code == 2 and f"cannot listen on 127.0.0.1:{port}" in result.output
    assert signal.getsignal(signal.SIGINT) is before
