"""A period's mean spread, split by constraint, against sums worked by hand."""

from datetime import date

import pytest

from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.zones import ZONES
from tests.period_days import by
from tests.price_days import hold_prices
from tests.result_rows import row
from tests.small_days import hold

HOURLY, QUARTERLY = date(2025, 9, 30), date(2025, 10, 1)
BOTH = {"from": "NO3", "to": "NO1", "start": HOURLY, "end": QUARTERLY}


def cut(name, price, slack=0.0, **fields):
    ptdfs = {zone: slack + (0.5 if zone == "NO3" else 0) for zone in ZONES}
    return row(name, price, ptdfs, between=("NO3", "NO1"), flowFb=1.0, ram=100.0, **fields)


@pytest.fixture
def get(offline, offline_server):
    """The cut gives 20 all the first day. Then, renamed and with another slack, it gives 40 for six hours."""
    hold(offline, SHADOW_PRICES, HOURLY, lambda mtu: [cut("Old name", 40, mrId="cut")])

    def second(mtu):
        halves = [cut(f"Line_MTU0{n}_ab", 96 if mtu.label == "12:00" else None, mrId="ab") for n in (6, 8)]
        return [cut("Cut", 80 if mtu.label < "06" else None, slack=0.3, mrId="cut"), *halves]

    hold(offline, SHADOW_PRICES, QUARTERLY, second)
    client = offline_server.test_client()
    return lambda path="/api/analysis/spread-period.json", **changes: client.get(
        path, query_string=BOTH | changes
    )


def test_parts_are_weighted_by_mtu_length_and_follow_a_cnec_through_renaming(get):
    answer = get().json
    parts = {row["cnecName"]: row["contribution"] for row in answer["data"]}
    assert parts == pytest.approx({"Cut": (20 * 24 + 40 * 6) / 48, "Line": 96 * 0.25 / 48})
    assert [day["spread"] for day in answer["spreads"]] == pytest.approx([20, 11])
    assert answer["headline"] == (
        "Over 2025-09-30 to 2025-10-01, NO1 was on average 15.50 EUR/MWh dearer than NO3. "
        "The main cause was Cut, with +15.00 EUR/MWh."
    )
    assert answer["coverage"]["complete"]
    matrix = get("/api/analysis/spread-period-matrix.json").json["data"]
    assert {"from": "NO3", "to": "NO1", "spread": pytest.approx(15.5)} in matrix
    assert "Day by day" in get("/_nordflow/draw/spreads").text


def test_a_day_that_is_not_held_fails_the_route_unless_part_will_do(get):
    assert "2025-10-02" in get(end="2025-10-02").json["detail"]
    answer = get(end="2025-10-02", partial="true").json
    assert answer["headline"].startswith("Over 2 of the 3 days")
    assert answer["warnings"]
    assert "end" in get(end="2025-09-01").json["errors"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([cut("Cut", 10) | {"ptdf_NO1": None}], "lacks a PTDF"),
        ([cut("Cut", None) | {"flowFb": None}], "no market result"),
    ],
)
def test_a_day_whose_spread_is_unknown_is_left_out_and_named(get, offline, rows, said):
    hold(offline, SHADOW_PRICES, QUARTERLY, lambda mtu: rows)
    answer = get().json
    assert answer["spread"] == pytest.approx(20)
    assert any(said in warning and "2025-10-01" in warning for warning in answer["warnings"])
    assert get(start=QUARTERLY).json["spread"] is None


def test_dk1_counts_only_the_days_with_its_price(get, offline):
    assert get(to="DK1").status_code == 400
    hold_prices(offline, HOURLY, lambda mtu: {"DK1": 75.0, "NO2": 70.0})
    answer = get(to="DK1", partial="true").json
    assert answer["spread"] == pytest.approx(25)
    assert by("zones", answer)["DK1-NO2"]["contribution"] == pytest.approx(5)
    assert "2025-10-01" in answer["warnings"][0]
    assert "Prices: 1 of 2 days held" in get("/_nordflow/draw/spreads", to="DK1").text
