"""Market coupling: the cheapest way to meet demand inside a domain, which is the most welfare."""

from dataclasses import dataclass

import highspy
import numpy as np

from dashboard.market.borders import BORDERS
from dashboard.market.errors import FetchFailed
from dashboard.market.zones import REAL_ZONES, ZONES, balance_groups
from dashboard.sources.demo.conditions import EXTERNAL_LINKS, Conditions
from dashboard.sources.demo.grid import CABLE_RATINGS

_BIDDERS = (*REAL_ZONES, *EXTERNAL_LINKS)
_BIDDER_COLUMNS = [list(ZONES).index(zone) for zone in _BIDDERS]
_BALANCES = np.array([[zone in group for zone in ZONES] for group in balance_groups()], float)
_LINK_RATINGS = np.array([CABLE_RATINGS[ZONES[link].title] for link in EXTERNAL_LINKS], float)
LOSSY = BORDERS["NO2-DK1"]
_LOSSY_ENDS = [list(ZONES).index(str(end)) for end in (LOSSY.sending, LOSSY.receiving)]
_LOSSY_BALANCE = [set(group) for group in balance_groups()].index({str(LOSSY.sending), str(LOSSY.receiving)})
_MOST_SENT = 2.0 * CABLE_RATINGS[str(LOSSY.link)]

# Each offer curve is a staircase. Output that is there anyway comes first, and demand gives way last.
_SURPLUS_PRICES = np.array([-20.0, -3.0, 0.0, 2.0])
_SURPLUS_SHARES = np.array([0.7, 0.1, 0.1, 0.1])
_FLEXIBLE_PRICES = np.exp(0.3 * np.tan(np.linspace(-1.36, 1.2, 20)))  # times the middle offer
_SCARCITY_PRICES = np.array([260.0, 340.0, 500.0, 4000.0])
_SCARCITY_SHARES = np.array([0.08, 0.08, 0.14, 1.0])
_STEPS = len(_SURPLUS_PRICES) + len(_FLEXIBLE_PRICES) + len(_SCARCITY_PRICES)
_PRICES_ABROAD = np.linspace(-40, 40, _STEPS)  # from full export to full import, around the price there
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Clearing:
    net_positions: np.ndarray  # per zone
    prices: np.ndarray  # per real zone
    shadow_prices: np.ndarray  # per row of the domain; 0 where it does not bind
    german_price: float = np.nan


def _offers(state: Conditions) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per bidder: the price and volume of each step, and the demand that they serve."""
    every = np.ones(len(REAL_ZONES))
    prices = [
        np.outer(every, _SURPLUS_PRICES),
        np.outer(state.offer, _FLEXIBLE_PRICES),
        np.outer(every, _SCARCITY_PRICES),
    ]
    volumes = [
        np.outer(state.wind + state.must_run, _SURPLUS_SHARES),
        np.outer(state.flexible, np.full(len(_FLEXIBLE_PRICES), 1 / len(_FLEXIBLE_PRICES))),
        np.outer(state.load, _SCARCITY_SHARES),
    ]
    # A neighbour's curve reaches past its link's rating, so that it is the allocation constraint that binds.
    reach = 1.1 * _LINK_RATINGS
    return (
        np.vstack([np.hstack(prices), state.abroad[:, None] + _PRICES_ABROAD]).round(2),
        np.vstack([np.hstack(volumes), np.outer(reach, np.full(_STEPS, 2 / _STEPS))]).round(1),
        np.concatenate([state.demand, reach]).round(1),
    )


class Auction:
    """One domain, cleared for one set of conditions after another.

    The variables are the net positions, the accepted part of each step, and what is sent each way over the
    lossy link. The rows are each bidder's own balance, whose dual is its price, then the areas' balances, the
    lossy link's two ends and the domain.
    """

    def __init__(self, ptdf: np.ndarray, ram: np.ndarray, loss_factor: float = 0.0) -> None:
        bidders, steps = len(_BIDDERS), len(_BIDDERS) * _STEPS
        balances = np.vstack([np.delete(_BALANCES, _LOSSY_BALANCE, axis=0), np.eye(len(ZONES))[_LOSSY_ENDS]])
        self._equalities = bidders + len(balances)
        self._steps = np.arange(len(ZONES), len(ZONES) + steps, dtype=np.int32)
        self._sent = [len(ZONES) + steps, len(ZONES) + steps + 1]
        matrix = np.zeros((self._equalities + len(ram), len(ZONES) + steps + 2))
        matrix[:, : len(ZONES)] = np.vstack([-np.eye(len(ZONES))[_BIDDER_COLUMNS], balances, ptdf])
        arrives = 1 - loss_factor
        matrix[self._equalities - 2 : self._equalities, self._sent] = [[1, -arrives], [-arrives, 1]]
        matrix[np.arange(bidders).repeat(_STEPS), self._steps] = 1
        rows, columns = np.nonzero(matrix)
        free, zeros = np.full(matrix.shape[1], np.inf), np.zeros(self._equalities)
        lower, upper = np.append(zeros, np.full(len(ram), -np.inf)), np.append(zeros, ram)
        starts = np.searchsorted(rows, np.arange(len(matrix)))
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        _check(self._highs.addVars(len(free), -free, free))
        _check(
            self._highs.addRows(len(matrix), lower, upper, len(rows), starts, columns, matrix[rows, columns])
        )

    def clear(self, state: Conditions) -> Clearing:
        prices, volumes, demand = _offers(state)
        steps = self._steps
        _check(self._highs.changeColsCost(len(steps), steps, prices.ravel()))
        _check(self._highs.changeColsBounds(len(steps), steps, np.zeros(len(steps)), volumes.ravel()))
        for row, megawatts in enumerate(demand):
            _check(self._highs.changeRowBounds(row, megawatts, megawatts))
        solution = self._solve_one_way()
        duals = np.array(solution.row_dual)
        shadow_prices = -duals[self._equalities :]
        return Clearing(
            np.array(solution.col_value[: len(ZONES)]),
            duals[: len(REAL_ZONES)],
            np.where(shadow_prices > _ROUNDING, shadow_prices, 0),
            float(duals[_BIDDERS.index("DK1_DE")]),
        )

    def _solve_one_way(self) -> highspy.HighsSolution:
        """At negative prices it would pay to lose power by sending both ways at once."""
        for column in self._sent:
            _check(self._highs.changeColBounds(column, 0, _MOST_SENT))
        solution = self._solve()
        sent = np.array(solution.col_value[-2:])
        if sent.min() < _ROUNDING:
            return solution
        _check(self._highs.changeColBounds(self._sent[sent.argmin()], 0, 0))
        return self._solve()

    def _solve(self) -> highspy.HighsSolution:
        # A warm start now and then ends without an answer; the second try is cold.
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return self._highs.getSolution()
            self._highs.clearSolver()
        raise FetchFailed(f"The demo market did not clear: {self._highs.modelStatusToString(status)}")


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise FetchFailed("HiGHS refused the demo market's model")
