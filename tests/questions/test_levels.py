"""Price levels, worked by hand: against SE3, `two_cuts` makes SE1 30 and SE2 20 cheaper, and SE4 8 dearer."""

from datetime import date

import pytest

from dashboard.market.datasets import SHADOW_PRICES
from tests.period_days import by, drawn
from tests.price_days import ENERGINETS, hold_prices, hold_recorded_prices
from tests.result_rows import row, two_cuts
from tests.small_days import hold, hold_market

DAY = date(2026, 2, 3)
AT_NOON = {"date": DAY, "mtu": "12:00"}
AGREEING = {"DK1": 70.0, "DK2": 50.0, "NO2": 50.0, "SE3": 50.0, "SE4": 58.0, "DE": 90.0}


@pytest.fixture
def ask(offline_server):
    def answer(name, status=200, **parameters):
        response = offline_server.test_client().get(f"/api/analysis/{name}.json", query_string=parameters)
        assert response.status_code == status, response.json
        return response.json

    return answer


def at_noon(answer):
    noon = (row for row in answer["data"] if row["dateTimeUtc"].endswith("T11:00:00Z"))
    return {row["zone"]: (row["price"], row["origin"]) for row in noon}


def test_energinets_five_and_jaos_recording_give_the_twelve_real_prices(offline, ask):
    real = hold_recorded_prices(offline)
    answer = ask("prices", date="2026-03-10")
    assert at_noon(answer) == {
        zone: (price, "published") if zone in ENERGINETS else (pytest.approx(price, abs=0.011), "derived")
        for zone, price in real.items()
    }
    assert "CC BY 4.0" in answer["credit"]
    spread = ask("spread", date="2026-03-10", mtu="12:00", to="NO2", **{"from": "DK1"})
    assert spread["spread"] == pytest.approx(real["NO2"] - real["DK1"])
    # Power flows to Norway below the link's limit, so the link's part is its 2.9% loss on the price there.
    link = by("cnecName", spread)["Skagerrak (its limit, losses and ramping)"]["contribution"]
    assert link == pytest.approx(real["DK1"] / (1 - 0.029) - real["DK1"], abs=0.02)


def test_the_level_is_the_anchors_median_and_nothing_is_derived_through_a_cable(offline, ask):
    hold_market(offline, DAY, [SHADOW_PRICES])
    hold_prices(offline, DAY, lambda mtu: {"DK2": 50.0, "NO2": 50.0, "SE4": 58.05, "DE": 90.0})
    answer = ask("prices", date=DAY)
    prices = at_noon(answer)
    assert (prices["SE1"], prices["SE4"]) == ((20, "derived"), (58.05, "published"))
    assert len(answer["data"]) == 96 * 11
    assert "No price is known for DK1 all day." in answer["notes"]
    assert at_noon(ask("prices", date=DAY, neighbours="true")).keys() - prices.keys() == {"DE"}


def test_anchors_that_disagree_derive_nothing_and_fail_the_check(offline, offline_server, ask):
    hold_market(offline, DAY, [SHADOW_PRICES])
    assert "Published prices" not in by("check", ask("checks", date=DAY))
    hold_prices(offline, DAY, lambda mtu: AGREEING | {"SE4": 58.06} if mtu.label == "12:00" else AGREEING)
    answer = ask("prices", date=DAY)
    assert set(at_noon(answer)) == set(ENERGINETS)
    assert len(answer["data"]) == 95 * 12 + 5
    for told in (answer["notes"][0], drawn(offline_server, "/market-result", DAY, mtu="12:00")):
        assert "No price is derived for 12:00" in told
    days = by("zone", ask("daily-prices", **{"from": DAY, "to": DAY}))
    assert (days["SE1"]["base"], days["SE3"]["base"]) == (None, 50)
    checked = [row for row in ask("checks", date=DAY)["data"] if row["check"] == "Published prices"]
    (wrong,) = (row for row in checked if row["outcome"] != "passed")
    assert len(checked) == 96
    assert [wrong[key] for key in ("mtu", "outcome", "published", "recomputed")] == [
        "12:00",
        "mismatch",
        8.06,
        8,
    ]


def test_published_prices_show_without_jaos_result(offline, offline_server, ask):
    hold_prices(offline, DAY, lambda mtu: AGREEING)
    assert at_noon(ask("prices", date=DAY)) == {zone: (AGREEING[zone], "published") for zone in ENERGINETS}
    for path in ("/prices", "/market-result"):
        assert "energidataservice.dk" in drawn(offline_server, path, DAY)


def test_a_table_of_null_prices_and_no_flows_is_no_result(offline, ask):
    hold(offline, SHADOW_PRICES, DAY, lambda mtu: [row("Idle")])
    hold_prices(offline, DAY, lambda mtu: {"SE3": 50.0})
    assert "no market result" in str(ask("market-result", 404, **AT_NOON))
    assert set(at_noon(ask("prices", date=DAY))) == {"SE3"}


@pytest.mark.parametrize(("day", "hours"), [(date(2025, 3, 30), 23), (date(2025, 10, 26), 25)])
def test_base_and_peak_on_the_days_that_the_clock_changes(offline, ask, day, hours):
    hold_market(offline, day, [SHADOW_PRICES])
    hold_prices(offline, day, lambda mtu: {"SE3": 100.0 if "08" <= mtu.label < "20" else 10.0})
    se1 = by("zone", ask("daily-prices", **{"from": day, "to": day}))["SE1"]
    base = (12 * 70 - (hours - 12) * 20) / hours
    assert [se1[key] for key in ("base", "peak", "min", "max")] == pytest.approx([base, 70, -20, 70])
    assert "Prices are negative" in ask("prices", date=day)["headline"]


def test_dk1s_spread_is_the_constraints_parts_and_one_for_the_link(offline, ask):
    more = [
        row("Landing", 10, {"SE3_KS": -0.3}),
        row("Jutland", 20, {"DK1_KS": 0.1}),
        row("Limit", 9, {"SE3_KS": -1}, between=("SE3", "SE3")),
    ]
    hold(offline, SHADOW_PRICES, DAY, lambda mtu: [*two_cuts(), *more], ram=100.0)
    hold_prices(offline, DAY, lambda mtu: AGREEING)
    parts = {
        "North cut": 30,
        "South cut": 0,
        "Landing": 3,
        "Jutland": 2,
        "Konti-Skan (its limit, losses and ramping)": 15,
    }
    for pair, sign in (({"from": "SE1", "to": "DK1"}, 1), ({"border": "DK1-SE3", "to": "SE1"}, -1)):
        for answer in (ask("spread", **AT_NOON, **pair), ask("spread-period", start=DAY, end=DAY, **pair)):
            found = {row["cnecName"]: sign * row["contribution"] for row in answer["data"]}
            assert found == pytest.approx(parts)
            assert answer["spread"] == pytest.approx(sign * 50)
    for matrix in (ask("spread-matrix", **AT_NOON), ask("spread-period-matrix", start=DAY, end=DAY)):
        assert {"from": "SE1", "to": "DK1", "spread": 50} in matrix["data"]
    result = ask("market-result", **AT_NOON)
    assert by("border", result)["DK1-DE"]["spread"] == 20
    assert result["headline"].startswith(
        "At 12:00–12:15 prices run from 20.00 EUR/MWh in SE1 (derived) to 70.00 in DK1"
    )
