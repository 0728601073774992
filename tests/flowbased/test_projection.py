import numpy as np
import pytest

from dashboard.flowbased.domain import Domain, UnboundedDomain
from dashboard.flowbased.projection import project
from tests.flowbased.awkward import UNIT, awkward_domain, scipy_maximum
from tests.flowbased.test_extremes import LINES, TRIANGLE


def test_two_lines_of_a_triangle_span_a_hexagon_whose_third_line_cuts_two_corners():
    # The third line carries the sum of these two.
    found = project(TRIANGLE, LINES[[0, 2]])
    edges = {
        tuple(corner.round() + 0.0): weights.round(3).tolist()
        for corner, weights in zip(found.corners, found.weights, strict=True)
    }
    assert edges == {
        (100, -100): [1, 0, 0, 0, 0, 0],
        (100, 0): [0, 0.707, 0, 0, 0, 0],
        (0, 100): [0, 0, 1, 0, 0, 0],
        (-100, 100): [0, 0, 0, 1, 0, 0],
        (-100, 0): [0, 0, 0, 0, 0.707, 0],
        (0, -100): [0, 0, 0, 0, 0, 1],
    }


@pytest.mark.parametrize("seed", range(4))
def test_it_reaches_as_far_as_scipy_in_every_direction_and_each_edge_is_proven(seed):
    domain = awkward_domain(seed)
    axes = domain.ptdf[[8, 15]]
    found = project(domain, axes)
    directions = np.vstack([np.random.default_rng(seed).normal(size=(8, 2)), found.normals[::4]])
    expected = [scipy_maximum(domain.ptdf, domain.ram, direction @ axes) for direction in directions]
    assert (directions @ found.corners.T).max(axis=1) == pytest.approx(expected, abs=0.05)
    assert found.weights @ domain.ram == pytest.approx(np.vecdot(found.normals, found.corners), abs=0.02)


def test_a_cable_that_is_out_leaves_a_line():
    domain = awkward_domain(0)
    [out] = [zone for zone, unit in UNIT.items() if 0 in domain.ram[(domain.ptdf == unit).all(axis=1)]]
    found = project(domain, np.array([UNIT["SE2"], UNIT[out]]))
    assert found.shape == "line" and found.corners[:, 1] == pytest.approx(0, abs=1e-3)
    highest = scipy_maximum(domain.ptdf, domain.ram, UNIT["SE2"])
    assert found.corners[:, 0].max() == pytest.approx(highest, abs=0.02)


def test_an_open_domain_has_no_projection():
    with pytest.raises(UnboundedDomain):
        project(Domain(TRIANGLE.zones, LINES, np.full(3, 100.0)), LINES[:2])
