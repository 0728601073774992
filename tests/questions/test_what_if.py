from datetime import timedelta

import pandas as pd
import pytest

from dashboard.analysis.scenario import Scenario
from dashboard.analysis.scenario_estimate import Estimate
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from dashboard.questions.what_if_estimate import lesson
from tests import one_mtu
from tests.one_mtu import stock
from tests.period_days import ask, by, csv_rows, drawn, get
from tests.result_rows import NOON
from tests.triangle import bordered_rows

WHEN = {"date": NOON.date(), "mtu": "12:00"}
CUT = {"cnec": "Line SE2-SE3", "ram_change": "−10"}


@pytest.fixture
def asked(offline, offline_server):
    stock(offline.store, {SHADOW_PRICES: bordered_rows()})
    return lambda name="what-if-estimate", **query: ask(offline_server, name, **WHEN | query)


@pytest.fixture
def of_demo(offline, offline_server):
    stock(offline.store, one_mtu.demo_tables())
    when = {"date": one_mtu.DAY, "mtu": one_mtu.MTU.label}
    return lambda name="what-if-estimate", **query: ask(offline_server, name, **when | query)


def test_a_cut_solved_by_hand(asked):
    # 10 MW less on the line is 15 MW less from SE2 to SE3. At 50 MW per EUR, each price moves by 0.30.
    answer = asked(**CUT)
    assert answer["headline"] == (
        "Estimate: 10 MW of trade is lost on SE2 → SE3; the spread SE2 → SE3 moves most,"
        " from 6.00 to 6.60 EUR/MWh. Net exports of all zones together: −15 MW."
    )
    assert answer["estimate"] and answer["estimatedExportChange"] == pytest.approx(-15, abs=0.01)
    assert by("border", answer)["SE4-SE3"] == pytest.approx(
        {
            "border": "SE4-SE3",
            **{"flow": 50, "estimatedFlow": 45, "estimatedFlowChange": -5},
            **{"spread": 3, "estimatedSpread": 3.3, "estimatedSpreadChange": 0.3},
        },
        abs=0.01,
    )
    assert by("border", asked(**CUT, k="12,5"))["SE2-SE3"]["estimatedSpread"] == pytest.approx(8.4, abs=0.01)
    assert "10 MW of trade is gained" in asked(cnec="Line SE2-SE3", ram_change=10)["headline"]


def test_rows_that_do_not_move_are_hidden_but_the_released_route_keeps_them(asked, offline_server):
    assert set(by("border", asked(**CUT))) == {"SE2-SE3", "SE4-SE3"}
    assert "SE4-PL" in by("border", asked(**CUT, all="true"))
    slack = asked(cnec="Line SE2-SE4", ram_change=-10)
    assert (slack["headline"], slack["data"]) == ("Estimate: no flow and no spread moves.", [])
    extremes = asked("what-if", **CUT)
    assert extremes["headline"].startswith("Estimate: 10 MW of trade is lost")
    assert len(extremes["data"]) == len(asked("what-if")["data"])
    shown = drawn(offline_server, "/domain-explorer", **WHEN, **CUT)
    assert "PL-SE4" not in shown and "PL-SE4" in drawn(
        offline_server, "/domain-explorer", **WHEN, **CUT, all="true"
    )


def test_the_file_says_that_it_is_an_estimate(asked, offline_server):
    response = get(offline_server, "what-if-estimate.csv", **WHEN, **CUT)
    assert "ESTIMATE" in response.headers["Content-Disposition"]
    assert {each["estimate"].lower() for each in csv_rows(response)} == {"true"}


def test_without_a_result_there_are_extremes_and_no_estimate(offline, offline_server):
    stock(offline.store, {FINAL_DOMAIN: bordered_rows()})
    answer = ask(offline_server, "what-if", **WHEN, **CUT)
    assert answer["headline"].startswith("Scenario:") and "No estimate" in answer["notes"][-1]
    assert get(offline_server, "what-if-estimate.json", **WHEN, **CUT).status_code >= 400


def test_before_the_auction_both_sides_are_cleared_around_the_latest_result(asked, offline, clock):
    clock("2026-02-03T09:00Z")
    tomorrow = bordered_rows(NOON + timedelta(days=1), SE2_SE3=90).drop(columns=["flowFb", "shadowPrice"])
    stock(offline.store, {FINAL_DOMAIN: tomorrow})
    answer = asked(**CUT, date="2026-02-04")
    own = by("border", answer)["SE2-SE3"]
    assert (own["flow"], own["spread"], own["estimatedSpread"]) == pytest.approx((120, 6.6, 7.2), abs=0.01)
    assert answer["like"] == "2026-02-03" and any("no auction yet" in note for note in answer["notes"])


def test_a_cnec_is_found_as_typed_without_its_letters(offline, offline_server):
    rows = bordered_rows()
    rows.loc[:2, "cnecName"] = [
        "400 Drømmeheim-Tovåsen",
        "400 Tovåsen-Drømmeheim",
        "400 Drømmeheim-Tovåsen after X",
    ]
    stock(offline.store, {FINAL_DOMAIN: rows})

    def chosen(text):
        answer = get(offline_server, "what-if.json", **WHEN, drop=text).json
        return answer.get("scenario") or answer["detail"]

    assert chosen("x droemmeheim") == ["400 Drømmeheim-Tovåsen after X dropped"]
    assert chosen("400 drommeheim-tovasen") == ["400 Drømmeheim-Tovåsen dropped"]
    assert "3 CNECs match" in chosen("Tovasen")


def test_a_cables_limit_moves_its_branch_rows_too(of_demo):
    def highest(**scenario):
        answer = of_demo("what-if", **scenario)
        [own] = [
            each for each in answer["data"] if (each["figure"], each["subject"]) == ("MaxBflow", "FI-EE")
        ]
        return own["after"] - own["before"], answer["notes"]

    now = by("border", of_demo(cable="FI-EE", all="true"))["FI-EE"]["flow"]
    assert highest(cable="FI-EE", cable_limit=now + 100)[0] == pytest.approx(100, abs=0.01)
    assert highest(cable="FI-EE", capacity=now + 100)[0] == 0
    change, notes = highest(cnec="Demo Estlink limit FI-EE", ram_change=100)
    assert change == 0 and any("Another row holds Estlink" in note for note in notes)
    assert by("border", of_demo(cable="FI-EE", cable_limit=now + 1))["FI-EE"]["estimatedFlowChange"] > 0


def test_power_that_shifts_to_a_parallel_link_is_not_lost_trade():
    flows = {"SE3-SE4": (3000, 2500), "SE3-SE4SWL": (200, 690), "SE2-SE3": (6000, 5900), "NO1-SE3": (0, 400)}
    rows = [(name, before, after, after - before, 1, 1, 0) for name, (before, after) in flows.items()]
    figures = [
        "flow",
        "estimatedFlow",
        "estimatedFlowChange",
        "spread",
        "estimatedSpread",
        "estimatedSpreadChange",
    ]
    estimate = Estimate(-100, pd.DataFrame(rows, columns=["border", *figures]))
    found = lesson(estimate, Scenario({"line": -10}), k=50, trend=-1, like=None, show_all=False)
    assert found.headline.startswith("Estimate: 100 MW of trade is lost on SE2 → SE3; no spread moves.")


def test_a_lossy_link_can_be_taken_out(offline, offline_server):
    mtu = calendar.parse_mtu(one_mtu.DAY, "18:00")
    stock(offline.store, one_mtu.demo_tables(mtu))
    for amount in ("capacity", "cable_limit"):
        answer = ask(
            offline_server, "what-if-estimate", date=mtu.day, mtu=mtu.label, cable="NO2-DK1", **{amount: 0}
        )
        link = by("border", answer)["NO2-DK1"]
        assert link["flow"] > 500 and link["estimatedFlow"] == pytest.approx(0, abs=0.5)
        assert "lost on NO2 → DK1 (Skagerrak); of those that can be estimated" in answer["headline"]
