"""Market results that lack something, or have it twice."""

import pytest

from dashboard.market.datasets import FINAL_DOMAIN
from tests.period_days import DAY, ask, cut, drawn, get, halves, hold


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
