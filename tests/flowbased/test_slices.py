import numpy as np
import pytest
from scipy.spatial import HalfspaceIntersection

from dashboard.flowbased.slices import cut

BOX = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]])


@pytest.mark.parametrize("seed", range(20))
def test_corners_agree_with_qhull_and_each_edge_lies_on_its_row(seed):
    random = np.random.default_rng(seed)
    loads, centre = random.normal(0, 0.2, (200, 2)), random.normal(0, 2000, 2)
    margins = loads @ centre + random.uniform(100, 900, 200)
    found = cut(np.vstack([loads, loads]), np.tile(margins, 2))
    expected = HalfspaceIntersection(np.c_[loads, -margins], centre).intersections
    assert found.shape == "area" and found.rows.max() < 200
    assert np.sort(found.corners, axis=0) == pytest.approx(np.sort(expected, axis=0), abs=1e-2)
    for ends in (found.corners, found.ends):
        assert np.vecdot(loads[found.rows], ends) == pytest.approx(margins[found.rows], abs=1e-2)


@pytest.mark.parametrize(
    ("margins", "shape"),
    [((5, 5, 5, 5), "area"), ((0, 5, 0, 5), "line"), ((3, 0, -3, 0), "point"), ((3, 5, -4, 5), "empty")],
)
def test_every_shape_has_its_name(margins, shape):
    assert cut(BOX, np.array(margins, float)).shape == shape


def test_an_open_slice_has_no_corners():
    found = cut(BOX[:3], np.ones(3))
    assert (found.shape, len(found.corners)) == ("unbounded", 0)


def test_an_empty_slice_names_the_rows_to_blame():
    assert {0, 2} <= set(cut(BOX, np.array([3.0, 5, -4, 5])).rows)
    assert cut(np.vstack([BOX, [0, 0]]), np.array([5.0, 5, 5, 5, -1])).rows.tolist() == [4]


def test_a_row_through_a_corner_is_no_edge():
    assert sorted(cut(np.vstack([BOX, [1, 1]]), np.array([5.0, 5, 5, 5, 10])).rows) == [0, 1, 2, 3]
