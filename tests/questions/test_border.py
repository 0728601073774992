from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from dashboard.flowbased.domain import balances
from dashboard.market.borders import BORDERS
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, PRICE_CREDITS, PRICES, SHADOW_PRICES
from dashboard.market.zones import ZONES
from tests import one_mtu, small_days
from tests.days import LAST_HOURLY
from tests.one_mtu import stock
from tests.period_days import ask, drawn, get
from tests.result_rows import LATER, NOON, row, two_cuts
from tests.serving import eventually
from tests.triangle import bordered_rows

DAY = NOON.date()
NEXT_HOUR = NOON + timedelta(hours=1)


@pytest.fixture
def asked(offline_server):
    return lambda name, **query: ask(offline_server, name, **{"date": DAY, "mtu": "12:00"} | query)


def weights(rows):
    return {each["cnecName"]: round(each["weight"], 3) for each in rows if each["weight"] > 1e-3}


def test_two_lines_in_series_limit_a_border_whose_own_line_is_strong(offline, asked):
    stock(offline.store, {FINAL_DOMAIN: bordered_rows(SE2_SE3=500)})
    answer = asked("border-limits", border="SE2-SE3")
    assert weights(answer["data"]) == {"Line SE2-SE4": 1, "Line SE3-SE4 back": 1}
    assert (answer["f0"], answer["maxBflow"]) == pytest.approx((30, 230), abs=0.01)
    back = asked("border-limits", border="se3-se2")
    assert weights(back["data"]) == {"Line SE2-SE3 back": 1} and back["maxBflow"] == pytest.approx(70)
    assert back["headline"].endswith("at most 70 MW in 12:00–12:15, set by Line SE2-SE3 back alone.")
    # Only the opposite direction has a border CNEC.
    assert weights(asked("border-limits", border="SE4-SE3")["data"]) == {"Line SE3-SE4 back": 1}


def test_on_a_demo_domain_the_sum_is_scipys_maximum_and_the_published_one(offline, asked):
    tables = one_mtu.demo_tables()
    stock(offline.store, tables)
    rows = tables[FINAL_DOMAIN].set_index("cnecName")
    ptdf = rows[[f"ptdf_{zone}" for zone in ZONES]]
    in_force = rows["significant"] & (rows["cneStatus"] != "OUT") & ~rows.index.str.match("Border_|NetPos")
    equalities = balances(tuple(ZONES))
    for name in ("SE2-SE3", "SE3-SE2", "NO5-NO1", "NO3-SE2", "SE1-FI", "NO2-DK1", "FI-EE", "SE3SWL-SE4"):
        answer = asked("border-limits", date=one_mtu.DAY, mtu=one_mtu.MTU.label, border=name)
        meter = "Border_CNEC_" + "-".join(BORDERS[name].cnec_ends)
        total = sum(each["weight"] * each["ram"] for each in answer["data"]) + rows.at[meter, "fall"]
        limits = ptdf[in_force], rows["ram"][in_force], equalities, np.zeros(len(equalities))
        best = linprog(-ptdf.loc[meter], *limits, bounds=(None, None))
        assert total == pytest.approx(rows.at[meter, "fall"] - best.fun, abs=1e-3)
        assert total == pytest.approx(tables[MAX_BORDER_FLOW][BORDERS[name].column].item(), abs=3)
        assert all(each["ram"] == rows.at[each["cnecName"], "ram"] for each in answer["data"])
        assert answer["doubts"] == []


def test_a_published_figure_that_the_domain_does_not_give_is_not_explained_away(offline, asked):
    listed = pd.DataFrame({"dateTimeUtc": [NOON], "border_SE2_SE3": [120.0]})
    stock(offline.store, {FINAL_DOMAIN: bordered_rows(), MAX_BORDER_FLOW: listed})
    answer = asked("border-limits")
    assert answer["publishedMaxBflow"] == 120 and "130 MW, but 120 MW is published" in answer["notes"][0]


def test_without_a_border_cnec_or_a_limit_there_is_no_number(offline, offline_server):
    rows = bordered_rows()
    stock(offline.store, {FINAL_DOMAIN: rows[~rows["cnecName"].str.startswith("Line")]})
    for border, why in (("SE2-SE3", "unbounded"), ("NO1-SE3", "no border CNEC")):
        for route in ("border-limits.json", "border-limits-day.json"):
            answer = get(offline_server, route, date=DAY, mtu="12:00", border=border)
            assert answer.status_code >= 400 and why in answer.json["detail"]


def test_through_the_day_each_mtu_has_its_own_limits(offline, asked):
    empty = bordered_rows(NEXT_HOUR + timedelta(minutes=15), SE2_SE3=-300)
    mtus = [bordered_rows(), bordered_rows(LATER), bordered_rows(NEXT_HOUR, SE2_SE3=500), empty]
    stock(offline.store, {SHADOW_PRICES: pd.concat(mtus)})
    answer = asked("border-limits-day")
    table = pd.DataFrame(answer["data"])
    assert table.groupby("dateTimeUtc")["maxBflow"].first().round().tolist() == [130, 130, 230]
    assert answer["headline"].endswith("Line SE2-SE3 weighs most on SE2 → SE3 in 2 of 3 MTUs.")
    assert any("13:15" in warning and "empty" in warning for warning in answer["warnings"])


def room(answer):
    return [(each["border"], round(each["room"]), each["cnecName"]) for each in answer["data"]]


def test_room_is_the_least_margin_over_its_ptdf(offline, asked):
    # SE2 sells 150 MW to SE3. The way back has 200 MW of margin, and takes 2/3 MW for each MW traded.
    stock(offline.store, {SHADOW_PRICES: bordered_rows()})
    answer = asked("border-room")
    assert room(answer) == [("SE2-SE3", 0, "Line SE2-SE3"), ("SE3-SE2", 300, "Line SE2-SE3 back")]
    assert "not the published intraday capacity" in answer["notes"][0] and "3%" in answer["notes"][0]
    assert room(asked("border-room", border="SE4-PL"))[0] == ("SE4-PL", 60, "AC_Minimum_SE4_SP")


def test_the_threshold_ignores_a_full_line_that_the_trade_hardly_touches(offline, offline_server, asked):
    def rows(at, flow):
        far = row("Far line", 5.0, {"SE3": 0.02}, at, ram=40.0, fall=10.0, flowFb=flow)
        return pd.concat([bordered_rows(at), pd.DataFrame([far])[bordered_rows().columns]])

    uncleared = bordered_rows(NEXT_HOUR).assign(flowFb=np.nan, shadowPrice=np.nan)
    stock(offline.store, {SHADOW_PRICES: pd.concat([rows(NOON, 49.0), bordered_rows(LATER), uncleared])})
    assert room(asked("border-room"))[1] == ("SE3-SE2", 300, "Line SE2-SE3 back")
    assert room(asked("border-room", threshold="2,0"))[1] == ("SE3-SE2", 0, "Far line")
    day = asked("border-room-day", threshold=2)
    assert [left for _, left, _ in room(day)] == [0, 0, 0, 300]
    assert any("no market result" in warning for warning in day["warnings"])
    assert {each["room"] for each in asked("border-room", threshold=90)["data"]} == {None}
    assert get(offline_server, "border-room.json", date=DAY, mtu="13:00").status_code == 404
    assert get(offline_server, "border-room.json", date=DAY, mtu="12:00", threshold=-1).status_code == 400


def test_a_missing_figure_leaves_the_room_unknown(offline, asked):
    rows = bordered_rows()
    rows.loc[rows["cnecName"] == "Line SE3-SE4", "flowFb"] = np.nan
    stock(offline.store, {SHADOW_PRICES: rows})
    onward, back = asked("border-room")["data"]
    assert onward["room"] == 0
    assert (back["room"], back["remark"]) == (None, "a figure is missing for Line SE3-SE4")


def test_room_from_a_selection_of_rows_is_in_doubt(offline, asked):
    stock(offline.store, {SHADOW_PRICES: bordered_rows().head(3)})
    assert "only part of it" in asked("border-room")["notes"][-1]


def hold_day(archive, day, flow, dataset=SHADOW_PRICES, ends=("SE2-SE3", "SE3-SE2"), back=None):
    def rows(mtu):
        flows = flow, -flow if back is None else back
        meters = [
            row(f"Border_CNEC_{name}", flowFb=own, maxFlow=most, ram=9999.0)
            for name, own, most in zip(ends, flows, (1000.0, 800.0), strict=True)
        ]
        if dataset is SHADOW_PRICES:
            return [*meters, *(each | {"ram": 100.0} for each in two_cuts())]
        return [{name: each[name] for name in ("cnecName", "maxFlow", "ram")} for each in meters]

    small_days.hold(archive, dataset, day, rows)


def hold_capacity(archive, day, lowest):
    def rows(mtu):
        return [{"border_SE2_SE3": lowest if mtu.label == "18:15" else 1000.0}]

    small_days.hold(archive, MAX_BORDER_FLOW, day, rows)


def test_a_period_is_weighted_by_mtu_length_and_says_when_capacity_was_lowest(offline, offline_server):
    first, second, third = (LAST_HOURLY + timedelta(days=n) for n in range(3))
    hold_day(offline, first, flow=900.0)
    hold_day(offline, second, flow=-100.0)
    hold_day(offline, third, flow=0.0, dataset=FINAL_DOMAIN)
    hold_capacity(offline, second, lowest=40.0)
    answer = ask(offline_server, "border-history", first, third)
    assert answer["headline"] == (
        "SE2 → SE3 carried 400 MW on average, at a spread of 20.00 EUR/MWh."
        " Its MaxBflow averaged 997 MW, and was lowest at 2025-10-01 18:15: 40 MW."
    )
    assert len(answer["data"]) == 24 + 2 * 96 and not answer["coverage"]["complete"]
    last = answer["data"][-1]
    assert (last["flow"], last["spread"], last["maxBflow"], last["maxBflowBack"]) == (None, None, 1000, 800)
    back = ask(offline_server, "border-history", first, border="SE3-SE2")["data"][0]
    assert (back["flow"], back["spread"], back["maxBflow"], back["maxBflowBack"]) == (-900, -20, 800, 1000)
    assert get(offline_server, "border-history.json", first, third + timedelta(days=1)).status_code == 503


def test_a_link_to_dk1_has_the_flow_that_was_sent_and_a_spread_once_prices_are_held(offline, offline_server):
    hold_day(offline, DAY, flow=-971.0, back=1000.0, ends=("NO2-NO2_SK", "DK1-DK1_SK"))
    answer = ask(offline_server, "border-history", DAY, border="NO2-DK1")
    assert {(each["flow"], each["spread"]) for each in answer["data"]} == {(-1000, None)}
    assert any("published prices" in note for note in answer["notes"])
    published = [{"zone": "DK1", "price": 70.0}, {"zone": "SE4", "price": 58.0}]
    small_days.hold(offline, PRICES, DAY, lambda mtu: published, source=next(iter(PRICE_CREDITS)))
    answer = ask(offline_server, "border-history", DAY, border="NO2-DK1")
    # NO2 is 8 EUR/MWh under SE4.
    assert {each["spread"] for each in answer["data"]} == {20}
    assert answer["notes"] == [answer["credit"]] and answer["credit"].startswith("Published prices: ")


def test_each_card_stands_without_the_others(offline, offline_server):
    stock(offline.store, {FINAL_DOMAIN: bordered_rows()})

    def page(**query):
        return drawn(offline_server, "/border", DAY - timedelta(days=9), date=DAY, mtu="12:00", **query)

    shown = eventually(lambda: "border-limits-chart" in page() and page())
    assert "No day of this period is held" in shown and "130 MW" in shown and "border-room-chart" not in shown
    assert "no border CNEC" in page(border="NO1-SE3")


def test_a_long_period_shows_each_days_lowest_capacity(offline, offline_server):
    hold_capacity(offline, DAY, lowest=40.0)
    hold_capacity(offline, DAY + timedelta(days=50), lowest=700.0)
    shown = drawn(offline_server, "/border", DAY, DAY + timedelta(days=60))
    assert f"'y': {[40.0, *[None] * 49, 700.0]}" in shown and "By day" in shown
