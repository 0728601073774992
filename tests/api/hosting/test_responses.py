import gzip
import re
from dataclasses import replace

import pytest

from dashboard.app import build_server
from dashboard.market.headers import SOURCE_HEADER

GZIP = {"Accept-Encoding": "gzip"}
DATA = "/nordic/api/data/maxNetPos?FromUtc=2026-03-10T06:00Z&ToUtc=2026-03-10T12:00Z"
DOWNLOAD = "/download/maxNetPos.{}?from=2026-03-10&to=2026-03-10"


def linked(client):
    return re.findall(r'(?:<script src|stylesheet" href)="([^"]+)"', client.get("/").text)


@pytest.mark.parametrize(
    "path", ["/", DATA, DOWNLOAD.format("csv"), "/healthz", "/api/none", "/assets/none.js?m=1"]
)
def test_nothing_but_static_files_may_be_kept_and_all_is_marked(demo_client, path):
    headers = demo_client.get(path).headers
    assert (headers["Cache-Control"], headers[SOURCE_HEADER]) == ("no-store", "demo")
    assert headers["X-Content-Type-Options"] == "nosniff"
    sources = {word for part in headers["Content-Security-Policy"].split("; ") for word in part.split()[1:]}
    assert all(source[0] == "'" or source in ("data:", "blob:") for source in sources)


@pytest.mark.parametrize("path", [DATA, DOWNLOAD.format("csv"), DOWNLOAD.format("xml")])
def test_streams_are_compressed_and_stay_streams(demo_client, path):
    reply = demo_client.get(path, headers=GZIP)
    assert "Content-Length" not in reply.headers and "Accept-Encoding" in reply.vary
    assert gzip.decompress(reply.data) == demo_client.get(path).data


def test_drawings_are_compressed_and_parquet_is_not(demo_client):
    drawing = demo_client.get("/_nordflow/draw/none", headers={"Accept-Encoding": "gzip, br, zstd"})
    assert drawing.content_encoding == "zstd"
    assert demo_client.get(DOWNLOAD.format("parquet"), headers=GZIP).data.startswith(b"PAR1")


def test_scripts_and_styles_are_kept_long_and_compressed_once(demo_client, monkeypatch):
    first = {path: demo_client.get(path, headers=GZIP) for path in linked(demo_client)}
    assert len(first) > 10
    monkeypatch.delattr(gzip, "compress")
    for path, reply in first.items():
        assert reply.cache_control.max_age > 300 * 24 * 3600
        assert gzip.decompress(demo_client.get(path, headers=GZIP).data) == demo_client.get(path).data


@pytest.mark.parametrize("path", ["/assets/icon.svg", "/_dash-component-suites/dash/dcc/async-dropdown.js"])
def test_a_file_without_a_fingerprint_is_asked_about_each_time(demo_client, path):
    reply = demo_client.get(path, headers=GZIP)
    assert reply.cache_control.no_cache
    assert demo_client.get(path, headers=GZIP | {"If-None-Match": reply.headers["ETag"]}).status_code == 304


def test_no_traceback_leaves_the_server(offline_server, offline, monkeypatch, caplog):
    monkeypatch.setattr(offline, "status", lambda *_: 1 / 0)
    client = offline_server.test_client()
    reply = client.get(DATA)
    assert reply.status_code == 500 and "Division" not in reply.text and "Division" in caplog.text
    assert client.get("/_dash-component-suites/os/path.py").status_code == 404


@pytest.mark.parametrize("prefix", ["/desk/flow", "/nordic"])
def test_a_prefix_may_be_left_on_or_taken_off(demo_settings, demo, demo_client, prefix):
    client = build_server(replace(demo_settings, prefix=prefix), demo).test_client()
    for start in (prefix, ""):
        assert client.get(start + DATA).json == demo_client.get(DATA).json
        assert client.get(f"{start}/healthz").json["status"] == "ok"
    assert client.get(prefix).status_code == 200
    assert all(path.startswith(f"{prefix}/") for path in linked(client))
