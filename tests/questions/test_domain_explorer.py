import numpy as np
import pandas as pd
import pytest

from dashboard.market.calendar import HOUR
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from tests.one_mtu import stock
from tests.period_days import drawn
from tests.result_rows import LATER, NOON
from tests.triangle import bordered_rows, stock_triangle, triangle_rows


@pytest.fixture
def ask(offline, offline_server):
    stock_triangle(offline.store)

    def get(name="domain-explorer", **query):
        when = {"date": "2026-02-03", "mtu": "12:00"}
        return offline_server.test_client().get(f"/api/analysis/{name}.json", query_string=when | query)

    return get


def reach(found):
    return round(np.max(found["corners"]))


def test_by_default_the_slice_goes_through_the_market_point(ask):
    answer = ask().json
    assert (answer["x"], answer["y"], answer["through"]) == ("SE2-SE3", "SE3-SE4", "market")
    assert answer["headline"].endswith("has 6 edges, 1 of them binding.")
    assert [edge["cnecName"] for edge in answer["data"] if edge["binding"]] == ["Line SE2-SE3"]


def test_the_sidebars_border_is_the_first_axis_unless_another_is_chosen(ask):
    assert ask(border="SE4-PL").json["x"] == "SE4-PL"
    assert ask(border="SE4-PL", x="SE2-SE4", y="SE3-SE4").json["x"] == "SE2-SE4"


@pytest.mark.parametrize(("overlay", "ram"), [("preliminary", 90), ("mtu", 80), ("day", 70)])
def test_an_overlay_is_cut_by_the_same_plane(ask, overlay, ram):
    assert [reach(found) for found in ask(overlay=overlay).json["slices"]] == [200, 2 * ram]


def test_an_overlay_that_cannot_be_had_fails_the_route(ask):
    response = ask(overlay="day", overlay_date="2026-01-20")
    assert response.status_code >= 500 and "2026-01-20" in response.text


def test_without_a_market_result_the_slice_goes_through_zero_and_says_so(ask):
    answer = ask(mtu="11:00").json
    assert answer["through"] == "zero" and "no market point" in answer["notes"][0]
    assert {edge["binding"] for edge in answer["data"]} == {None}
    assert ask(mtu="11:00", through="market").status_code == 404


def test_part_of_a_domain_does_not_pass_for_the_whole(ask, offline):
    stock(offline.store, {FINAL_DOMAIN: triangle_rows().head(6)})
    for name in ("domain-explorer", "what-if"):
        assert any("only part of it" in note for note in ask(name).json["notes"])


def test_a_scenario_is_labelled_in_both_twins(ask):
    scenario = {"cnec": "Line SE2-SE3", "ram_change": "-40", "cable": "SE4-PL", "capacity": "25"}
    extremes, slices = ask("what-if", **scenario).json, ask(**scenario).json
    assert (
        extremes["scenario"]
        == slices["scenario"]
        == ["RAM of Line SE2-SE3 −40 MW", "SwePol derated to 25 MW"]
    )
    assert all("nothing of prices" in " ".join(answer["notes"]) for answer in (extremes, slices))
    [maxbex] = [row for row in extremes["data"] if (row["figure"], row["subject"]) == ("MaxBex", "SE2-SE3")]
    assert (maxbex["before"], maxbex["after"]) == pytest.approx((150, 90), abs=0.01)


def test_a_scenario_may_leave_nothing(ask):
    scenario = {"cnec": "Line SE2-SE3", "ram_change": "-300"}
    assert ask("what-if", **scenario).json["headline"].endswith("The domain would be empty.")
    assert ask(**scenario).json["slices"][1] == {"domain": "Scenario", "shape": "empty", "corners": []}


@pytest.mark.parametrize(
    ("query", "parameter"),
    [
        ({"y": "SE3-SE2"}, "y"),
        ({"x": "SE2-XX"}, "x"),
        ({"drop": "nobody"}, "drop"),
        ({"ram_change": "5"}, "ram_change"),
        ({"cnec": "Line SE2-SE3", "ram_change": "nan"}, "ram_change"),
        ({"cable": "SE4-PL", "capacity": "-1"}, "capacity"),
        ({"overlay": "mtu", "overlay_mtu": "12:07"}, "overlay_mtu"),
    ],
)
def test_a_bad_parameter_is_named(ask, query, parameter):
    response = ask(**query)
    assert response.status_code == 400 and f"{parameter}: " in response.text


def test_the_scenario_banner_links_its_cnec(offline, offline_server):
    stock_triangle(offline.store)
    view = {"date": "2026-02-03", "mtu": "12:00", "cnec": "Line SE2-SE3", "ram_change": "-40"}
    assert "'children': 'Line SE2-SE3', 'href': '/cnec?" in drawn(offline_server, "/domain-explorer", **view)


def test_the_slice_ignores_small_ptdfs_on_the_page_and_only_on_request_in_the_route(ask, offline):
    rows = triangle_rows()
    far = rows.iloc[[0]].assign(cnecName="Far line", mrId="far", ptdf_SE2=-0.002, ptdf_SE3=0.0, ram=0.0)
    stock(offline.store, {FINAL_DOMAIN: pd.concat([rows, far])})

    def edges(**query):
        return {edge["cnecName"] for edge in ask(through="zero", **query).json["data"]}

    assert "Far line" in edges() and "Far line" in edges(view="slice", threshold="0,1")
    assert edges(view="slice") == edges(threshold=3) == set(rows["cnecName"][:6])


def test_the_projection_is_of_flows_with_the_market_point_and_the_days_path(ask, offline):
    later = bordered_rows(LATER)
    later["flowFb"] /= 2
    stock(offline.store, {FINAL_DOMAIN: bordered_rows(), SHADOW_PRICES: pd.concat([bordered_rows(), later])})
    answer = ask("domain-projection", cnec="Line SE2-SE3", ram_change="-40").json
    published, scenario = (np.round(found["corners"]).tolist() for found in answer["projections"])
    # The border's F0 is 30, and the third line carries the sum of the other two.
    assert sorted(published) == [[-70, 0], [-70, 100], [30, -100], [30, 100], [130, -100], [130, 0]]
    assert max(x for x, _ in scenario) == 90
    assert answer["market"] == [130, -50] and [(p["x"], p["y"]) for p in answer["path"]] == [
        (130, -50),
        (65, -25),
    ]
    edges = [(e["edge"], e["cnecName"], e["binding"]) for e in answer["data"] if e["weight"] > 0.01]
    assert edges[:3] == [
        ("1", "Line SE2-SE3", True),
        ("2", "Line SE2-SE4", False),
        ("3", "Line SE3-SE4", False),
    ]
    assert ("S1", "Line SE2-SE3", None) in edges
    carried = "130 MW on SE2 → SE3, of at most 130 MW, and 50 MW on SE4 → SE3, of at most 100 MW."
    assert ask("domain-projection").json["headline"].endswith(carried)


def test_a_projection_needs_no_result_and_names_what_is_empty(ask, offline, offline_server):
    stock(offline.store, {FINAL_DOMAIN: pd.concat([bordered_rows(NOON - HOUR, ram=80), bordered_rows()])})
    answer = ask("domain-projection", mtu="11:00", overlay="mtu", overlay_mtu="12:00").json
    assert answer["market"] is None and "no market point" in answer["notes"][0]
    assert [reach(found) for found in answer["projections"]] == [110, 130]
    view = {"date": "2026-02-03", "mtu": "11:00", "cnec": "Line SE2-SE3", "ram_change": "-300"}
    assert "Scenario: the projection is empty" in drawn(offline_server, "/domain-explorer", **view)
    assert ask("domain-projection", y="SE3-SE2").status_code == 400
    stock(offline.store, {FINAL_DOMAIN: bordered_rows(SE2_SE3=-300)})
    assert "The domain is empty" in drawn(offline_server, "/domain-explorer", date="2026-02-03", mtu="12:00")


def test_without_border_cnecs_the_page_falls_back_on_the_slice(ask, offline_server):
    assert "no border CNEC" in ask("domain-projection").json["detail"]
    shown = drawn(offline_server, "/domain-explorer", date="2026-02-03", mtu="12:00")
    assert "slice-chart" in shown and "not the projection" in shown
