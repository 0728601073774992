import json
import random
from datetime import date, timedelta

import pytest
import requests

from dashboard.api.jao import answer
from dashboard.market.datasets import DATASETS, SHADOW_PRICES
from dashboard.market.headers import SOURCE_HEADER, WARNING_HEADER
from tests import wire
from tests.days import AUTUMN, ORDINARY
from tests.recordings import recording
from tests.stand_in import Reply

RESULT = "fbDomainShadowPrice"
NEXT = ORDINARY + timedelta(days=1)
TWO_DAYS = {"ToUtc": "2026-03-11T23:00:00Z"}


def exactly(value):
    """Tells key order, and 1 from 1.0."""
    return json.dumps(value)


@pytest.mark.parametrize("name", ["maxExchanges", "maxBorderFlow"])
def test_a_recorded_answer_comes_back_value_for_value(jao, ask, name):
    recorded = json.loads(recording(f"{name}.json").read_text())
    jao.rows[name] = recorded["data"]
    reply = ask(name, FromUtc="2026-04-20T00:00:00.000Z", ToUtc="2026-04-22T00:00:00.000Z")
    assert exactly(reply.json) == exactly(recorded)


def test_recorded_domain_rows_come_back_in_their_envelope(jao, ask):
    recorded = json.loads(recording(f"{RESULT}.json").read_text())
    jao.rows[RESULT] = recorded["data"]
    half_hour = {"FromUtc": "2026-03-10T11:00:00Z", "ToUtc": "2026-03-10T11:30:00Z"}
    body = ask(RESULT, **half_hour, Filter={"hasShadowPrice": True}).json
    assert body["lastModifiedOn"] == max(row["lastModifiedOn"] for row in recorded["data"]) + "Z"
    assert exactly(body | {"lastModifiedOn": None}) == exactly(recorded | {"lastModifiedOn": None})


@pytest.mark.parametrize("name", [name for name, dataset in DATASETS.items() if not dataset.is_addition])
def test_every_endpoint_gives_the_rows_of_the_source(jao, ask, name):
    is_domain = DATASETS[name].is_domain
    jao.rows[name] = wire.domain_rows(ORDINARY) if is_domain else wire.series_rows(ORDINARY, newField=0.5)
    reply = ask(name)
    assert exactly(reply.json["data"]) == exactly(jao.rows[name])
    assert (reply.json["messages"], reply.headers[SOURCE_HEADER]) == (None, "jao")
    assert ("totalRows" in reply.json) == (is_domain or name == "validationReductions")


def test_allocation_constraints_are_empty_as_at_jao_and_the_base_leads_to_the_guide(jao, ask, server):
    assert ask("allocationConstraint").json == {"data": [], "rejected": False, "messages": None}
    assert ask("allocationConstraint", ToUtc="soon").json["title"] == "Invalid date range"
    assert (ask("lta").status_code, jao.requests) == (404, [])
    for base in ("/nordic/api", "/nordic/api/"):
        assert server.test_client().get(base).headers["Location"] == "/api-guide"


def test_a_field_that_one_day_lacks_stays_absent_there(jao, ask):
    jao.rows["maxNetPos"] = wire.series_rows(ORDINARY, min_FI=1) + wire.series_rows(NEXT, min_FI=1, min_XX=2)
    assert exactly(ask("maxNetPos", **TWO_DAYS).json["data"]) == exactly(jao.rows["maxNetPos"])


def test_pages_and_filters_agree_with_the_stand_in(jao, ask, published):
    published += wire.domain_rows(NEXT, first_id=1000, result=True)
    starts, chance = wire.starts(ORDINARY) + wire.starts(NEXT), random.Random(4)
    choices = {
        "CnecName": ["", "åLVIK", "15% (a.b)", "%", "' OR 1=1 --", "cut"],
        "TSO": [[], [""], ["10X1001A1001A418", "10X1001A1001A38Y"]],
        "biddingzonefrom": [["SE2"], ["SE1", "NO5"]],
        "biddingZoneTo": [["SE3", "FI"]],
        "Contingency": ["loss", "järvi", None],
        "NonRedundant": [True, False],
        "HasShadowPrice": [True, False],
    }
    for _ in range(25):
        first, end = sorted(chance.sample(starts, 2))
        wanted = {
            key: chance.choice(choices[key]) for key in chance.sample(list(choices), chance.randrange(3))
        }
        query = {"FromUtc": first, "ToUtc": end, "Filter": json.dumps(wanted)}
        query |= {"Skip": chance.choice([0, 1, 16, 37, 900]), "Take": chance.choice([1, 16, 50, 10**8])}
        theirs = requests.get(f"{jao.url}/data/{RESULT}", query).json()
        assert ask(RESULT, **query).json | {"lastModifiedOn": 0} == theirs | {"lastModifiedOn": 0}


@pytest.mark.parametrize("tso", [["SVK"], ["svk"], ["Svenska kraftnät"], ["10X1001A1001A418"], "SVK"])
def test_a_tso_goes_by_name_or_eic(ask, published, tso):
    assert ask(RESULT, Filter={"tso": tso}).json["data"] == published[1::4]


def test_a_filter_that_cannot_mean_what_was_meant_is_pointed_out(ask, published):
    assert "'presolved'" in ask(RESULT, Filter={"presolved": True}).json["messages"][0]
    body = ask(RESULT, Filter={"tso": ["RTE"], "hubFrom": []}).json
    assert (body["data"], body["messages"]) == ([], ["'RTE' is not the name or EIC of a Nordic TSO."])


def test_rows_are_sorted_before_they_are_paged(ask, published):
    body = ask(RESULT, Filter={"sortColumn": "RAM", "sortDescending": True}, Skip=2, Take=3).json
    assert body["data"] == sorted(published, key=lambda row: -row["ram"])[2:5]


@pytest.mark.parametrize(
    "start",
    [
        "2026-03-10T22:45:00.0000Z",
        "2026-03-10 22:45",
        "2026-03-10T23:45:00+01:00",
        "2026-03-10T23:45:00 01:00",
    ],
)
def test_times_are_utc_unless_they_say_otherwise(server, published, start):
    query = {"fromUTC": start, "TOUTC": "2026-03-10t23:00z", "take": 9}
    reply = server.test_client().get(f"/nordic/api/data/{RESULT.lower()}", query_string=query)
    assert reply.json["data"] == published[-4:]


def test_a_range_may_exceed_48_hours_and_is_fetched_once(jao, ask):
    days = [AUTUMN + timedelta(days=n) for n in (-1, 0, 1)]
    jao.rows["maxNetPos"] = [row for day in days for row in wire.series_rows(day, min_FI=1)]
    for _ in range(2):
        reply = ask("maxNetPos", FromUtc="2025-10-24T22:00Z", ToUtc="2025-10-27T23:00Z", Take=0, Filter="x")
        assert reply.json["data"] == jao.rows["maxNetPos"]
    assert len(jao.requests) == 3


@pytest.mark.parametrize(
    ("name", "value", "title"),
    [
        ("FromUtc", "", "Invalid date range"),
        ("FromUtc", "../../x", "Invalid date range"),
        ("FromUtc", "0001-01-01T00:00+05:00", "Invalid date range"),
        ("ToUtc", "2026-03-01", "Invalid date range"),
        ("ToUtc", "2026-04-11", "Invalid date range"),
        ("Take", "0", "Invalid page size"),
        ("Take", "100000001", "Invalid page size"),
        ("Take", "²", "Invalid page size"),
        ("Skip", "-1", "Invalid parameter"),
        ("Filter", "{", "Invalid parameter"),
        ("Filter", "[1]", "Invalid parameter"),
        ("Filter", {"tso": [1]}, "Invalid parameter"),
        ("Filter", {"nonRedundant": "perhaps"}, "Invalid parameter"),
        ("Filter", {"sortColumn": "contingencies"}, "Invalid parameter"),
    ],
)
def test_a_bad_parameter_is_named_in_jaos_error_body(ask, published, name, value, title):
    reply = ask(RESULT, **{name: value})
    assert list(reply.json) == ["title", "status", "detail", "instance", "errors"]
    assert (reply.status_code, reply.json["title"], list(reply.json["errors"])) == (400, title, [name])


def test_an_unknown_endpoint_is_a_404_that_lists_the_known(ask):
    reply = ask("refprog")
    assert reply.status_code == 404 and "netPos" in reply.json["detail"]


def test_an_unpublished_day_is_jaos_empty_answer(ask):
    reply = ask("maxNetPos")
    assert reply.json == {"data": [], "rejected": False, "messages": None}
    assert "not published" in reply.headers[WARNING_HEADER]
    assert ask(RESULT).json["totalRowsWithFilter"] == 0


def test_a_range_with_a_part_missing_says_so(jao, ask):
    jao.rows["maxNetPos"] = wire.series_rows(ORDINARY, min_FI=1)[4:]
    reply = ask("maxNetPos", **TWO_DAYS)
    for told in (" ".join(reply.json["messages"]), reply.headers[WARNING_HEADER]):
        assert "2026-03-11 is not published" in told and "4 of 96 MTUs are missing" in told
    assert ask("maxNetPos", FromUtc="2026-03-10T05:00Z").json["messages"] is None


def test_a_failed_fetch_fails_the_whole_range(jao, ask, published):
    assert ask(RESULT).status_code == 200
    jao.before = lambda request: Reply(500)
    reply = ask(RESULT, **TWO_DAYS, Take=1)
    assert reply.status_code == 503 and "2026-03-11" in reply.json["detail"]


def test_a_day_that_an_offline_archive_lacks_is_an_error(offline_server):
    reply = offline_server.test_client().get("/nordic/api/data/maxNetPos?FromUtc=2026-03-10&ToUtc=2026-03-11")
    assert reply.status_code == 503 and "offline" in reply.json["detail"]


def test_a_page_reads_only_its_own_hour(ask, archive, published, monkeypatch):
    wanted = {"nonRedundant": True}
    assert ask(RESULT, Filter=wanted, Take=1).json["totalRowsWithFilter"] == 192
    read, hours = archive.store.read, []
    monkeypatch.setattr(archive.store, "read", lambda *given: hours.append(given[2].hours) or read(*given))
    assert ask(RESULT, Filter=wanted, Skip=100, Take=2).json["data"] == published[200:202]
    assert hours == [1]


def test_a_day_replaced_while_it_is_sent_breaks_the_answer_off(ask, archive, published, monkeypatch):
    monkeypatch.setattr(answer, "_READ_AHEAD_ROWS", 10)
    pieces = ask(RESULT).iter_encoded()
    assert b'"totalRows":384' in next(pieces) and next(pieces)
    archive.store.write(SHADOW_PRICES, ORDINARY, archive.store.read(SHADOW_PRICES, ORDINARY)[1:])
    with pytest.raises(Exception, match="published again"):
        list(pieces)


def test_a_corrupt_day_is_fetched_again_within_the_request(ask, archive, published):
    ask(RESULT, Take=1)
    with archive.store.path(SHADOW_PRICES, ORDINARY).open("r+b") as file:
        file.seek(10)
        file.write(bytes(2000))
    assert ask(RESULT).json["data"] == published


def test_monitoring_tells_what_the_archive_knows(jao, ask, server, archive, published, clock):
    clock("2026-03-10T09:00Z")
    jao.rows["finalComputation"] = wire.domain_rows(ORDINARY)[4:]
    for name in (RESULT, "finalComputation"):
        ask(name, Take=1)
    jao.before = lambda request: Reply(400)
    archive.ensure(DATASETS["preliminaryDomain"], ORDINARY)
    asked = len(jao.requests)
    path = "/nordic/api/system/monitoring?fromutc=2026-03-08T23:00Z&toutc=2026-03-12T23:00Z"
    body = server.test_client().get(path).json
    rows = {(row["businessDayUtc"], row["fileType"]): row for row in body["data"]}

    def standing(day):
        return [rows[wire.starts(day)[0], kind]["status"] for kind in ("PRE", "CNE", "FbDomainShadowPrice")]

    assert standing(date(2026, 3, 9)) == ["Unknown"] * 3
    assert standing(ORDINARY) == ["Failed", "Incomplete", "Received"]
    assert standing(NEXT) == ["Unknown", "Unknown", "Expected"]
    final = rows["2026-03-09T23:00:00Z", "CNE"]
    assert (final["deadline"], final["lastModifiedOn"]) == ("2026-03-09T10:00:00Z", "2026-03-09T09:11:29.6Z")
    assert len(body["messages"]) == 2 and len(jao.requests) == asked
