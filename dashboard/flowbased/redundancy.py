"""Which rows shape a domain, and which matter enough to be in it."""

import numpy as np

from dashboard.flowbased.domain import Domain, Flags, Floats, Indices
from dashboard.flowbased.highs import Programme
from dashboard.flowbased.polytope import FEASIBLE, Polytope, polytope_of
from dashboard.flowbased.simplex import Walls

SIGNIFICANCE_THRESHOLD = 0.05
_MATTERS = 1e-3  # MW that the domain must grow by without a row, for the row to count
_PROBE = 1.0  # MW; no need to look further beyond a row than this


def non_redundant(domain: Domain) -> Flags:
    """A set of rows that gives the same domain, and from which none can be dropped.

    Of rows that stand in for each other the first is kept. Raises `EmptyDomain`.
    """
    polytope = polytope_of(domain)
    touching = _touching(polytope)
    needed = _passable(polytope, touching)
    if not needed.all():
        _settle(polytope.rows[touching], polytope.limits[touching], needed)
    flags = np.zeros(len(domain.ram), bool)
    flags[polytope.origins[touching[needed]]] = True
    return flags


def significant(ptdf: Floats, threshold: float = SIGNIFICANCE_THRESHOLD) -> Flags:
    """Whether a row's largest and smallest PTDF lie at least the threshold apart."""
    return np.ptp(ptdf, axis=1) >= threshold - 1e-12


def _touching(polytope: Polytope) -> Indices:
    """The rows that reach their limit somewhere; all the others can be dropped together."""
    reach = polytope.maximise(polytope.rows @ polytope.axes.T).values
    return np.flatnonzero(reach > polytope.limits - _MATTERS)


def _passable(polytope: Polytope, touching: Indices) -> Flags:
    """Rows that are surely needed: an edge, followed on past the row, ends where no other row objects."""
    if not len(touching):
        return np.zeros(0, bool)
    rows, limits, each = polytope.rows[touching], polytope.limits[touching], np.arange(len(touching))
    corners = polytope.best_vertices(rows)
    outwards = corners.edges[each, (corners.basis == touching[:, None]).argmax(axis=1)]
    _, room = Walls(rows, limits, each).first_hit(corners.points, outwards, but=each)
    excess = (corners.points + outwards * np.minimum(room, _PROBE)[:, None]) @ rows.T - limits
    own = excess.diagonal().copy()
    np.fill_diagonal(excess, 0)
    return (own > _MATTERS) & (excess.max(axis=1) <= FEASIBLE)


def _settle(rows: Floats, limits: Floats, needed: Flags) -> None:
    """Decide the doubtful rows one at a time, since dropping one can make another needed."""
    programme = Programme(rows, limits)
    for row in np.flatnonzero(~needed)[::-1]:
        programme.set_limit(row, limits[row] + _PROBE)
        point = programme.maximise(rows[row])
        needed[row] = point is None or point @ rows[row] > limits[row] + _MATTERS
        programme.set_limit(row, limits[row] if needed[row] else np.inf)
