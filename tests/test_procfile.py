import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests import wire
from tests.days import ORDINARY
from tests.serving import eventually

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_the_procfile_serves_on_loopback_and_logs_no_secret(jao, tmp_path):
    jao.rows["netPos"] = wire.series_rows(ORDINARY, hub_FI=1)
    given = {
        "STORE": tmp_path,
        "JAO_URL": jao.url,
        "JAO_RATE": 6000,
        "JAO_TOKEN": "t0ken",
        "PASSWORD": "pa55",
    }
    environment = os.environ | {f"NORDFLOW_{name}": str(value) for name, value in given.items()}
    environment |= {"PORT": "0", "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command, log = (ROOT / "Procfile").read_text().removeprefix("web: "), tmp_path / "log"
    with log.open("w") as output:
        process = subprocess.Popen(["sh", "-c", f"exec {command}"], cwd=ROOT, env=environment, stderr=output)
    try:
        url = eventually(lambda: re.search(r"http://127\.0\.0\.1:\d+", log.read_text()))[0]
        day = f"{url}/nordic/api/data/netPos?FromUtc=2026-03-09T23:00Z&ToUtc=2026-03-10T23:00Z"
        assert requests.get(day, timeout=90).status_code == 401
        for _ in range(4):
            assert requests.get(day, auth=("desk", "pa55"), timeout=90).json()["data"] == jao.rows["netPos"]
    finally:
        process.terminate()
        process.wait()
    assert [request.headers["Authorization"] for request in jao.asked("netPos")] == ["Bearer t0ken"]
    assert log.read_text().count("netPos 2026-03-10: 96 rows") == 1
    assert not re.search("t0ken|pa55", log.read_text())
