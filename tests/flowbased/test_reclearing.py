from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog, minimize

from dashboard.flowbased.domain import Domain, EmptyDomain
from dashboard.flowbased.highs import SolverFailed
from dashboard.flowbased.quadratic import Optimum, Quadratic
from dashboard.flowbased.reclearing import Market
from dashboard.market.errors import Unavailable
from tests.flowbased.awkward import BALANCES, UNIT, ZONES, awkward_domain

NORDIC = BALANCES[1] == 1
SLOPES = np.array([150.0 if "_" in zone else 50.0 for zone in ZONES])


def lossy(loss, sending):
    receiving = {"NO2_SK": "DK1_SK", "DK1_SK": "NO2_SK"}[sending]
    return np.vstack([BALANCES[:2], (1 - loss) * UNIT[sending] + UNIT[receiving]])


def auction(domain, seed, loss=0.029):
    """SciPy's result for flat offers, with its positions rounded as JAO's are."""
    random = np.random.default_rng(seed)
    offers, sending = random.uniform(0, 120, len(ZONES)), random.choice(["NO2_SK", "DK1_SK"])
    bounds = [(-6000, 0 if zone == sending else 6000) for zone in ZONES]
    found = linprog(offers, domain.ptdf, domain.ram, lossy(loss, sending), np.zeros(3), bounds)
    return found.x.round(1), np.maximum(-found.ineqlin.marginals, 0)


def spreads(prices):
    return prices[NORDIC & (SLOPES == 50)] - prices[ZONES.index("SE3")]


def with_slack(domain, zone):
    return replace(domain, ptdf=domain.ptdf - np.outer(domain.ptdf @ UNIT[zone], NORDIC))


@given(st.integers(0, 9999), st.sampled_from([0, 0.029, 0.04]), st.floats(1, 10_000), st.booleans())
def test_an_unchanged_domain_returns_the_reference_prices(seed, loss, k, slack_moves):
    domain = awkward_domain(seed)
    positions, shadow_prices = auction(domain, seed, loss)
    again = with_slack(domain, "SE2") if slack_moves else domain
    outcome = Market(domain, positions, shadow_prices).on(again).clear(SLOPES * k / 50)
    assert spreads(outcome.prices) == pytest.approx(spreads(-shadow_prices @ domain.ptdf), abs=0.005)
    assert outcome.positions == pytest.approx(positions, abs=2.5)


@pytest.mark.parametrize("seed", range(8))
def test_a_changed_domain_clears_as_scipy_does_wherever_the_slack_lies(seed):
    domain, random = awkward_domain(seed), np.random.default_rng(seed)
    market = Market(domain, *auction(domain, seed))
    ram = domain.ram + random.uniform(1, 40, len(domain.ram))
    ram[market.result.shadow_prices.argmax()] += 150
    changed, moved = replace(domain, ram=ram), random.normal(0, 200, len(ZONES)) * (SLOPES == 50)
    centre, cost = market.result.positions + moved, market.result.prices

    def best(sending):
        equal, rows = lossy(0.029, sending), np.vstack([changed.ptdf, UNIT[sending]])
        limits = np.append(ram, 0)
        return minimize(
            lambda x: cost @ (x - centre) + ((x - centre) ** 2 / (2 * SLOPES)).sum(),
            market.result.positions,
            jac=lambda x: cost + (x - centre) / SLOPES,
            method="SLSQP",
            constraints=[
                {"type": "eq", "fun": lambda x: equal @ x, "jac": lambda x: equal},
                {"type": "ineq", "fun": lambda x: limits - rows @ x, "jac": lambda x: -rows},
            ],
            options={"ftol": 1e-12, "maxiter": 500},
        )

    for same in (changed, with_slack(changed, "NO1")):
        outcome = market.on(same).clear(SLOPES, moved)
        expected = best("NO2_SK" if outcome.positions @ UNIT["NO2_SK"] < 0 else "DK1_SK").x
        assert outcome.positions == pytest.approx(expected, abs=0.5)
        assert spreads(outcome.prices) == pytest.approx(
            spreads(cost + (expected - centre) / SLOPES), abs=0.02
        )


def test_two_zones_by_hand():
    """SE2 sells 1,000 MW to SE3 at a spread of 20. Each MW less moves each price by 1/50."""
    line = Domain(("SE2", "SE3"), np.array([[0.5, 0.0]]), np.array([500.0]))
    market = Market(line, np.array([1000.0, -1000.0]), np.array([40.0]))

    def cleared(ram, moved=(0, 0)):
        outcome = market.on(replace(line, ram=np.array([ram]))).clear(np.full(2, 50.0), np.array(moved))
        return outcome.positions[0], outcome.prices[1] - outcome.prices[0], outcome.shadow_prices[0]

    assert cleared(350) == pytest.approx((700, 32, 64))
    assert cleared(2000) == pytest.approx((1500, 0, 0))
    assert cleared(500, moved=(100, -100)) == pytest.approx((1000, 24, 48))


@pytest.mark.parametrize(
    ("limit", "moved", "ends"),
    [(0, 0, (0, 0)), (400, 0, (-400, 388.4)), (500, -9000, (485.5, -500))],
    ids=["out", "derated", "turned"],
)
def test_a_lossy_link_loses_power_in_the_direction_that_it_flows(limit, moved, ends):
    zones, rows = ("DK1", "DK1_SK", "NO2", "NO2_SK"), np.array([[0, 0, 0, -1.0], [0, -1.0, 0, 0]])
    positions = np.array([-971.0, 971, 1000, -1000])
    market = Market(Domain(zones, rows, np.full(2, 1000.0)), positions, np.array([10.0, 0]))
    outcome = market.on(Domain(zones, rows, np.full(2, limit))).clear(
        np.full(4, 50.0), np.array([-moved, 0, moved, 0])
    )
    assert outcome.positions[[3, 1]] == pytest.approx(ends, abs=1e-3)


def test_an_empty_domain_and_other_zones_are_refused():
    both_ways = Domain(("SE2", "SE3"), np.array([[1.0, 0], [-1, 0]]), np.array([100.0, 100]))
    market = Market(both_ways, np.zeros(2), np.zeros(2))
    with pytest.raises(EmptyDomain):
        market.on(replace(both_ways, ram=np.array([-200.0, 100]))).clear(np.ones(2))
    with pytest.raises(Unavailable, match="differ in their zones: SE3, SE4"):
        market.on(replace(both_ways, zones=("SE2", "SE4")))


# x + y = 0 and x <= 2; alone x would be 5.
SMALL = Quadratic(
    cost=np.array([-10.0, 0]),
    slopes=np.ones(2),
    rows=np.array([[1.0, 1], [1, 0], [-1, 0]]),
    limits=np.array([0.0, 2, 1]),
    equalities=1,
)


@pytest.mark.parametrize(
    ("point", "duals"),
    [
        ((2, -2), (2, 5, 0)),
        ((5, -5), (5, 0, 0)),
        ((1, -1), (1, 8, 0)),
        ((-1, 1), (-1, 0, -12)),
        ((2, 0), (0, 8, 0)),
        ((np.nan, np.nan), (0, 0, 0)),
    ],
    ids=["not stationary", "infeasible", "a price on a slack row", "a negative price", "unbalanced", "none"],
)
def test_a_wrong_answer_is_never_used(monkeypatch, point, duals):
    wrong = Optimum(np.array(point, float), np.array(duals, float))
    monkeypatch.setattr(Quadratic, "by_daqp", lambda self: wrong)
    optimum = SMALL.solve()
    assert [*optimum.point, *optimum.duals] == pytest.approx([2, -2, 2, 6, 0])
    monkeypatch.setattr(Quadratic, "by_highs", lambda self: wrong)
    with pytest.raises(SolverFailed):
        SMALL.solve()
