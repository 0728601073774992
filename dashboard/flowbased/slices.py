"""The polygon in which a plane cuts a domain."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dashboard.flowbased.domain import Floats, Indices

Shape = Literal["area", "line", "point", "empty", "unbounded"]

_HORIZON = 1e6  # MW; far beyond any exchange
_EASE = 1e-6  # MW; keeps a slice that is only a line or a point from being lost
_THIN = 1e-2  # MW
_BEYOND = -1


@dataclass(frozen=True)
class Slice:
    """Corners run anticlockwise, and `rows[n]` forms the edge from corner n to the next.

    An empty slice has no corners, and its `rows` are a few that cannot be met together. An unbounded
    one has neither.
    """

    shape: Shape
    corners: Floats
    rows: Indices

    @property
    def ends(self) -> Floats:
        return np.roll(self.corners, -1, axis=0)


def cut(loads: Floats, margins: Floats) -> Slice:
    """The points `(x, y)` with `loads @ (x, y) <= margins`."""
    lengths = np.hypot(*loads.T)
    if (hopeless := (lengths == 0) & (margins < -_EASE)).any():
        return Slice("empty", np.empty((0, 2)), np.flatnonzero(hopeless))
    scale = np.where(lengths > 0, lengths, np.inf)
    normals, limits = loads / scale[:, None], margins / scale + _EASE
    corners = _HORIZON * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
    rows = np.full(4, _BEYOND)
    # Clipping by the deepest cut first needs about as many cuts as the polygon has edges.
    while len(limits) and (excess := normals @ corners.T - limits[:, None]).max() > _EASE / 2:
        row = int(excess.max(axis=1).round(7).argmax())
        if (excess[row] > 0).all():
            return Slice("empty", np.empty((0, 2)), _conflict(row, rows, excess[row]))
        corners, rows = _clip(corners, rows, excess[row], row)
    if _BEYOND in rows:
        return Slice("unbounded", np.empty((0, 2)), np.empty(0, np.intp))
    return _tidy(corners, rows)


def _clip(corners: Floats, rows: Indices, excess: Floats, row: int) -> tuple[Floats, Indices]:
    kept: list[tuple[Floats, int]] = []
    for here in range(len(corners)):
        there = (here + 1) % len(corners)
        if excess[here] <= 0:
            kept.append((corners[here], rows[here]))
        if (excess[here] <= 0) != (excess[there] <= 0):
            share = excess[here] / (excess[here] - excess[there])
            crossing = corners[here] + share * (corners[there] - corners[here])
            kept.append((crossing, row if excess[here] <= 0 else rows[here]))
    return np.array([corner for corner, _ in kept]), np.array([edge for _, edge in kept])


def _conflict(row: int, rows: Indices, excess: Floats) -> Indices:
    """A row that the whole polygon breaks, with the two that meet in the corner nearest to it."""
    nearest = excess.argmin()
    return np.setdiff1d([row, rows[nearest - 1], rows[nearest]], [_BEYOND])


def _tidy(corners: Floats, rows: Indices) -> Slice:
    """Name the shape, and drop the edges of rows that only graze a corner of an area."""
    ends = np.roll(corners, -1, axis=0)
    sides = np.hypot(*(ends - corners).T)
    area = np.sum(corners[:, 0] * ends[:, 1] - corners[:, 1] * ends[:, 0]) / 2
    if sides.max() < _THIN:
        return Slice("point", corners, rows)
    if area < _THIN * sides.sum() / 4:
        return Slice("line", corners, rows)
    return Slice("area", corners[sides >= _THIN], rows[sides >= _THIN])
