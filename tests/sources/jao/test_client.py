"""The real client against the strict stand-in, over HTTP."""

import json
import ssl
import sys
import time
from datetime import UTC, datetime
from itertools import pairwise
from socketserver import BaseRequestHandler, TCPServer
from threading import Thread

import pytest
import trustme

from dashboard.market.calendar import Span
from dashboard.market.datasets import DATASETS, DOMAIN_BACKUP, FINAL_DOMAIN, MAX_NET_POSITIONS
from dashboard.market.errors import FetchFailed
from dashboard.sources.jao.client import JaoSource
from dashboard.sources.jao.pacing import Pacer
from dashboard.sources.jao.transport import Transport
from tests.days import MTU_COUNTS, ORDINARY
from tests.recordings import recording
from tests.stand_in import Reply, StandIn, problem
from tests.wire import domain_rows, series_rows

DAY = Span.of_days(ORDINARY)


@pytest.fixture
def client(jao, tmp_path):
    def make(url=jao.url, rate=120_000, **options):
        return JaoSource(Transport(url, Pacer(tmp_path, rate), **options), page_rows=150)

    return make


@pytest.fixture
def published(jao):
    jao.rows = {"maxNetPos": series_rows(ORDINARY, min_SE3=-900), "finalComputation": domain_rows(ORDINARY)}


def as_parsed(row):
    stamps = {
        key: datetime.fromisoformat(row[key]).replace(tzinfo=UTC) for key in ("dateTimeUtc", "lastModifiedOn")
    }
    return row | stamps


@pytest.mark.parametrize(("day", "count"), MTU_COUNTS.items())
def test_a_day_of_any_length_comes_whole_and_value_for_value(jao, client, day, count):
    jao.rows["finalComputation"] = sent = domain_rows(day)
    rows = client().fetch(FINAL_DOMAIN, Span.of_days(day)).rows
    assert len(rows) == 4 * count
    assert rows.to_pylist() == [as_parsed(row) for row in sent]
    assert len({(request.query["fromutc"], request.query["toutc"]) for request in jao.requests}) == 1


@pytest.mark.parametrize("name", ["fbDomainShadowPrice", "maxBorderFlow", "maxExchanges"])
def test_recorded_answers_are_read_value_for_value(jao, client, name):
    body = recording(f"{name}.json").read_bytes()
    sent = [as_parsed(row) for row in json.loads(body)["data"]]
    jao.faults.append(Reply(body=body))
    span = Span(sent[0]["dateTimeUtc"], datetime.max.replace(tzinfo=UTC))
    assert client().fetch(DATASETS[name], span).rows.to_pylist() == sent


@pytest.mark.parametrize("dataset", [d for d in DATASETS.values() if not d.is_addition], ids=lambda d: d.name)
def test_every_dataset_is_asked_for_as_jao_wants_and_may_be_empty(jao, client, dataset):
    assert len(client().fetch(dataset, DAY).rows) == 0
    (request,) = jao.requests
    assert (request.query["fromutc"], request.query["toutc"]) == (
        "2026-03-09T23:00:00.000Z",
        "2026-03-10T23:00:00.000Z",
    )
    assert (request.query["skip"], request.query["take"]) == ("0", "150")


def test_paging_goes_on_when_the_server_gives_less_than_asked(jao, client, published):
    jao.most_per_page, progress = 100, []
    assert len(client().fetch(FINAL_DOMAIN, DAY, progress=lambda *p: progress.append(p)).rows) == 384
    assert progress == [(100, 384), (200, 384), (300, 384)]


def test_rows_are_put_in_time_order(jao, client):
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=0)[::-1]
    assert client().fetch(MAX_NET_POSITIONS, DAY).rows["min_SE3"].to_pylist() == list(range(96))


def test_unknown_columns_are_kept_as_sent_and_missing_ones_stay_missing(jao, client, published):
    rows = jao.rows["finalComputation"]
    for row in rows:
        del row["frm"]
    rows[0] |= {"ram": None, "odd": 1, "since": "2024-08-08"}
    rows[1] |= {"odd": "two"}
    rows[-1] |= {"ptdf_NO2_NSL": 1}
    got = client().fetch(FINAL_DOMAIN, DAY).rows
    assert "frm" not in got.column_names
    assert (got["ram"][0].as_py(), got["since"][0].as_py()) == (None, "2024-08-08")
    assert got["odd"][:3].to_pylist() == ["1", "two", None]
    assert got["ptdf_NO2_NSL"].to_pylist() == [None] * 383 + [1.0]


def test_the_backup_table_may_call_its_time_anything(jao, client):
    jao.rows["fbDomainBackup"] = [{"kind": "backup", "date": "2026-03-10T03:00:00Z"}]
    (row,) = client().fetch(DOMAIN_BACKUP, DAY).rows.to_pylist()
    assert (row["kind"], row["dateTimeUtc"]) == ("backup", datetime(2026, 3, 10, 3, tzinfo=UTC))


PASSING = {
    "429": Reply(429),
    "429 with Retry-After": Reply(429, headers={"Retry-After": "0"}),
    "500": Reply(500, b"<html>oops</html>"),
    "html": Reply(200, b"<html>maintenance</html>"),
    "no body": Reply(200, b""),
    "half of the JSON": Reply(200, b'{"data": [{"id": 1, "dateTi'),
    "cut on the wire": Reply(200, {"data": list(range(500))}, cut=True),
    "not an envelope": Reply(200, b"[]"),
}


@pytest.mark.parametrize("fault", PASSING.values(), ids=PASSING)
def test_a_passing_fault_is_retried_and_a_lasting_one_is_a_failure(jao, client, published, fault):
    jao.faults.extend([None, fault, fault])
    assert len(client().fetch(FINAL_DOMAIN, DAY).rows) == 384
    jao.before = fault
    with pytest.raises(FetchFailed, match="tries"):
        client().fetch(FINAL_DOMAIN, DAY)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (problem(400, "Invalid page size", "Take is too large"), "400: Invalid page size: Take is too large"),
        (Reply(404), "HTTP 404"),
        (Reply(body={"data": [], "rejected": True, "messages": ["Not today"]}), "rejected.*Not today"),
        (Reply(body={"data": None, "rejected": True}), "rejected"),
        (Reply(429, headers={"Retry-After": "900"}), "pause of 900 s"),
        (Reply(body={"data": [{"dateTimeUtc": "2026-03-10T00:00:00Z", "min_SE3": "n/a"}]}), "min_SE3"),
        (Reply(body={"data": [{"min_SE3": 1}]}), "no time"),
        (Reply(body={"data": []}, headers={"X-Nordflow-Source": "demo"}), "demo data"),
    ],
)
def test_a_refusal_is_a_failure_and_is_not_retried(jao, client, reply, message):
    jao.before = reply
    with pytest.raises(FetchFailed, match=message):
        client().fetch(MAX_NET_POSITIONS, DAY)
    assert len(jao.requests) == 1


@pytest.mark.parametrize("keeps_total", [True, False])
def test_a_day_published_again_between_two_pages_is_not_mixed(jao, client, published, keeps_total):
    again = domain_rows(ORDINARY, first_id=5000, ram=7)[: 384 if keeps_total else 383]
    jao.faults.extend([None, lambda _: jao.rows.update(finalComputation=again)])
    assert client().fetch(FINAL_DOMAIN, DAY).rows.to_pylist() == [as_parsed(row) for row in again]


@pytest.mark.parametrize(("skip", "message"), [("0", "came twice|hold"), ("9999", "ended after 150 of 384")])
def test_pages_that_never_fit_are_a_failure(jao, client, published, skip, message):
    jao.before = lambda request: request.query.update(skip=skip) if request.query["skip"] != "0" else None
    with pytest.raises(FetchFailed, match=message):
        client().fetch(FINAL_DOMAIN, DAY)


def test_a_slow_server_is_timed_out_and_tried_again(jao, client, published):
    jao.before = lambda _: time.sleep(0.5)
    with pytest.raises(FetchFailed, match="did not answer in time"):
        client(timeout=0.05).fetch(MAX_NET_POSITIONS, DAY)
    assert len(jao.requests) > 1


def test_requests_keep_the_rate_and_honour_retry_after(jao, client, published):
    jao.faults.append(Reply(429, headers={"Retry-After": "1"}))
    client(rate=600).fetch(FINAL_DOMAIN, DAY)
    pauses = [b.at - a.at for a, b in pairwise(jao.requests)]
    assert pauses[0] >= 1
    assert sum(pauses[1:]) >= 0.1 * (len(pauses) - 2)


def test_the_token_is_optional_and_never_in_a_message(jao, client):
    client().fetch(MAX_NET_POSITIONS, DAY)
    jao.before = lambda request: problem(401, "Refused", request.headers["Authorization"])
    with pytest.raises(FetchFailed) as failure:
        client(token="s3cret").fetch(MAX_NET_POSITIONS, DAY)
    assert [request.headers.get("Authorization") for request in jao.requests] == [None, "Bearer s3cret"]
    assert "s3cret" not in str(failure.value)


def test_a_proxy_from_the_environment_is_used(jao, client, monkeypatch):
    with StandIn() as proxy:
        proxy.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=0)
        monkeypatch.setenv("HTTP_PROXY", proxy.url.removesuffix("/nordic/api"))
        assert len(client().fetch(MAX_NET_POSITIONS, DAY).rows) == 96
    assert jao.requests == []


def test_tls_is_verified_against_the_ca_that_is_set(client, monkeypatch, tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with StandIn(tls=context) as secure:
        secure.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=0)
        with pytest.raises(FetchFailed, match="no trusted TLS"):
            client(secure.url).fetch(MAX_NET_POSITIONS, DAY)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
        assert len(client(secure.url).fetch(MAX_NET_POSITIONS, DAY).rows) == 96


def test_a_dropped_tls_handshake_is_tried_again_and_is_no_certificate_fault(client):
    dropped = []

    class Drop(BaseRequestHandler):
        def handle(self):
            dropped.append(self.request.recv(4096))

    with TCPServer(("127.0.0.1", 0), Drop) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.raises(FetchFailed, match=r"dropped the TLS handshake \(3 tries"):
            client(f"https://127.0.0.1:{server.server_address[1]}").fetch(MAX_NET_POSITIONS, DAY)
        server.shutdown()
    assert len(dropped) == 3


def test_the_guard_stops_a_look_up_of_jao():
    # Only the event is raised; nothing is sent.
    with pytest.raises(pytest.fail.Exception, match="only loopback"):
        sys.audit("socket.getaddrinfo", "publicationtool.jao.eu", 443, 0, 0, 0)
