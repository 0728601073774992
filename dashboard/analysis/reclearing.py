"""One MTU's published result, cleared again on a changed domain. What comes out is an estimate."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.spreads import PRICED_ZONES, priced_zone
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

    def by_zone(self, hub: str = "SE3") -> pd.DataFrame:
        """zone, netPositionBefore, netPosition, relativePriceBefore and relativePrice.

        Only `PRICED_ZONES` have a price, which is against that of `hub`.
        """
        hub = priced_zone(hub, "hub")
        if hub not in self.zones:
            raise Unavailable(f"the domain has no PTDFs for {hub}")
        is_priced, own = np.isin(self.zones, PRICED_ZONES), self.zones.index(hub)
        before, after = (
            np.where(is_priced, o.prices - o.prices[own], np.nan) for o in (self.before, self.after)
        )
        return pd.DataFrame(
            {
                "zone": self.zones,
                "netPositionBefore": self.before.positions,
                "netPosition": self.after.positions,
                "relativePriceBefore": before,
                "relativePrice": after,
            }
        )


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
