import numpy as np
import pytest

from dashboard.flowbased.domain import Domain
from dashboard.flowbased.redundancy import non_redundant, significant
from tests.flowbased.awkward import awkward_domain, scipy_maximum


def test_duplicates_corners_and_loose_rows_are_redundant():
    rows = [((1, 0), 10), ((2, 0), 20), ((0, 1), 10), ((1, 1), 20), ((-1, 0), 5), ((-1, 0), 0), ((0, -1), 0)]
    ptdf = np.array([(*row, 0) for row, _ in rows])
    domain = Domain(("SE1", "SE2", "SE3"), ptdf, np.array([ram for _, ram in rows]))
    assert non_redundant(domain).tolist() == [True, False, True, False, False, True, True]


@pytest.mark.parametrize("seed", range(4))
def test_the_rows_kept_give_the_same_domain_and_none_can_go(seed):
    domain = awkward_domain(seed, branches=16)
    kept = non_redundant(domain)
    for row, (normal, ram) in enumerate(zip(domain.ptdf, domain.ram, strict=True)):
        others = kept & (np.arange(len(kept)) != row)
        excess = scipy_maximum(domain.ptdf[others], domain.ram[others], normal) - ram
        assert excess > 1e-4 if kept[row] else excess < 1e-2


def test_significance_is_the_spread_of_the_ptdfs():
    ptdf = np.array([[0.15, 0.1], [0.9, 0.85001], [-0.03, 0.03]])
    assert significant(ptdf).tolist() == [True, False, True]
