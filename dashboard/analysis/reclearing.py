"""One MTU's published result, cleared again on a changed domain. What comes out is an estimate."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.flowbased.domain import Domain, Floats
from dashboard.flowbased.reclearing import Market, Outcome
from dashboard.market.errors import Unavailable
from dashboard.market.zones import ZONES, host_of

# MW by which a real zone's net export answers 1 EUR/MWh, where no archive says better.
DEFAULT_K = 50.0
K_RANGE = (1.0, 10_000.0)
# Times `k`, for the market behind a link out of the region.
DEFAULT_ABROAD = 0.5
# Nobody bids at the ends of a link inside the region, so its flow is all but free to follow prices.
_INNER_LINK = 100


@dataclass(frozen=True, eq=False)
class Reclearing:
    zones: tuple[str, ...]
    before: Outcome  # as published. Its shadow prices are those of the published domain's rows
    after: Outcome  # estimated. Its shadow prices are those of the changed domain's rows


def clear_again(published: PublishedDomain, changed: Domain, k: float = DEFAULT_K) -> Reclearing:
    """Raises `Unavailable` if the rows hold no whole result, and `EmptyDomain` or `SolverFailed`."""
    if published.market_point is None:
        raise Unavailable("the market result does not give every zone's net position")
    prices = np.nan_to_num(published.numbers("shadowPrice"))
    if prices[~published.limiting].any():
        raise Unavailable("a binding row of the market result lacks its RAM or a PTDF, or is not in force")
    market = Market(published.domain, published.market_point, prices[published.limiting])
    return Reclearing(published.zones, market.result, market.on(changed).clear(slopes(changed.zones, k)))


@lru_cache(maxsize=256)
def slopes(zones: tuple[str, ...], k: float, abroad: float = DEFAULT_ABROAD) -> Floats:
    """Per zone, the MW by which its net export answers 1 EUR/MWh."""

    def times(zone: str) -> float:
        if zone == host_of(zone):
            return 1
        return _INNER_LINK if zone in ZONES and ZONES[zone].opposite else abroad

    return k * np.array([times(zone) for zone in zones], float)
