"""Real clients over HTTP: jao-py, the handbook's way of asking, and another Nordflow."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from multiprocessing.pool import ThreadPool

import pandas as pd
import pytest
import requests
from jao import JaoPublicationToolPandasNordics
from jao.exceptions import NoMatchingDataError

from dashboard.app import build_server
from dashboard.archive.opening import open_archive
from dashboard.market.datasets import MAX_NET_POSITIONS, PRICES, SHADOW_PRICES, VALIDATION_REDUCTIONS
from dashboard.market.headers import SOURCE_HEADER
from tests import wire
from tests.days import AUTUMN, ORDINARY
from tests.saved_files import starts_of, table
from tests.serving import serving
from tests.stand_in import Reply

MIDNIGHT = pd.Timestamp(ORDINARY, tz="Europe/Amsterdam")
NOON, LATER = MIDNIGHT + timedelta(hours=12), MIDNIGHT + timedelta(days=2)
QUERIES = {
    "domain": lambda c: c.query_final_domain(NOON),
    "filtered": lambda c: c.query_final_domain(NOON, True, "cut", "base", "10X1001A1001A418"),
    "binding": lambda c: c.query_active_constraints(NOON, shadow_price_only=True),
    "maxbex": lambda c: c.query_maxbex(MIDNIGHT),
    "25 hours": lambda c: c.query_minmax_np(pd.Timestamp(AUTUMN, tz="Europe/Amsterdam")),
    "reductions": lambda c: c.query_validations(MIDNIGHT, NOON),
    "forecast": lambda c: c.query_d2cf(MIDNIGHT, LATER),
    "net positions": lambda c: c.query_net_position(MIDNIGHT),
    "flows": lambda c: c.query_border_flow_sdac(MIDNIGHT, NOON),
}


@pytest.fixture
def api(server):
    with serving(server) as url:
        yield f"{url}/nordic/api"


@pytest.fixture
def jao_py(monkeypatch):
    # It forks for its pages, which a process with threads must not do.
    monkeypatch.setattr("jao.jao.Pool", ThreadPool)

    def client(base):
        made = JaoPublicationToolPandasNordics()
        made.BASEURL = f"{base}/data/"
        return made

    return client


@contextmanager
def downstream(settings, url):
    archive = open_archive(replace(settings, store=settings.store.with_name("downstream"), jao_url=url))
    yield archive
    archive.close()


def test_jao_py_gets_the_same_frames_as_from_the_stand_in(jao, api, jao_py, published):
    three_days = [ORDINARY + timedelta(days=n) for n in range(3)]
    jao.rows |= {
        "finalComputation": wire.domain_rows(ORDINARY),
        "maxExchanges": wire.series_rows(ORDINARY, border_SE2_SE3=7000),
        "maxNetPos": wire.series_rows(AUTUMN, min_FI=-900, max_FI=800),
        "validationReductions": [row | {"tso": "SVK"} for row in wire.series_rows(ORDINARY, iva=5)[3:9]],
        "cgmForeCast": [row for day in three_days for row in wire.series_rows(day, 60, generation_FI=-7)],
        "netPos": wire.series_rows(ORDINARY, hub_SE3=-40.5),
        "borderFlowSDAC": wire.series_rows(ORDINARY, border_SE3_SE3FS=12.25),
    }
    for name, query in QUERIES.items():
        pd.testing.assert_frame_equal(query(jao_py(api)), query(jao_py(jao.url)), check_exact=True, obj=name)
    with pytest.raises(NoMatchingDataError):
        jao_py(api).query_final_domain(LATER)
    watched = jao_py(api).query_monitoring(MIDNIGHT).set_index("fileType")
    assert watched.loc["CNE", ["businessDay", "status"]].tolist() == [ORDINARY, "Received"]


def test_parameters_may_come_as_the_body_of_a_get(api, published):
    bounds = {"FromUtc": pd.to_datetime("2026-03-09 23:00"), "ToUtc": pd.to_datetime("2026-03-10 23:00")}
    form = {"filter": [], "skip": 0, "take": 40000, **bounds}
    token = {"Authorization": "Bearer ***token***"}
    reply = requests.get(f"{api}/data/fbDomainShadowPrice", headers=token, data=form)
    assert reply.json()["data"] == published


def test_a_nordflow_fetches_from_another_behind_a_password_and_prefix(settings, archive, published):
    with serving(build_server(replace(settings, password="pä/ss", prefix="/desk"), archive)) as url:
        address = url.replace("//", "//room:p%C3%A4%2Fss@") + "/desk/nordic/api"
        with downstream(settings, address) as room:
            assert room.ensure(SHADOW_PRICES, ORDINARY).settled
            assert room.store.read(SHADOW_PRICES, ORDINARY) == archive.store.read(SHADOW_PRICES, ORDINARY)
            assert room.ensure(SHADOW_PRICES, AUTUMN).state == "unpublished"


def test_a_real_archive_refuses_the_demo(settings, demo_server):
    with serving(demo_server) as url, downstream(settings, f"{url}/nordic/api") as room:
        status = room.ensure(MAX_NET_POSITIONS, ORDINARY)
        assert not status.held and "demo data" in status.attempt.error
        for path in ("data/maxNetPos", "system/monitoring"):
            reply = requests.get(f"{url}/nordic/api/{path}?FromUtc=2020-01-01&ToUtc=2020-01-02")
            assert (reply.json()["demo"], reply.headers[SOURCE_HEADER]) == (True, "demo")


@pytest.mark.parametrize("later", ["2026-03-09T12:06Z", "2026-03-20T00:00Z"])
@pytest.mark.parametrize("fault", [Reply(400), Reply(body={"data": []})], ids=["failing", "emptied"])
def test_what_upstream_cannot_confirm_is_stale_downstream(jao, api, settings, archive, clock, later, fault):
    clock("2026-03-09T12:00Z")
    jao.rows["maxNetPos"] = wire.series_rows(ORDINARY, min_FI=1)
    with downstream(settings, api) as room:
        assert not room.ensure(MAX_NET_POSITIONS, ORDINARY).stale
        jao.before = lambda request: fault
        clock(later)
        archive.ensure(MAX_NET_POSITIONS, ORDINARY)  # upstream rechecks behind its answers
        status = room.ensure(MAX_NET_POSITIONS, ORDINARY)
        assert status.held and status.stale and not status.settled and not status.attempt.error


def test_a_day_whose_last_read_waits_upstream_is_fresh_downstream(api, settings, archive, clock, published):
    def room_at(moment):
        clock(moment)
        archive.ensure(SHADOW_PRICES, ORDINARY)
        return room.ensure(SHADOW_PRICES, ORDINARY)

    with downstream(settings, api) as room:
        room_at("2026-03-10T20:00Z")
        morning = room_at("2026-03-11T08:00Z")
        assert (morning.stale, morning.confirmed_at, morning.settled) == ("", morning.now, False)
        assert room_at("2026-03-11T14:00Z").settled


def test_prices_reach_a_nordflow_downstream_with_their_source(settings, offline, offline_server):
    prices = table(PRICES, starts_of(ORDINARY))
    offline.store.write(PRICES, ORDINARY, prices)
    with serving(offline_server) as url, downstream(settings, f"{url}/nordic/api") as room:
        assert room.ensure(PRICES, ORDINARY).held
        assert set(map(str, room.store.read(PRICES, ORDINARY).to_pylist())) == set(
            map(str, prices.to_pylist())
        )


@pytest.mark.parametrize("dataset", [MAX_NET_POSITIONS, VALIDATION_REDUCTIONS], ids=lambda d: d.name)
def test_a_part_imported_upstream_never_settles_downstream(jao, settings, archive, offline_server, dataset):
    jao.rows[dataset.name] = wire.series_rows(ORDINARY, iva=1)
    archive.ensure(dataset, ORDINARY)
    part, upstream = archive.store.read(dataset, ORDINARY)[:8], offline_server.config["ARCHIVE"]
    upstream.store.write(dataset, ORDINARY, part, "imported")
    with serving(offline_server) as url, downstream(settings, f"{url}/nordic/api") as room:
        status = room.ensure(dataset, ORDINARY)
        assert status.held.rows == 8 and status.stale and not status.settled
