"""Each way in which JAO can have a bad morning, and then all at once, over real HTTP."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from threading import Event, Thread

import pytest
import requests
import waitress

from dashboard.app import build_server
from dashboard.archive.opening import open_archive
from dashboard.archive.reader import Reader
from dashboard.archive.schedule import queue_due
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, MAX_NET_POSITIONS, SHADOW_PRICES
from dashboard.market.headers import AS_OF_HEADER
from tests.days import ORDINARY
from tests.recordings import recording
from tests.serving import eventually
from tests.stand_in import Reply
from tests.wire import domain_rows, series_rows

WHOLE_DAY = "FromUtc=2026-03-09T23:00Z&ToUtc=2026-03-10T23:00Z&Take=1000"
NOON_HOUR = "FromUtc=2026-03-10T11:00Z&ToUtc=2026-03-10T12:00Z&Take=1000"


@pytest.fixture(autouse=True)
def published(jao, clock):
    clock("2026-03-09T09:00Z")
    jao.rows = {"maxNetPos": series_rows(ORDINARY, min_SE3=-900), "finalComputation": domain_rows(ORDINARY)}


@pytest.fixture
def release():
    """Ends every hang."""
    event = Event()
    yield event
    event.set()


@contextmanager
def under_waitress(application, threads):
    server = waitress.create_server(application, host="127.0.0.1", port=0, threads=threads)
    Thread(target=server.run, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.effective_port}"
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: waitress.wasyncore.close_all(server._map))


def window(request):
    return [datetime.fromisoformat(request.query[key]) for key in ("fromutc", "toutc")]


def longer_than(hours):
    def fault(request):
        start, end = window(request)
        return Reply(500) if end - start > timedelta(hours=hours) else None

    return fault


def pass_time(clock, archive, **duration):
    """Lets the background do all that has fallen due by then."""
    clock(calendar.now() + timedelta(**duration))
    queue_due(archive)
    eventually(lambda: not archive.is_queued(FINAL_DOMAIN, ORDINARY))


def held_rams(archive):
    return archive.store.read(FINAL_DOMAIN, ORDINARY)["ram"].to_pylist()


def test_while_jao_hangs_few_requests_wait_and_all_else_is_answered(jao, settings, archive, clock, release):
    archive.ensure(FINAL_DOMAIN, ORDINARY)
    clock("2026-03-09T10:00Z")
    jao.before = lambda _: not release.wait(60)
    server = build_server(replace(settings, fetch_waiters=2), archive)
    with under_waitress(server, threads=3) as url, ThreadPoolExecutor(8) as scripts:
        lacking = f"{url}/nordic/api/data/maxNetPos?{WHOLE_DAY}"
        replies = [scripts.submit(requests.get, lacking, timeout=90) for _ in range(8)]
        eventually(lambda: sum(reply.done() for reply in replies) == 6)
        for refused in [reply.result() for reply in replies if reply.done()]:
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "10")
            assert "2 requests are waiting" in refused.json()["detail"]
        held = requests.get(f"{url}/nordic/api/data/finalComputation?{NOON_HOUR}", timeout=30)
        assert len(held.json()["data"]) == 16
        assert "last confirmed 2026-03-09 10:00, 60 min ago" in held.json()["messages"][0]
        file = requests.get(f"{url}/download/finalComputation.csv?from={ORDINARY}&to={ORDINARY}", timeout=30)
        assert file.headers[AS_OF_HEADER] == "2026-03-09T09:00:00+00:00"
        page = requests.get(f"{url}/_nordflow/draw/flow-based-domain?date={ORDINARY}", timeout=30)
        assert "Stale: 60 min old" in page.text
        assert requests.get(f"{url}/healthz", timeout=30).json()["status"] == "ok"
        release.set()
        assert sorted(reply.result().status_code for reply in replies) == [200] * 2 + [503] * 6


def test_a_wait_ends_and_the_rest_of_its_range_is_fetched_behind_it(jao, settings, archive, release):
    days = [ORDINARY - n * DAY for n in (2, 1, 0)]
    jao.rows["maxNetPos"] = [row for day in days for row in series_rows(day, min_SE3=0)]
    jao.before = lambda _: not release.wait(60)
    client = build_server(replace(settings, fetch_wait=0.05), archive).test_client()
    reply = client.get(f"/download/maxNetPos.csv?from={days[0]}&to={days[-1]}")
    assert (reply.status_code, reply.headers["Retry-After"]) == (503, "10")
    assert "waits for at most 0.05 s" in reply.json["detail"]
    release.set()
    eventually(lambda: all(archive.status(MAX_NET_POSITIONS, day).held for day in days))


def test_an_old_not_published_is_not_repeated_while_jao_hangs(jao, settings, archive, clock, release):
    client = build_server(replace(settings, fetch_wait=0.05), archive).test_client()
    assert archive.ensure(SHADOW_PRICES, ORDINARY).state == "unpublished"
    jao.before = lambda _: not release.wait(60)
    clock("2026-03-09T12:30Z")
    assert client.get(f"/nordic/api/data/fbDomainShadowPrice?{WHOLE_DAY}").status_code == 503


def test_a_table_that_always_fails_holds_up_no_other_while_it_pauses(jao, archive, clock, monkeypatch):
    monkeypatch.setattr("dashboard.sources.jao.transport._AFTER_FAULT", (1e9,) * 3)
    clock("2026-03-09T10:05Z")
    jao.before = lambda request: Reply(500) if request.name == "fbDomainBackup" else None
    queue_due(archive)
    eventually(lambda: archive.status(FINAL_DOMAIN, ORDINARY).held and len(jao.asked("fbDomainBackup")) == 2)
    queue_due(archive)
    assert archive.ensure(MAX_NET_POSITIONS, ORDINARY, force=True).held
    assert len(jao.asked("fbDomainBackup")) == 2  # today's and tomorrow's
    assert archive.status(DOMAIN_BACKUP, ORDINARY).late


def test_a_failed_day_pauses_for_pollers_but_not_for_a_new_command(jao, settings, clock):
    slow, jao.before = replace(settings, jao_rate=120), Reply(404)
    client = build_server(slow, open_archive(slow)).test_client()
    replies = [client.get(f"/nordic/api/data/maxNetPos?{WHOLE_DAY}") for _ in range(5)]
    assert {(reply.status_code, reply.headers["Retry-After"]) for reply in replies} == {(503, "5")}
    assert len(jao.requests) == 1
    jao.before = None
    clock("2026-03-09T09:00:01Z")
    assert len(Reader(open_archive(slow), wait=True).table(MAX_NET_POSITIONS, ORDINARY)) == 96


def test_polls_for_tomorrow_reach_jao_once_in_ten_seconds(jao, server, clock):
    def poll(_=None):
        return server.test_client().get(f"/nordic/api/data/fbDomainShadowPrice?{WHOLE_DAY}").json["data"]

    clock("2026-03-09T11:55:00Z")
    with ThreadPoolExecutor(8) as desk:
        assert not any(desk.map(poll, range(40)))
    assert len(jao.requests) == 1
    jao.rows["fbDomainShadowPrice"] = domain_rows(ORDINARY, result=True)
    clock("2026-03-09T11:55:10Z")
    assert len(poll()) == 384


@pytest.mark.parametrize("hours", [6, 0.25])
def test_a_day_that_comes_only_in_pieces_is_had_value_for_value(jao, server, hours):
    jao.before = longer_than(hours)
    rows = server.test_client().get(f"/nordic/api/data/finalComputation?{WHOLE_DAY}").json["data"]
    assert [row["id"] for row in rows] == [row["id"] for row in jao.rows["finalComputation"]]
    assert [row["ram"] for row in rows] == [row["ram"] for row in jao.rows["finalComputation"]]


@pytest.mark.parametrize("dataset", [FINAL_DOMAIN, MAX_NET_POSITIONS], ids=lambda dataset: dataset.name)
def test_pieces_of_two_publications_make_no_day(jao, archive, dataset):
    again = {
        "finalComputation": domain_rows(ORDINARY, 5000, ram=7),
        "maxNetPos": series_rows(ORDINARY, min_SE3=7),
    }

    def publish_again_at_noon(request):
        if request.query["fromutc"].startswith("2026-03-10T11:00"):
            jao.rows.update(again)
        return longer_than(6)(request)

    jao.before = publish_again_at_noon
    archive.ensure(dataset, ORDINARY)
    column = "ram" if dataset.is_domain else "min_SE3"
    assert archive.store.read(dataset, ORDINARY)[column].to_pylist() == [
        row[column] for row in again[dataset.name]
    ]


def test_around_one_bad_mtu_hours_are_served_and_the_day_is_not(jao, server, archive, clock):
    bad = datetime.fromisoformat("2026-03-10T07:15Z")
    jao.before = lambda request: Reply(500) if window(request)[0] <= bad < window(request)[1] else None
    client = server.test_client()
    hour = client.get(f"/nordic/api/data/finalComputation?{NOON_HOUR}").json
    assert [row["ram"] for row in hour["data"]] == [
        row["ram"] for row in jao.rows["finalComputation"][192:208]
    ]
    assert "cannot be had whole" in hour["messages"][0]
    eventually(lambda: not archive.is_queued(FINAL_DOMAIN, ORDINARY))
    assert "even for 08:15–08:30 alone" in archive.status(FINAL_DOMAIN, ORDINARY).absence
    file = client.get("/download/finalComputation.csv?from=2026-03-10T20:00&to=2026-03-10T22:00")
    assert (file.status_code, len(file.text.splitlines())) == (200, 1 + 32)
    page = f"/_nordflow/draw/flow-based-domain?date={ORDINARY}&mtu=18:00"
    eventually(lambda: "Norrby cut" in client.get(page).text)
    assert client.get(f"/nordic/api/data/finalComputation?{WHOLE_DAY}").status_code == 503
    eventually(lambda: not archive.is_queued(FINAL_DOMAIN, ORDINARY))
    jao.requests.clear()
    clock("2026-03-09T09:02Z")
    assert archive.ensure(FINAL_DOMAIN, ORDINARY).state == "failed"
    assert [window(request)[0] for request in jao.asked("finalComputation")] == [bad], (
        "it begins where it failed"
    )


def test_an_hour_that_comes_short_by_itself_does_not_pass_for_whole(jao, server):
    del jao.rows["finalComputation"][204:208]
    noon = [datetime.fromisoformat(f"2026-03-10T{hour}:00Z") for hour in (11, 12)]
    jao.before = lambda request: None if window(request) == noon else Reply(500)
    assert server.test_client().get(f"/nordic/api/data/finalComputation?{NOON_HOUR}").status_code == 503
    assert noon in map(window, jao.requests)


def one_hour_again(jao):
    jao.rows["finalComputation"][300:316] = domain_rows(ORDINARY, 5000, ram=7)[300:316]


def one_row_and_the_envelope(jao):
    jao.rows["finalComputation"][201]["ram"] = 7.0
    jao.stamp = "2026-03-09T10:02:00Z"


def one_row_and_the_monitoring(jao):
    jao.rows["finalComputation"][201]["ram"] = 7.0
    said = Reply(body={"data": [{"fileType": "CNE", "lastModifiedOn": "2026-03-09T10:02:00"}]})
    jao.before = lambda request: said if request.name.endswith("monitoring") else None


@pytest.mark.parametrize("revise", [one_hour_again, one_row_and_the_envelope, one_row_and_the_monitoring])
def test_an_idle_server_reads_a_domain_again_only_when_it_has_changed(
    jao, archive, clock, revise, monkeypatch
):
    monkeypatch.setattr("dashboard.archive.schedule.KEPT_FRESH", [FINAL_DOMAIN])
    jao.before = lambda request: Reply(body={"data": []}) if request.name.endswith("monitoring") else None
    archive.ensure(FINAL_DOMAIN, ORDINARY)
    for _ in range(2):
        pass_time(clock, archive, minutes=30)
    revise(jao)
    pass_time(clock, archive, minutes=4)
    pass_time(clock, archive, seconds=30)
    assert held_rams(archive) == [row["ram"] for row in jao.rows["finalComputation"]]
    pass_time(clock, archive, hours=2)
    pass_time(clock, archive, hours=2)
    whole = [
        r for r in jao.asked("finalComputation") if r.query["take"] == "10000" and "03-10" in r.query["toutc"]
    ]
    assert len(whole) == 2


def test_an_envelope_stamped_with_the_time_of_asking_causes_no_read(jao, archive, clock):
    jao.before = lambda _: setattr(jao, "stamp", calendar.now().isoformat())
    for minutes in range(0, 30, 5):
        clock(datetime.fromisoformat("2026-03-09T10:00Z") + timedelta(minutes=minutes))
        archive.ensure(FINAL_DOMAIN, ORDINARY)
    assert [request.query["take"] for request in jao.asked("finalComputation")].count("10000") == 1


def test_a_stamp_that_only_the_envelope_has_is_kept(jao, server, archive):
    for row in jao.rows["finalComputation"]:
        del row["lastModifiedOn"]
    jao.stamp = "2026-03-09T08:41:07.25Z"
    assert (
        server.test_client().get(f"/nordic/api/data/finalComputation?{NOON_HOUR}").json["lastModifiedOn"]
        == jao.stamp
    )
    assert "lastModifiedOn" not in Reader(archive, wait=True).table(FINAL_DOMAIN, ORDINARY).column_names


def test_the_recordings_are_served_value_for_value_through_all_five_faults(jao, settings, clock, release):
    names = ("fbDomainShadowPrice", "maxBorderFlow", "maxExchanges")
    jao.rows = {name: json.loads(recording(f"{name}.json").read_bytes())["data"] for name in names}
    clock("2026-04-20T11:00Z")

    def bad_morning(request):
        if request.name == "cgmForeCast":
            release.wait(60)
        return Reply(500) if request.name == "fbDomainBackup" else longer_than(6)(request)

    jao.before = bad_morning
    settings = replace(settings, jao_timeout=1)
    archive = open_archive(settings)
    client = build_server(settings, archive).test_client()

    def served(name, span):
        queue_due(archive)
        client.get("/nordic/api/data/netPos?FromUtc=2026-04-20T22:00Z&ToUtc=2026-04-21T22:00Z")
        return client.get(f"/nordic/api/data/{name}?{span}&Take=1000").json.get("data")

    spans = dict.fromkeys(names, "FromUtc=2026-04-20T00:00Z&ToUtc=2026-04-22T00:00Z") | {names[0]: NOON_HOUR}
    for _ in range(2):  # fetched, and then with every recheck due
        for name, span in spans.items():
            assert eventually(lambda: served(name, span)) == jao.rows[name]  # noqa: B023
        clock("2026-04-20T12:00Z")
    assert archive.status(DOMAIN_BACKUP, date(2026, 4, 21)).late
    archive.close()
