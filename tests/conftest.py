"""Fixtures for all tests, and the guard that keeps every one of them on this machine."""

import ipaddress
import os
import sys
from datetime import datetime

import pytest
from hypothesis import settings as hypothesis_settings

from dashboard.app import build_server
from dashboard.archive.archive import Archive
from dashboard.archive.opening import open_archive
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.settings import Settings
from tests.stand_in import StandIn

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60
)
hypothesis_settings.load_profile("seeded")

# Nothing listens here. Child processes inherit it, so none of them can fall back on JAO's address.
NOWHERE = "http://127.0.0.1:9/nordic/api"


def _stay_on_loopback(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    try:
        local = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = False
    if not local:
        pytest.fail(f"a test reached for {host}; only loopback is allowed")


sys.addaudithook(_stay_on_loopback)


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("NORDFLOW_") or name.lower().endswith("_proxy"):
                patch.delenv(name)
        patch.setenv("NORDFLOW_JAO_URL", NOWHERE)
        patch.setenv("NORDFLOW_STORE", str(tmp_path_factory.mktemp("default-store")))
        yield


@pytest.fixture
def clock(monkeypatch):
    """Call it with a time, such as "2026-03-09T12:00Z", to stop the clock there."""

    def set_to(moment):
        instant = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
        monkeypatch.setattr(calendar, "now", lambda: instant)

    return set_to


@pytest.fixture(scope="session")
def demo_settings(tmp_path_factory):
    """One demo store for the whole run, so that each day is computed once. Do not write to it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    return Settings(store=shared / "demo-store", demo=True, jao_url=NOWHERE)


@pytest.fixture(scope="session")
def demo(demo_settings):
    archive = open_archive(demo_settings)
    yield archive
    archive.close()


@pytest.fixture(scope="session")
def demo_server(demo_settings, demo):
    return build_server(demo_settings, demo)


@pytest.fixture
def demo_client(demo_server):
    return demo_server.test_client()


@pytest.fixture
def offline(tmp_path):
    """An empty archive that never fetches. Fill it with `offline.store.write(dataset, day, rows)`."""
    return Archive(Store(tmp_path / "store"), None)


@pytest.fixture
def offline_server(offline, tmp_path):
    return build_server(Settings(store=tmp_path / "store", offline=True, jao_url=NOWHERE), offline)


@pytest.fixture
def jao():
    """A strict stand-in for JAO's API on loopback, at first with nothing published."""
    with StandIn() as stand_in:
        yield stand_in


@pytest.fixture
def settings(jao, tmp_path):
    """For an empty store that fetches from the stand-in, fast enough that retries take no time."""
    return Settings(store=tmp_path / "store", jao_url=jao.url, jao_rate=120_000, jao_timeout=20)


@pytest.fixture
def archive(settings):
    opened = open_archive(settings)
    yield opened
    opened.close()


@pytest.fixture
def server(settings, archive):
    return build_server(settings, archive)
