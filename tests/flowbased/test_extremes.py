from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from dashboard.flowbased import extremes, polytope
from dashboard.flowbased.domain import Domain, EmptyDomain, UnboundedDomain
from dashboard.market.borders import BORDERS
from dashboard.market.errors import Unavailable
from tests.flowbased.awkward import BALANCES, UNIT, ZONES, awkward_domain, scipy_maximum

# Three zones joined by three equal lines of 100 MW, with SE3 as the slack node.
LINES = np.array([[1, -1, 0], [2, 1, 0], [1, 2, 0]]) / 3
TRIANGLE = Domain(("SE1", "SE2", "SE3"), np.vstack([LINES, -LINES]), np.full(6, 100.0))


def test_a_triangle_solved_by_hand():
    lowest, highest = extremes.net_position_range(TRIANGLE)
    assert lowest == pytest.approx([-200] * 3) and highest == pytest.approx([200] * 3)
    # Two thirds of a bilateral exchange take the direct line.
    assert extremes.max_exchanges(TRIANGLE, [BORDERS["SE1-SE2"]]) == pytest.approx([150])


def test_flows_include_f0():
    lowest, highest = extremes.flow_range(TRIANGLE, np.array([LINES[0], [0, 0, 0]]), np.array([30, 700]))
    assert lowest == pytest.approx([-70, 700]) and highest == pytest.approx([130, 700])


@pytest.mark.parametrize("seed", range(8))
def test_awkward_domains_agree_with_scipy_without_highs(seed):
    domain = awkward_domain(seed)
    objectives = np.vstack([domain.ptdf, -domain.ptdf, np.eye(len(ZONES)), -np.eye(len(ZONES))])
    found = extremes.optima(domain, objectives)
    sample = slice(seed % 4, None, 4)
    expected = [scipy_maximum(domain.ptdf, domain.ram, objective) for objective in objectives[sample]]
    assert found.values[sample] == pytest.approx(expected, abs=1e-3)
    assert np.vecdot(found.points, objectives) == pytest.approx(found.values, abs=1e-3)
    assert (found.points @ domain.ptdf.T <= domain.ram + 1e-4).all()
    assert found.points @ BALANCES.T == pytest.approx(0, abs=1e-6)
    assert polytope.polytope_of(domain).handed_over == 0


def test_objectives_asked_again_among_new_ones_keep_their_own_answers():
    domain = awkward_domain(2)
    extremes.maxima(domain, domain.ptdf[:4])
    objectives = np.vstack([-domain.ptdf[:2], 3 * domain.ptdf[3::-1], -domain.ptdf[:1]])
    found = extremes.optima(domain, objectives)
    expected = [scipy_maximum(domain.ptdf, domain.ram, objective) for objective in objectives]
    assert found.values == pytest.approx(expected, abs=1e-3)
    assert np.vecdot(found.points, objectives) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("by_highs", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_weights_prove_each_maximum(monkeypatch, seed, by_highs):
    if by_highs:
        monkeypatch.setattr(polytope.Polytope, "_attempt", lambda *_, **__: None)
    domain = awkward_domain(seed)
    objectives = np.vstack([-3 * domain.ptdf[:4], UNIT["SE4_SP"], 0 * UNIT["SE2"]])
    weights = extremes.explained_maxima(domain, objectives).weights
    expected = [scipy_maximum(domain.ptdf, domain.ram, objective) for objective in objectives]
    assert weights @ domain.ram == pytest.approx(expected, abs=1e-3) and (weights >= 0).all()
    # The weighted rows are the objective, but for what the balances make zero.
    rest = (weights @ domain.ptdf - objectives).T
    assert BALANCES.T @ np.linalg.lstsq(BALANCES.T, rest)[0] == pytest.approx(rest, abs=1e-6)


@pytest.mark.parametrize("fault", ["stops early", "ends outside", "breaks down"])
def test_a_walk_that_goes_wrong_is_caught_and_handed_to_highs(monkeypatch, fault):
    domain, climb = awkward_domain(1), polytope.climb

    def faulty(stack, objectives, walls, stragglers):
        if fault == "stops early":
            return climb(stack, objectives, walls, len(objectives))
        owners = climb(stack, objectives, walls, stragglers)
        stack.points += 50 if fault == "ends outside" else np.nan
        return owners

    monkeypatch.setattr(polytope, "climb", faulty)
    objectives = -domain.ptdf[:8]
    expected = [scipy_maximum(domain.ptdf, domain.ram, objective) for objective in objectives]
    assert extremes.maxima(domain, objectives) == pytest.approx(expected, abs=1e-3)
    assert polytope.polytope_of(domain).handed_over == 8


@pytest.mark.parametrize("seed", range(4))
def test_an_open_domain_limits_only_some_directions(seed):
    whole = awkward_domain(seed)
    kept = np.r_[0:3, 36:41]
    domain = Domain(ZONES, whole.ptdf[kept], whole.ram[kept])
    objectives = np.vstack([domain.ptdf, -domain.ptdf, whole.ptdf[0] + whole.ptdf[1]])
    expected = [scipy_maximum(domain.ptdf, domain.ram, objective) for objective in objectives]
    assert np.inf in expected
    assert extremes.optima(domain, objectives).values == pytest.approx(expected, abs=1e-3)
    with pytest.raises(UnboundedDomain):
        extremes.net_position_range(domain)


def test_a_domain_without_rows_is_unbounded():
    domain = Domain(ZONES, np.empty((0, len(ZONES))), np.empty(0))
    with pytest.raises(UnboundedDomain):
        extremes.net_position_range(domain)
    with pytest.raises(UnboundedDomain):
        extremes.max_exchanges(domain, [BORDERS["SE2-SE3"]])


@pytest.mark.parametrize(("row", "ram"), [(UNIT["SE4_SP"], -601), (0 * UNIT["SE2"], -1), (BALANCES[1], -1)])
def test_an_empty_domain_is_named(row, ram):
    whole = awkward_domain(0)
    domain = Domain(ZONES, np.vstack([whole.ptdf, row]), np.append(whole.ram, ram))
    with pytest.raises(EmptyDomain):
        extremes.net_position_range(domain)
    with pytest.raises(EmptyDomain):
        extremes.max_exchanges(domain, [BORDERS["SE2-SE3"]])


@pytest.mark.parametrize("seed", range(4))
def test_max_exchanges_agree_with_scipy(seed):
    domain = awkward_domain(seed)
    ac = [BORDERS[name] for name in ("SE2-SE3", "SE3-SE2", "NO1-NO2", "SE4-SE3")]
    expected = [
        scipy_maximum(
            domain.ptdf, domain.ram, UNIT[b.origin], [(None, None) if z in b.ends else (0, 0) for z in ZONES]
        )
        for b in ac
    ]
    expected += [scipy_maximum(domain.ptdf, domain.ram, flow) for flow in (UNIT["DK1_SK"], UNIT["SE4_SP"])]
    found = extremes.max_exchanges(domain, [*ac, BORDERS["NO2-DK1"], BORDERS["PL-SE4"]])
    assert found == pytest.approx(expected, abs=1e-3, nan_ok=True)
    assert np.isnan(found[2]) == bool(seed % 2)


def test_threads_may_share_a_domain():
    alone, shared = awkward_domain(3), awkward_domain(3)
    with ThreadPoolExecutor(4) as pool:
        parts = pool.map(lambda part: extremes.maxima(shared, part), np.array_split(-shared.ptdf, 8))
    assert np.concatenate(list(parts)) == pytest.approx(extremes.maxima(alone, -alone.ptdf), abs=1e-3)


def test_missing_figures_and_zones_are_refused():
    with pytest.raises(ValueError, match="PTDF is missing"):
        Domain(("SE1", "SE2"), np.array([[1, np.nan]]), np.array([5.0]))
    with pytest.raises(ValueError, match="missing"):
        extremes.maxima(TRIANGLE, np.full((1, 3), np.nan))
    with pytest.raises(Unavailable, match="no PTDFs for SE4"):
        extremes.max_exchanges(TRIANGLE, [BORDERS["SE3-SE4"]])
