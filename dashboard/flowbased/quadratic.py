"""A small, strictly convex quadratic programme. No answer is used before it is shown to be the optimum."""

from dataclasses import dataclass

import daqp
import highspy
import numpy as np

from dashboard.flowbased.domain import EmptyDomain, Floats
from dashboard.flowbased.highs import SolverFailed

# What an answer may miss its optimality conditions by: far below the last published digit.
_MEGAWATTS, _EUROS = 1e-3, 1e-4
_EQUALITY = 5  # in DAQP's `sense`
_ITERATIONS = 5000


@dataclass(frozen=True)
class Optimum:
    point: Floats
    duals: Floats  # per row: what one unit more of its limit would save


@dataclass(frozen=True, eq=False)
class Quadratic:
    """Minimise `cost @ x + Σ x² / (2 × slopes)` where `rows @ x <= limits`.

    The first `equalities` rows hold exactly.
    """

    cost: Floats
    slopes: Floats
    rows: Floats
    limits: Floats
    equalities: int

    def solve(self) -> Optimum:
        """Raises `EmptyDomain`, or `SolverFailed` if neither solver's answer stands the check."""
        if self.is_optimal(first := self.by_daqp()):
            return first
        if self.is_optimal(second := self.by_highs()):
            return second
        raise SolverFailed("the market could not be cleared again: no solver's answer is the optimum")

    def is_optimal(self, answer: Optimum) -> bool:
        """The Karush-Kuhn-Tucker conditions, which only the optimum meets. NaN meets none."""
        room = self.limits - self.rows @ answer.point
        gradient = self.cost + answer.point / self.slopes + answer.duals @ self.rows
        is_tight = np.abs(room) <= _MEGAWATTS
        spare, prices = room[self.equalities :], answer.duals[self.equalities :]
        return bool(
            (np.abs(gradient) <= _EUROS).all()
            and is_tight[: self.equalities].all()
            and (spare >= -_MEGAWATTS).all()
            and (prices >= -_EUROS).all()
            and (is_tight[self.equalities :] | (prices <= _EUROS)).all()
        )

    def by_daqp(self) -> Optimum:
        sense = np.zeros(len(self.limits), np.intc)
        sense[: self.equalities] = _EQUALITY
        hessian = np.diag(1 / self.slopes)
        # It asks for arrays that it could write to.
        cost, rows, limits = (np.array(part, order="C") for part in (self.cost, self.rows, self.limits))
        point, _, verdict, found = daqp.solve(hessian, cost, rows, limits, self._floors(-1e30), sense)
        return Optimum(np.asarray(point), np.asarray(found["lam"])) if verdict > 0 else self._no_answer()

    def by_highs(self) -> Optimum:
        """Slower, and now and then defeated by a degenerate domain; but its verdict of empty is trusted."""
        count, size = self.rows.shape
        columns, free = np.arange(size), np.full(size, np.inf)
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("qp_iteration_limit", _ITERATIONS)
        highs.setOptionValue("qp_regularization_value", 0.0)
        highs.addVars(size, -free, free)
        highs.changeColsCost(size, columns, self.cost)
        starts, places = np.arange(count) * size, np.tile(columns, count)
        highs.addRows(
            count, self._floors(-np.inf), self.limits, count * size, starts, places, self.rows.ravel()
        )
        highs.passHessian(size, size, highspy.HessianFormat.kTriangular, columns, columns, 1 / self.slopes)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            raise EmptyDomain
        solution = highs.getSolution()
        if not (solution.value_valid and solution.dual_valid):
            return self._no_answer()
        return Optimum(np.array(solution.col_value), -np.array(solution.row_dual))

    def _no_answer(self) -> Optimum:
        return Optimum(np.full(len(self.cost), np.nan), np.full(len(self.limits), np.nan))

    def _floors(self, none: float) -> Floats:
        return np.where(np.arange(len(self.limits)) < self.equalities, self.limits, none)
