from itertools import combinations, count, pairwise

import pytest
import shapely

from dashboard.analysis.market_result import market_result
from dashboard.market.borders import BORDERS, DISTINCT_PAIRS
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.map import choropleth, limits_map, result_map, shapes
from dashboard.ui.map.borders import LABEL, routes
from dashboard.ui.map.plans import COMPACT, WIDE
from dashboard.ui.map.zones import plate_size
from tests.result_rows import row, table, two_cuts


def labels(figure):
    texts = (trace for trace in figure["data"] if trace["mode"] == "text")
    return [label for trace in texts for label in zip(trace["x"], trace["y"], trace["text"], strict=True)]


def area(trace):
    points = list(zip(trace["x"], trace["y"], strict=True))
    gaps = [-1, *(n for n, point in enumerate(points) if point[0] is None), len(points)]
    rings = (points[start + 1 : end] for start, end in pairwise(gaps))
    return shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])


def under_each_target(figure):
    """Per link: what pointing there says, and the labels that lie there."""
    targets = (trace for trace in figure["data"] if trace.get("meta", {}).get("link"))
    written = labels(figure)
    found = {}
    for trace in targets:
        shape = area(trace)
        found[trace["meta"]["link"]] = (
            trace["text"],
            [t for x, y, t in written if shapely.intersects_xy(shape, x, y)],
        )
    return found


@pytest.mark.parametrize("plan", [WIDE, COMPACT], ids=lambda plan: plan.name)
def test_every_zone_has_one_card_on_or_near_its_land_and_no_plate_touches_another(plan):
    assert sorted(zone for panel in plan.panels for zone in panel.cards) == sorted(REAL_ZONES)
    plates = {}
    for number, panel in enumerate(plan.panels):
        for name in (*panel.cards, *panel.tags):
            plate = plates[name, number] = shapes.plate(panel.anchor(name), plate_size(plan, panel, name))
            assert plate.distance(shapes.land(panel)[name]) < 5, name
    if plan.detailed:
        plates |= {pair.name: shapes.plate(routes(plan)[pair.name].middle, LABEL) for pair in DISTINCT_PAIRS}
    assert [(a, b) for a, b in combinations(plates, 2) if plates[a].distance(plates[b]) < 3] == []


def test_each_limit_stands_at_its_own_zone_or_direction():
    values = count(101)
    positions = {
        f"{end}_{zone}": sign * next(values) for zone in REAL_ZONES for end, sign in (("max", 1), ("min", -1))
    }
    flows = {border.column: next(values) for border in BORDERS.values()}
    found = under_each_target(limits_map(positions, flows))
    for zone in REAL_ZONES:
        assert found[f"?hub={zone}"][1][:1] == [zone]
        assert {f"+{positions[f'max_{zone}']}", f"−{-positions[f'min_{zone}']}"} <= set(
            found[f"?hub={zone}"][1]
        )
    for way in (way for pair in DISTINCT_PAIRS for way in (pair, pair.reverse)):
        hover, written = found[f"/border?border={way.name}"]
        assert written == [str(flows[way.column])]
        assert " → ".join(way.ends) in hover


def test_a_missing_limit_is_a_dash_and_a_closed_border_a_zero():
    found = under_each_target(limits_map({"max_FI": None}, {"border_SE4_PL": 0.0}))
    assert (found["/border?border=SE4-PL"][1], found["/border?border=PL-SE4"][1]) == (["0"], ["–"])
    assert found["?hub=FI"][1] == ["FI", "–", "–"]


def test_the_result_marks_adverse_flows_and_binding_constraints_whose_names_stay_text():
    adverse = row("Border_CNEC_SE3-SE4", flowFb=-250, minFlow=-500, maxFlow=900)
    hostile = row("<a href='x'>%{x}", 2, between=("SE3", "SE2"))
    result = market_result(table(*two_cuts(), adverse, hostile), "SE3")
    figure = result_map(result)
    found = under_each_target(figure)
    assert {"250", "of 500"} <= set(found["/border?border=SE4-SE3"][1])
    assert [text for _, _, text in labels(figure)].count("↓") == 1
    hover, badge = found["/cnec?cnec=id-North+cut"]
    assert badge == ["2"]
    assert "&lt;a href='x'&gt;%&#123;x}" in hover
    small = under_each_target(result_map(result, compact=True, path="/market-result"))
    assert small["/market-result?hub=SE1&prices=relative"][1] == ["SE1", "−30.00"]


def test_a_choropleth_shades_by_sign_and_size_and_leaves_the_unknown_apart():
    figure = choropleth({"SE1": 0.4, "SE4": -0.2, "FI": float("nan"), "SE4_SP": 9}, "PTDF")
    land = shapes.land(COMPACT.panels[0])
    painted = [trace for trace in figure["data"] if "opacity" in trace and "plate" not in trace["fillcolor"]]
    shades = {}
    for zone in ("SE1", "SE4", "FI"):
        *_, top = (trace for trace in painted if area(trace).contains(land[zone].point_on_surface()))
        shades[zone] = top["fillcolor"], top["opacity"]
    assert shades == {
        "SE1": ("var(--positive)", 0.9),
        "SE4": ("var(--negative)", 0.45),
        "FI": ("var(--map-unknown)", 1),
    }
    assert under_each_target(figure)["?hub=FI"][1] == ["FI", "–"]
