"""The market cleared again on another domain, around a known result. `docs/outlook.md` has the method."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.flowbased.domain import Domain, Floats, balances
from dashboard.flowbased.quadratic import Quadratic
from dashboard.market.borders import LOSS_FACTORS
from dashboard.market.errors import Unavailable
from dashboard.market.zones import ZONES, host_of, is_continental

# MW. From this flow on, the positions at a link's two ends tell its loss in spite of their rounding.
_TELLING_FLOW, _ROUNDING = 50.0, 1.0
_NO_FLOW = 1e-3
_HIGHEST_LOSS = 0.1
# Two roundings of a PTDF to five decimals, and those in its area's mean.
_SAME_FACTOR = 2.1e-5
_NO_PRICE = 1e-6


@dataclass(frozen=True, eq=False)
class Outcome:
    positions: Floats  # per zone
    shadow_prices: Floats  # per row of the domain
    prices: Floats  # per zone. Only differences within a synchronous area mean anything.


@dataclass(frozen=True)
class _Link:
    """Its ends are places among the zones."""

    sending: int
    receiving: int
    loss: float
    is_idle: bool = False  # held at no flow

    def balances(self, size: int) -> list[Floats]:
        sent, received = np.zeros((2, size))
        sent[self.sending], received[self.receiving] = 1 - self.loss, 1
        return [sent, received] if self.is_idle else [sent + received]

    def runs_backwards(self, positions: Floats) -> bool:
        return self.loss > 0 and positions[self.sending] > _NO_FLOW


class Market:
    """A cleared result, with offer curves taken to be straight lines through it."""

    def __init__(self, domain: Domain, positions: Floats, shadow_prices: Floats) -> None:
        self.zones = domain.zones
        self._links = _links(domain.zones, positions)
        balanced = _balanced(domain.zones, positions, self._links)
        self.result = Outcome(balanced, shadow_prices, -shadow_prices @ domain.ptdf)
        # Published figures are rounded, so a row that bound misses the result by up to a megawatt or two.
        # On a row with small PTDFs that would move prices by euros.
        excess = domain.ptdf @ balanced - domain.ram
        touching = (shadow_prices != 0) | (excess > 0)
        self._touching = list(
            zip(_without_slack(domain)[touching], domain.ram[touching], excess[touching], strict=True)
        )

    def on(self, domain: Domain) -> "Auction":
        """A row that touched the result, and is unchanged in `domain`, is put exactly on it."""
        if domain.zones != self.zones:
            odd = ", ".join(sorted(set(domain.zones) ^ set(self.zones))) or "their order"
            raise Unavailable(f"the domain and the reference result differ in their zones: {odd}")
        factors, limits = _without_slack(domain), domain.ram.copy()
        for own_factors, ram, excess in self._touching:
            for row in np.flatnonzero(domain.ram == ram):
                if np.abs(factors[row] - own_factors).max() <= _SAME_FACTOR:
                    limits[row] = ram + excess + (factors[row] - own_factors) @ self.result.positions
        return Auction(domain, limits, self.result, self._links)


@dataclass(frozen=True, eq=False)
class Auction:
    """A `Market` on one domain, to be cleared under one assumption after another."""

    domain: Domain
    limits: Floats
    reference: Outcome
    links: tuple[_Link, ...]

    def clear(self, slopes: Floats, moved: Floats | None = None) -> Outcome:
        """Per zone: the MW of net export that answer 1 EUR/MWh, and the MW by which its curve has moved.

        Raises `EmptyDomain` or `SolverFailed`.
        """
        centre = self.reference.positions if moved is None else self.reference.positions + moved
        links = self.links
        # Power is lost in the direction of flow. A link that turns is tried the other way; one that then
        # turns back is best left idle. So this ends after at most two rounds a link.
        while True:
            outcome = self._cleared(slopes, centre, links)
            turned = tuple(
                _turned(link, first) if link.runs_backwards(outcome.positions) else link
                for link, first in zip(links, self.links, strict=True)
            )
            if turned == links:
                return outcome
            links = turned

    def _cleared(self, slopes: Floats, centre: Floats, links: tuple[_Link, ...]) -> Outcome:
        equalities = [
            *_areas(self.domain.zones),
            *(row for link in links for row in link.balances(len(centre))),
        ]
        rows = np.vstack([*equalities, self.domain.ptdf])
        limits = np.concatenate([np.zeros(len(equalities)), self.limits]) - rows @ centre
        optimum = Quadratic(self.reference.prices, slopes, rows, limits, len(equalities)).solve()
        duals = optimum.duals[len(equalities) :]
        shadow_prices = np.where(duals > _NO_PRICE, duals, 0)
        return Outcome(centre + optimum.point, shadow_prices, -shadow_prices @ self.domain.ptdf)


def _turned(link: _Link, first: _Link) -> _Link:
    return _Link(link.receiving, link.sending, link.loss, is_idle=link != first)


@lru_cache(maxsize=16)
def _areas(zones: tuple[str, ...]) -> Floats:
    """The balances of the synchronous areas, which come before those of the links."""
    return balances(zones)[: len({is_continental(zone) for zone in zones})]


def _without_slack(domain: Domain) -> Floats:
    """PTDFs against each area's mean, which are the same wherever the slack lies."""
    areas = _areas(domain.zones)
    return domain.ptdf - (domain.ptdf @ areas.T / areas.sum(axis=1)) @ areas


def _links(zones: tuple[str, ...], positions: Floats) -> tuple[_Link, ...]:
    """Those with both ends among the zones, in the direction of their flow."""
    links = []
    for near, name in enumerate(zones):
        if name in ZONES and (opposite := ZONES[name].opposite) in zones[near:]:
            sending, receiving = sorted((near, zones.index(opposite)), key=lambda end: positions[end])
            loss = _loss(name, sent=-positions[sending], received=positions[receiving])
            links.append(_Link(sending, receiving, loss))
    return tuple(links)


def _loss(end: str, sent: float, received: float) -> float:
    """The handbook's factor, unless the result shows another: they have changed over the years."""
    published = LOSS_FACTORS.get(ZONES[end].title, 0.0)
    if sent < _TELLING_FLOW or abs(sent * (1 - published) - received) <= _ROUNDING:
        return published
    return min(max(1 - received / sent, 0.0), _HIGHEST_LOSS)


def _balanced(zones: tuple[str, ...], positions: Floats, links: tuple[_Link, ...]) -> Floats:
    """The positions with their rounding taken up by the real zones, so that every balance holds exactly."""
    point = np.array(positions, float)
    for link in links:
        point[link.sending] = min(point[link.sending], 0)
        point[link.receiving] = -point[link.sending] * (1 - link.loss)
    shares = _areas(zones) * np.array([zone == host_of(zone) for zone in zones])
    return point - (_areas(zones) @ point / np.maximum(shares.sum(axis=1), 1)) @ shares
