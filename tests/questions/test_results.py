"""Market results that lack something, or have it twice."""

import pyarrow as pa
import pytest

from dashboard.market import tables
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN
from dashboard.questions.capacity import BACKUP_SHARE
from tests.period_days import DAY, NEXT, ask, cut, drawn, get, halves, hold


def _first_hour_uncleared(n):
    return [cut(flowFb=None) if n < 4 else cut(shadowPrice=None if n < 8 else 10.0)]


@pytest.mark.parametrize("name", ["spread", "spread-matrix", "market-result"])
def test_an_mtu_without_flows_or_prices_has_no_result(offline, offline_server, name):
    hold(offline, DAY, _first_hour_uncleared)
    lacking, slack = (
        offline_server.test_client().get(f"/api/analysis/{name}.json?date={DAY}&mtu={mtu}")
        for mtu in ("00:15", "01:15")
    )
    assert (lacking.status_code, slack.status_code) == (404, 200)
    assert "no market result for 2026-03-10 00:15–00:30" in lacking.json["detail"]


def test_days_and_periods_leave_such_mtus_out_and_say_so(offline, offline_server):
    hold(offline, DAY, _first_hour_uncleared)
    for _ in ("computed", "remembered"):
        day = offline_server.test_client().get(f"/api/analysis/spread-day.json?date={DAY}").json
        assert len(day["spreads"]) == 92 and "00:00–01:00" in day["warnings"][0]
    hours = ask(offline_server, "congestion-hours")
    assert [hour["binding"] for hour in hours["data"][:3]] == [None, 0, 1]
    assert "no market result for 4 MTUs" in hours["notes"][0]
    assert ask(offline_server, "congestion")["data"][0]["shareOfTime"] == 22 / 23
    assert ask(offline_server, "cnec", cnec="cut", date=DAY)["shareBinding"] == 22 / 23


@pytest.mark.parametrize("path", ["/", "/market-result", "/spreads", "/congestion"])
def test_pages_do_not_call_a_day_without_a_result_uncongested(offline, offline_server, path):
    hold(offline, DAY, lambda n: [cut(flowFb=None)])
    content = drawn(offline_server, path, **({"from": "", "to": ""} if path == "/spreads" else {}))
    assert "No market result" in content
    assert not any(words in content for words in ("Nothing b", "constraint binds", "No spread"))


@pytest.mark.parametrize("name", ["market-result", "what-if"])
def test_a_domain_without_names_is_refused_by_the_columns_name(offline, offline_server, name):
    hold(offline, DAY, lambda n: [cut()], without=["cnecName"])
    hold(offline, DAY, lambda n: [cut()], FINAL_DOMAIN, without=["cnecName"])
    refused = get(offline_server, f"{name}.json", date=DAY)
    assert (refused.status_code, "cnecName" in refused.json["detail"]) == (503, True)


def test_the_result_joins_a_spanning_cnec_and_says_that_dk1_is_left_out(offline, offline_server):
    hold(offline, DAY, lambda n: halves(cut(shadowPrice=10.0), cut(shadowPrice=5.0)))
    result = ask(offline_server, "market-result", date=DAY)
    bound = [(row["cnecName"], row["shadowPrice"]) for row in result["data"] if row["kind"] == "constraint"]
    assert bound == [("Norrby cut", 15)]
    assert "apart, DK1 aside. 1 constraint binds" in result["headline"]


@pytest.mark.parametrize("name", ["congestion", "structural-congestions"])
def test_a_period_with_such_mtus_is_not_complete(offline, offline_server, name):
    hold(offline, DAY, _first_hour_uncleared)
    answer = get(offline_server, f"{name}.json")
    assert not answer.json["coverage"]["complete"]
    assert "no market result for 4 MTUs" in answer.headers["X-Nordflow-Warning"]
    assert "INCOMPLETE" in get(offline_server, f"{name}.csv").headers["Content-Disposition"]


def test_days_left_out_are_a_warning_in_json_too(offline, offline_server):
    hold(offline, DAY, lambda n: [cut()])
    answer = get(offline_server, "congestion.json", DAY, NEXT, partial="true")
    assert f"missing: {NEXT}" in answer.headers["X-Nordflow-Warning"]
    assert f"missing: {NEXT}" in answer.json["warnings"][0]


def test_without_any_result_there_is_no_rent_and_no_tick(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(flowFb=None)])
    [found] = ask(offline_server, "cnec-search")["data"]
    assert (found["rent"], found["hoursBinding"]) == (None, None)
    assert "'data-state': 'incomplete'" in drawn(offline_server, "/reports", report="structural-congestions")


def test_the_widest_spread_is_not_claimed_while_a_zone_is_unknown(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(shadowPrice=10.0)])
    answer = offline_server.test_client().get(f"/api/analysis/spread-matrix.json?date={DAY}").json
    assert answer["headline"].endswith("the widest known spread is 6.00 EUR/MWh.")
    assert "no spread for DK2, FI, NO1" in answer["notes"][0]


def test_an_imported_backup_table_may_be_only_part_of_the_day(offline, offline_server):
    rows = tables.conform(DOMAIN_BACKUP, pa.table({"dateTimeUtc": ["2026-03-10T11:00:00Z"]}))
    offline.store.write(DOMAIN_BACKUP, DAY, rows, "imported")
    answer = ask(offline_server, BACKUP_SHARE.name)
    assert not answer["coverage"]["complete"] and "perhaps in part" in answer["warnings"][-1]
    download = offline_server.test_client().get(f"/download/fbDomainBackup.csv?from={DAY}&to={DAY}")
    assert "may be only part of the day" in download.headers["X-Nordflow-Warning"]
