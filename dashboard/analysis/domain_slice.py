"""A domain seen along two exchanges, with every other net position held still."""

from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
import pandas as pd

from dashboard.analysis.border_room import counts
from dashboard.analysis.rounding import MEGAWATT, flow_error
from dashboard.analysis.scenario import Constraints
from dashboard.flowbased.domain import Domain, Floats
from dashboard.flowbased.extremes import link_flow
from dashboard.flowbased.slices import Shape, cut
from dashboard.market.borders import BORDERS, Border
from dashboard.market.zones import REAL_ZONES, host_of, is_continental

_NORDIC = [zone for zone in REAL_ZONES if not is_continental(zone)]
# The borders, and trade through the AC grid between any other two zones.
EXCHANGES = BORDERS | {
    far.name: far for ends in permutations(_NORDIC, 2) if (far := Border(*ends)).name not in BORDERS
}


def are_parallel(one: Border, other: Border) -> bool:
    return one.exchange.keys() == other.exchange.keys()


def neighbours_of(exchange: Border) -> list[Border]:
    """The borders that carry an exchange onwards or feed it; AC ones and those within a country first."""
    start, end = exchange.ends

    def rank(border: Border) -> tuple[bool, ...]:
        return border.is_ac, border.ends[0] == end, border.origin[:2] == border.destination[:2]

    joining = (border for border in BORDERS.values() if border.ends[0] == end or border.ends[1] == start)
    return sorted(
        (border for border in joining if not are_parallel(border, exchange)), key=rank, reverse=True
    )


@dataclass(frozen=True)
class Plane:
    """Net positions `anchor` + x MW of one exchange + y MW of another. Zones that it omits are at zero."""

    x: Border
    y: Border
    anchor: dict[str, float]

    def axes(self, domain: Domain) -> Floats:
        return domain.vectors([self.x.exchange, self.y.exchange])

    def nearest(self, domain: Domain, positions: dict[str, float]) -> tuple[float, float]:
        """The point of the plane that lies closest to any net positions."""
        point, anchor = domain.vectors([positions, self.anchor])
        x, y = np.linalg.lstsq(self.axes(domain).T, point - anchor)[0]
        return float(x), float(y)

    def flow_on(self, cable: Border) -> float:
        """At the end that sends, since a link may lose power on the way."""
        sent, sent_back = (
            sum(sign * self.anchor.get(zone, 0) for zone, sign in link_flow(way).items())
            for way in (cable, cable.reverse)
        )
        return sent if sent >= sent_back else -sent_back

    def varies(self, cable: Border) -> bool:
        return are_parallel(cable, self.x) or are_parallel(cable, self.y)

    def within(self, cable: Border, capacity: float) -> "Plane":
        """Moved so that a cable which neither axis varies carries no more than `capacity`."""
        flow = self.flow_on(cable)
        if abs(flow) <= capacity:
            return self
        ends = {zone: self.anchor.get(zone, 0) for zone in (cable.sending, cable.receiving) if zone}
        if not self.varies(cable):
            # Both ends shrink by one factor, and the loss with them.
            return self._with({zone: position * capacity / abs(flow) for zone, position in ends.items()})
        # An axis moves both ends alike, so a loss of more than the capacity would leave no room at all.
        if len(ends) == 2 and -sum(ends.values()) > capacity:
            return self._with({zone: flow * cable.exchange[zone] for zone in ends})
        return self

    def _with(self, ends: dict[str, float]) -> "Plane":
        """With other positions at a link's ends, which their hosts make up for."""
        hosts = {
            host_of(zone): self.anchor.get(host_of(zone), 0) + self.anchor.get(zone, 0) - position
            for zone, position in ends.items()
        }
        return replace(self, anchor=self.anchor | hosts | ends)


@dataclass(frozen=True)
class Outline:
    shape: Shape
    corners: Floats
    # A row per edge: the labels of `Constraints`, ram, ptdfX, ptdfY and its ends x0, y0, x1, y1.
    # For an empty slice: rows that cannot be met together, without ends.
    edges: pd.DataFrame


def outline(constraints: Constraints, plane: Plane, threshold: float = 0) -> Outline:
    """Zone-to-zone PTDFs under `threshold`, a share of 1, count as zero."""
    domain = constraints.domain
    exact = domain.ptdf @ plane.axes(domain).T
    loads = np.where(counts(exact, threshold), exact, 0)
    margins = _margins(constraints, domain.vectors([plane.anchor])[0])
    # An overloaded row that only the threshold cuts off from both axes must not empty the slice.
    ignored = counts(exact, threshold=0).any(axis=1) & ~loads.any(axis=1)
    found = cut(loads, np.where(ignored, 0, margins))
    ends = np.hstack([found.corners, found.ends]).round(2) + 0.0 if len(found.corners) else np.nan
    edges = constraints.labels.take(found.rows).reset_index(drop=True)
    edges["ram"] = domain.ram[found.rows]
    edges[["ptdfX", "ptdfY"]] = loads[found.rows].round(5) + 0.0
    edges[["x0", "y0", "x1", "y1"]] = np.broadcast_to(ends, (len(edges), 4))
    return Outline(found.shape, found.corners.round(2) + 0.0, edges)


def _margins(constraints: Constraints, anchor: Floats) -> Floats:
    """What each row has left at the anchor.

    A binding row passes through the market point only to within rounding. Left so, a few of them
    would cut that point off, or the whole slice.
    """
    domain = constraints.domain
    if not anchor.any():
        return domain.ram
    published = domain.ram - constraints.ram_change - domain.ptdf @ anchor
    at_limit = np.abs(published) <= MEGAWATT + flow_error(domain.ptdf, anchor)
    return np.where(at_limit, 0, published) + constraints.ram_change
