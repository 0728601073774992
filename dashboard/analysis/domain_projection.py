"""A domain seen along two borders' flows, with every net position free."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analysis.border_limits import meter_of, weighted_rows
from dashboard.analysis.domain_slice import Outline
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.scenario import Constraints
from dashboard.flowbased.domain import EmptyDomain, Floats, Indices, UnboundedDomain
from dashboard.flowbased.projection import Projection, project
from dashboard.flowbased.slices import Shape
from dashboard.market.borders import Border


@dataclass(frozen=True)
class Axes:
    """The two flows are `ptdf @ net positions + f0`."""

    ptdf: Floats
    f0: Floats

    @staticmethod
    def of(published: PublishedDomain, x: Border, y: Border) -> "Axes":
        meters = meter_of(published, x), meter_of(published, y)
        return Axes(np.array([meter.ptdf for meter in meters]), np.array([meter.f0 for meter in meters]))


def projected(constraints: Constraints, axes: Axes) -> Outline:
    """Its `edges` have a row for each constraint behind each straight `segment`, the heaviest first.

    Beside the columns of `weighted_rows` are the segment's ends x0, y0, x1, y1 and its outward normalX
    and normalY. Segments in a row with the same heaviest constraint have one `number`, from 1.
    """
    try:
        found = project(constraints.domain, axes.ptdf)
    except EmptyDomain:
        found = _nothing("empty", constraints)
    except UnboundedDomain:
        found = _nothing("unbounded", constraints)
    starts = found.corners + axes.f0
    ends = np.roll(starts, -1, axis=0)
    kept = np.flatnonzero((np.hypot(*(ends - starts).T) >= MEGAWATT) & found.weights.any(axis=1))
    kept, numbers = _numbered(kept, found)
    segments = pd.DataFrame(
        np.hstack([starts[kept].round(2), ends[kept].round(2), found.normals[kept]]) + 0.0,
        columns=["x0", "y0", "x1", "y1", "normalX", "normalY"],
    ).assign(number=numbers, segment=np.arange(len(kept)) + 1)
    rows = weighted_rows(constraints.labels, constraints.domain.ram, found.weights[kept])
    edges = rows.join(segments, on="maximum")
    return Outline(found.shape, starts.round(2) + 0.0, edges)


def _nothing(shape: Shape, constraints: Constraints) -> Projection:
    no_points = np.empty((0, 2))
    return Projection(shape, no_points, no_points, np.empty((0, len(constraints.labels))))


def _numbered(segments: Indices, found: Projection) -> tuple[Indices, Indices]:
    """Anticlockwise from the edge that faces right, so that numbers stay from one MTU to the next."""
    if not len(segments):
        return segments, segments
    heaviest = found.weights[segments].argmax(axis=1)
    begins = heaviest != np.roll(heaviest, 1)
    rightmost = found.normals[segments, 0].argmax()
    before = np.roll(np.arange(len(segments)), -rightmost - 1)[::-1]
    first = before[begins[before].argmax()]
    return np.roll(segments, -first), np.roll(begins, -first).cumsum().clip(min=1)
