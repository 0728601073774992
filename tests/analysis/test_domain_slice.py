import pytest

from dashboard.analysis.domain_slice import EXCHANGES, Plane, are_parallel, neighbours_of, outline
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import CABLES, Constraints, Scenario
from tests.triangle import triangle, triangle_rows

AXES = EXCHANGES["SE2-SE3"], EXCHANGES["SE3-SE4"]
HEXAGON = {(200, 100), (100, 200), (-100, 100), (-200, -100), (-100, -200), (100, -100)}


def corners(found):
    return {tuple(corner) for corner in found.corners.round().tolist()}


def test_through_zero_the_triangle_is_a_hexagon():
    found = outline(Constraints.of(triangle()), Plane(*AXES, {}))
    assert corners(found) == HEXAGON
    edge = found.edges.set_index("cnecName").loc["Line SE2-SE3"]
    assert edge[["x0", "y0", "x1", "y1"]].tolist() == pytest.approx([100, -100, 200, 100], abs=0.02)
    assert edge[["ptdfX", "ptdfY"]].tolist() == pytest.approx([2 / 3, -1 / 3], abs=1e-4)


def test_through_the_market_point_the_axes_count_from_it():
    published = triangle()
    found = outline(Constraints.of(published), Plane(*AXES, published.positions))
    assert corners(found) == {(x - 150, y) for x, y in HEXAGON}
    assert Plane(*AXES, {}).nearest(published.domain, published.positions) == pytest.approx((150, 0))


@pytest.mark.parametrize(("overload", "shape"), [(0.4, "unbounded"), (5, "empty")])
def test_rounding_alone_does_not_put_the_market_point_outside(overload, shape):
    rows = triangle_rows()
    rows.loc[rows["cnecName"] == "AC_Maximum_SE4_SP", "ram"] = -overload
    published = PublishedDomain.of(rows[~rows["cnecName"].str.startswith("Line")])
    assert outline(Constraints.of(published), Plane(*AXES, published.positions)).shape == shape


def test_a_scenario_moves_a_binding_edge_by_exactly_its_change():
    published = triangle()
    changed = Constraints.of(published).under(Scenario(ram_changes={"id-Line SE2-SE3": -0.5}))
    edge = outline(changed, Plane(*AXES, published.positions)).edges.set_index("cnecName").loc["Line SE2-SE3"]
    assert edge["ptdfX"] * edge["x0"] + edge["ptdfY"] * edge["y0"] == pytest.approx(-0.5, abs=0.02)


def test_a_plane_follows_a_derated_cable_unless_an_axis_varies_it():
    exporting, cable = {"SE4": 60, "SE4_SP": -60}, CABLES["SE4-PL"]
    assert Plane(*AXES, exporting).within(cable, 25).anchor == {"SE4": 25, "SE4_SP": -25}
    assert Plane(AXES[0], cable.reverse, exporting).within(cable, 25).anchor == exporting


def test_a_lossy_links_loss_goes_with_its_flow():
    cable, sending = CABLES["NO2-DK1"], {"DK1": 1000, "DK1_SK": -1000, "NO2_SK": 971, "NO2": -971}
    halved = {zone: position / 2 for zone, position in sending.items()}
    assert Plane(*AXES, sending).within(cable, 500).anchor == halved
    # Along an axis both ends must be able to reach zero together.
    lossless = {"DK1": 1000, "DK1_SK": -1000, "NO2_SK": 1000, "NO2": -1000}
    assert Plane(AXES[0], cable, sending).within(cable, 0).anchor == lossless


def test_every_exchange_has_a_neighbour():
    assert neighbours_of(AXES[0])[0] == AXES[1]
    for exchange in EXCHANGES.values():
        first = neighbours_of(exchange)[0]
        assert set(first.ends) & set(exchange.ends) and not are_parallel(first, exchange)
