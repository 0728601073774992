"""A primal simplex that pivots many objectives at once over the same rows, `rows @ x <= limits`."""

from dataclasses import dataclass

import numpy as np

from dashboard.flowbased.domain import Flags, Floats, Indices

# Stands in a basis for an axis that no row has replaced yet, so a walk need not start at a vertex.
FREE = -1
_MOST_PIVOTS = 400
_LEAST_SLOPE = 1e-11
_LEAST_RATE = 1e-10
_LEAST_SLACK = 1e-11


@dataclass
class Vertices:
    """A stack of vertices. Along `edges[k, j]` the row `basis[k, j]` gains 1 and the others stay tight."""

    points: Floats
    basis: Indices
    edges: Floats

    @staticmethod
    def room(count: int, size: int) -> "Vertices":
        return Vertices(
            np.empty((count, size)), np.empty((count, size), np.intp), np.empty((count, size, size))
        )

    @staticmethod
    def at(point: Floats) -> "Vertices":
        return Vertices(point[None], np.full((1, len(point)), FREE), np.eye(len(point))[None])

    def __getitem__(self, which: Indices | Flags | slice) -> "Vertices":
        return Vertices(self.points[which], self.basis[which], self.edges[which])

    def __setitem__(self, which: Indices | slice, other: "Vertices") -> None:
        self.points[which], self.basis[which], self.edges[which] = other.points, other.basis, other.edges

    def multipliers(self, objectives: Floats) -> Floats:
        """Each objective as a combination of its basis rows."""
        return np.matvec(self.edges, objectives)


class Walls:
    """The rows that a walk must mind."""

    def __init__(self, rows: Floats, limits: Floats, numbers: Indices) -> None:
        self.numbers = numbers
        self.rows = rows[numbers]
        self._normals = np.ascontiguousarray(self.rows.T)
        self._limits = limits[numbers]

    def first_hit(
        self, points: Floats, headings: Floats, but: Indices | None = None
    ) -> tuple[Indices, Floats]:
        """The first wall that each ray meets, other than its `but`, and how far off; infinity if none."""
        slack = points @ self._normals
        np.subtract(self._limits, slack, out=slack)
        np.maximum(slack, _LEAST_SLACK, out=slack)
        urgency = headings @ self._normals
        urgency -= _LEAST_RATE
        urgency /= slack
        each = np.arange(len(points))
        if but is not None:
            urgency[each, but] = -1
        wall = urgency.argmax(axis=1)
        urgent, room = urgency[each, wall], slack[each, wall]
        return wall, np.where(urgent > 0, room / (np.abs(urgent) * room + _LEAST_RATE), np.inf)


def climb(stack: Vertices, objectives: Floats, walls: Walls, stragglers: int = 0) -> Indices:
    """Move each vertex uphill until no edge gains or one never ends, or only `stragglers` still move.

    The stack is reordered, and the result says which objective each place now holds. Nothing here is
    trusted: the caller certifies where the walks stop.
    """
    count, size = objectives.shape
    owners, here, goals = np.arange(count), stack, objectives
    # NumPy hands a stack of products to BLAS only if their inner size exceeds one: pad with zeros.
    scratch = np.zeros((count, size, 2)), np.zeros((count, 2, size)), np.empty((count, size, size))
    for _ in range(_MOST_PIVOTS):
        leaving, slope = _steepest_edge(here, goals)
        edge = here.edges[np.arange(count), leaving]
        heading = edge * (np.sign(slope) / np.sqrt(np.vecdot(edge, edge)))[:, None]
        wall, distance = walls.first_hit(here.points, heading)
        moving = (np.abs(slope) > _LEAST_SLOPE) & (distance < np.inf)
        count = int(np.count_nonzero(moving))
        if count <= stragglers:
            break
        if count < len(moving):
            order = _to_front(moving, here, owners)
            here, goals = stack[:count], goals[order]
            leaving, edge, heading = leaving[order], edge[order], heading[order]
            wall, distance = wall[order], distance[order]
        here.points += heading * distance[:, None]
        _pivot(here, leaving, edge, walls.rows[wall], *(part[:count] for part in scratch))
        here.basis[np.arange(count), leaving] = walls.numbers[wall]
    return owners


def _steepest_edge(here: Vertices, goals: Floats) -> tuple[Indices, Floats]:
    """Which basis row to leave, and the signed slope along its edge; none gains at the top."""
    slopes = here.multipliers(goals) / np.sqrt(np.vecdot(here.edges, here.edges))
    gains = np.where(here.basis == FREE, np.abs(slopes), -slopes)
    each, leaving = np.arange(len(goals)), gains.argmax(axis=1)
    return leaving, np.where(gains[each, leaving] > 0, slopes[each, leaving], 0.0)


def _pivot(here: Vertices, leaving: Indices, edge: Floats, entering: Floats, *scratch: Floats) -> None:
    """Swap one row of each basis, by a rank-one update of its inverse."""
    left, right, product = scratch
    each = np.arange(len(leaving))
    left[:, :, 0] = rates = np.matvec(here.edges, entering)
    right[:, 0] = edge / rates[each, leaving, None]
    here.edges -= np.matmul(left, right, out=product)
    here.edges[each, leaving] = right[:, 0]


def _to_front(moving: Flags, here: Vertices, owners: Indices) -> Indices:
    """Swap those that have stopped with movers from the tail: far less to copy than closing ranks."""
    order = np.arange(np.count_nonzero(moving))
    gaps, tail = (~moving[: len(order)]).nonzero()[0], len(order) + moving[len(order) :].nonzero()[0]
    places, swapped = np.concatenate([gaps, tail]), np.concatenate([tail, gaps])
    here[places], owners[places] = here[swapped], owners[swapped]
    order[gaps] = tail
    return order
