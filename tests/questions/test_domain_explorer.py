import numpy as np
import pytest

from dashboard.market.datasets import FINAL_DOMAIN
from tests.one_mtu import stock
from tests.period_days import drawn
from tests.triangle import stock_triangle, triangle_rows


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
