"""The twins of the market result and the spreads, and their pages as the server draws them."""

import json
from itertools import combinations

import pandas as pd
import pyarrow as pa
import pytest

from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.market import calendar, tables
from dashboard.market.borders import BORDERS
from dashboard.market.datasets import SHADOW_PRICES
from tests.days import ORDINARY
from tests.recordings import recording
from tests.result_rows import LATER, NOON, row, table, two_cuts

AT_NOON = f"date={NOON.date()}&mtu=12:00"


@pytest.fixture
def holding(offline, offline_server):
    """Call it with a day's rows; gives a client of a server that holds just those."""

    def hold(rows):
        arrow = pa.Table.from_pandas(rows) if isinstance(rows, pd.DataFrame) else pa.Table.from_pylist(rows)
        conformed = tables.conform(SHADOW_PRICES, arrow)
        offline.store.write(SHADOW_PRICES, calendar.day_of(conformed["dateTimeUtc"][0].as_py()), conformed)
        return offline_server.test_client()

    return hold


def drawn(client, address):
    content = client.get(f"/_nordflow/draw{address}").json["regions"]["content"]["tree"]
    return json.dumps(content, ensure_ascii=False)


def test_the_twin_reproduces_the_recordings_55_spreads(holding):
    client = holding(json.loads(recording("fbDomainShadowPrice.json").read_text("utf-8"))["data"])
    prices = pd.read_csv(recording("prices.csv"), index_col="zone")["price_eur_mwh"]
    for start, end in combinations(PRICED_ZONES, 2):
        rows = client.get(f"/api/analysis/spread.json?date=2026-03-10&mtu=12:00&from={start}&to={end}").json
        assert all(part["cnecName"] and part["mrId"] for part in rows["data"])
        total = sum(part["contribution"] for part in rows["data"])
        assert total == pytest.approx(prices[end] - prices[start], abs=0.02)


def test_the_spread_names_its_direction_and_main_cause(holding):
    answer = holding(table(*two_cuts())).get(f"/api/analysis/spread.json?{AT_NOON}&from=SE4&to=se1").json
    assert answer["headline"] == (
        "At 12:00–12:15 SE1 is 38.00 EUR/MWh cheaper than SE4. "
        "The main cause is North cut, with −30.00 EUR/MWh."
    )
    assert [(part["mrId"], part["contribution"]) for part in answer["data"]] == [
        ("id-North cut", -30),
        ("id-South cut", -8),
    ]


def test_dk1_gets_the_explanation_and_no_number(holding):
    client = holding(table(*two_cuts()))
    refused = client.get(f"/api/analysis/spread.json?{AT_NOON}&from=DK1&to=SE3")
    assert refused.status_code == 400
    assert "losses and ramping" in refused.text
    result = client.get(f"/api/analysis/market-result.json?{AT_NOON}&hub=DK1").json
    assert next(r for r in result["data"] if r["zone"] == "DK1")["relativePrice"] is None
    assert "Prices are against SE3 instead" in result["notes"][-1]


def test_an_incomplete_day_says_what_it_lacks(holding):
    client = holding(table(*two_cuts(), row("Idle", at=LATER)))
    day = client.get(f"/api/analysis/spread-day.json?{AT_NOON}").json
    assert day["headline"].startswith("Over the 2 known of the day's 96 MTUs, SE3 is on average 10.00")
    assert day["warnings"]
    assert "no net position for any zone and no flow for any border" in drawn(
        client, f"/market-result?{AT_NOON}"
    )
    for path in ("/spreads", "/market-result"):
        assert "o constraint binds." in drawn(client, f"{path}?date={NOON.date()}&mtu=12:15")
        assert "This MTU is missing" in drawn(client, f"{path}?date={NOON.date()}&mtu=12:30")


def test_a_missing_ptdf_makes_the_spread_unknown(holding):
    client = holding(table(*two_cuts(), row("Gap", 5, {"SE2": None})))
    assert client.get(f"/api/analysis/spread.json?{AT_NOON}").json["spread"] is None
    page = drawn(client, f"/spreads?{AT_NOON}")
    assert "the spread from SE2 to SE3 is not known." in page
    assert "A PTDF is missing on 1 binding CNEC" in page
    assert "for lack of a PTDF, for SE2" in drawn(client, f"/market-result?{AT_NOON}")


@pytest.mark.parametrize(
    ("start", "address", "interval"),
    [
        ("2025-10-26T01:15Z", "date=2025-10-26&mtu=02:15B", "02:15B–02:30B"),
        ("2025-03-30T00:00Z", "date=2025-03-30&mtu=01:00", "01:00–03:00"),
        ("2025-09-30T21:00Z", "date=2025-09-30&mtu=23:00", "23:00–24:00"),
    ],
)
def test_a_spanning_backup_on_odd_days(holding, start, address, interval):
    halves = [row(f"Cut_MTU0{n}_ab-1", n, {"SE2": 0.5}, pd.Timestamp(start), mrId="ab-1") for n in (6, 8)]
    client = holding(table(*halves))
    spreads, result = (drawn(client, f"{path}?{address}") for path in ("/spreads", "/market-result"))
    assert f"At {interval} SE3 is 7.00 EUR/MWh dearer than SE2" in spreads
    assert "Spanning backup" in spreads
    assert "earlier of the two reference MTUs" in result


def test_the_demos_flows_balance_each_zone_and_keep_to_the_published_maxima(demo_client):
    rows = demo_client.get(f"/api/analysis/market-result.json?date={ORDINARY}&mtu=17:15").json["data"]
    published = demo_client.get(
        f"/nordic/api/data/maxBorderFlow?FromUtc={ORDINARY}T16:15:00Z&ToUtc={ORDINARY}T16:30:00Z"
    ).json["data"][0]
    exports = dict.fromkeys((r["zone"] for r in rows if r["kind"] == "zone"), 0.0)
    for flow in (r for r in rows if r["kind"] == "border"):
        border = BORDERS[flow["border"]]
        assert flow["maxFlow"] == pytest.approx(published[border.column], abs=1)
        arrives = 1 - 0.029 if border.link == "Skagerrak" else 1
        for zone, sign in zip(border.ends, (1, -arrives), strict=True):
            if zone in exports:
                exports[zone] += sign * flow["flow"]
    assert exports == pytest.approx({r["zone"]: r["netPosition"] for r in rows if r["kind"] == "zone"}, abs=5)
