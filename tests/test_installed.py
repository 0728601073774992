"""The product as a desk installs it: outside the checkout, from a wheel or a git URL."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from dashboard.archive.store import Store
from dashboard.market import tables
from dashboard.market.datasets import MAX_BORDER_FLOW, MAX_NET_POSITIONS
from dashboard.sources.jao.answers import table_of
from tests.days import ORDINARY
from tests.wire import series_rows

PROJECT = Path(__file__).parents[1]


def python(*arguments):
    subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True, capture_output=True)


def wheel(folder):
    python("build", "--wheel", "--no-isolation", "--outdir", folder, PROJECT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (PROJECT / ".git").exists():
        pytest.skip("not a git checkout")
    return f"git+{PROJECT.as_uri()}"


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_it_serves_its_assets_and_its_map_and_can_be_imported(origin, tmp_path):
    site, store = tmp_path / "site", Store(tmp_path / "store")
    python(
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
        origin(tmp_path),
    )
    for dataset, column in ((MAX_NET_POSITIONS, "max_SE3"), (MAX_BORDER_FLOW, "border_SE2_SE3")):
        store.write(
            dataset, ORDINARY, tables.conform(dataset, table_of(series_rows(ORDINARY, **{column: 777})))
        )
    (site / "dashboard" / "assets" / "installed.txt").write_text("not the checkout")
    command = [site / "bin" / "nordflow", "serve", "--offline", "--port", "0", "--store", tmp_path / "store"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    script = "import nordflow as n; print(n.__file__, n.open(store='store').table('maxNetPos', '2026-03-10'))"
    notebook = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True
    )
    assert notebook.startswith(str(site)) and "777.0" in notebook
    assert (site / "nordflow" / "py.typed").exists()
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            url = next(
                found[0] for line in server.stderr if (found := re.search(r"http://127.0.0.1:\d+", line))
            )
            assert requests.get(f"{url}/assets/installed.txt").text == "not the checkout"
            assert "assets/drawing.js" in requests.get(url).text
            assert requests.get(f"{url}/assets/fonts/inter.woff2").ok
            drawn = requests.get(f"{url}/_nordflow/draw/market-map?date={ORDINARY}").text
            assert "toself" in drawn
            assert "777" in drawn
        finally:
            server.kill()
