"""The polygon of all the values that two flows can take together in a domain."""

from dataclasses import dataclass

import numpy as np

from dashboard.flowbased.domain import Domain, Floats
from dashboard.flowbased.extremes import explained_maxima
from dashboard.flowbased.slices import Shape, cut

_TOLERANCE = 0.01  # MW by which the polygon may exceed the true one
_FIRST_DIRECTIONS = 16
_SAME = 0.01  # MW between points that are one corner


@dataclass(frozen=True)
class Projection:
    """Corners run anticlockwise, and edge n runs from corner n to the next.

    On it `normals[n] @ (x, y)` equals `weights[n] @ ram`, which no point of the domain exceeds.
    """

    shape: Shape
    corners: Floats
    normals: Floats  # of unit length, pointing outwards
    weights: Floats  # edges x the domain's rows


def project(domain: Domain, axes: Floats) -> Projection:
    """`axes` holds the PTDFs of the two flows. Raises `EmptyDomain` or `UnboundedDomain`.

    Points of the domain are joined by chords, and each chord is pushed outwards as far as the domain
    allows. If it moves, that finds a new point; if not, it is an edge, and the multipliers say whose.
    """
    angles = np.linspace(0, 2 * np.pi, _FIRST_DIRECTIONS, endpoint=False)
    compass = np.column_stack([np.cos(angles), np.sin(angles)])
    first = explained_maxima(domain, compass @ axes)
    starts = first.points @ axes.T
    ends = np.roll(starts, -1, axis=0)
    normals, reaches, weights = [], [], []
    while (apart := np.hypot(*(ends - starts).T) > _SAME).any():
        starts, ends = starts[apart], ends[apart]
        along = ends - starts
        outwards = along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
        found = explained_maxima(domain, outwards @ axes)
        moved = found.values - np.vecdot(outwards, starts) > _TOLERANCE
        normals.append(outwards[~moved])
        reaches.append(found.values[~moved])
        weights.append(found.weights[~moved])
        further = found.points[moved] @ axes.T
        starts, ends = np.vstack([starts[moved], further]), np.vstack([further, ends[moved]])
    # The compass closes the ends of a mere line, and elsewhere does little but graze corners.
    directions = np.vstack([*normals, compass])
    polygon = cut(directions, np.concatenate([*reaches, first.values]))
    edge_weights = np.vstack([*weights, first.weights])[polygon.rows]
    return Projection(polygon.shape, polygon.corners, directions[polygon.rows], edge_weights)
