"""HiGHS, for what the batched simplex cannot certify: a first point, open directions, hard cases."""

import highspy
import numpy as np

from dashboard.flowbased.domain import EmptyDomain, Floats
from dashboard.market.errors import NordflowError

_Status = highspy.HighsModelStatus
_OPEN = (_Status.kUnbounded, _Status.kUnboundedOrInfeasible)
_DUAL, _PRIMAL = 1, 4


class SolverFailed(NordflowError):
    """HiGHS reached no verdict, warm or cold."""


class Programme:
    """`rows @ x <= limits` with `x` free, solved for one objective after another."""

    def __init__(self, rows: Floats, limits: Floats) -> None:
        count, size = rows.shape
        self._columns = np.arange(size)
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        self._highs.addVars(size, np.full(size, -np.inf), np.full(size, np.inf))
        starts, columns = np.arange(count) * size, np.tile(self._columns, count)
        self._highs.addRows(count, np.full(count, -np.inf), limits, rows.size, starts, columns, rows.ravel())

    def any_point(self) -> Floats:
        status = self._solve(np.zeros(len(self._columns)), _DUAL, (_Status.kOptimal, _Status.kInfeasible))
        if status == _Status.kInfeasible:
            raise EmptyDomain
        return np.array(self._highs.getSolution().col_value)

    def maximise(self, objective: Floats) -> Floats | None:
        """The best point; None if there is no end. The rows must be feasible."""
        if self._solve(objective, _PRIMAL, (_Status.kOptimal, *_OPEN)) in _OPEN:
            return None
        return np.array(self._highs.getSolution().col_value)

    def multipliers(self) -> Floats:
        """Of the last maximum: what it gains by a unit more on each row's limit."""
        return -np.array(self._highs.getSolution().row_dual)

    def set_limit(self, row: int, limit: float) -> None:
        self._highs.changeRowBounds(row, -np.inf, limit)

    def _solve(self, objective: Floats, method: int, verdicts: tuple[object, ...]) -> object:
        self._highs.changeColsCost(len(self._columns), self._columns, -objective)
        # A warm start now and then ends in "unknown".
        for strategy in (method, _DUAL, _PRIMAL):
            self._highs.setOptionValue("simplex_strategy", strategy)
            self._highs.run()
            if (status := self._highs.getModelStatus()) in verdicts:
                return status
            self._highs.clearSolver()
        raise SolverFailed(f"HiGHS could not solve the domain: {self._highs.modelStatusToString(status)}")
