"""The estimate: a day's MTUs cleared again around the reference's result."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.analysis.outlook.cleared import Cleared, Keys, Priced
from dashboard.analysis.reclearing import slopes
from dashboard.flowbased.domain import EmptyDomain, Floats
from dashboard.flowbased.highs import SolverFailed
from dashboard.flowbased.reclearing import Auction
from dashboard.market.calendar import Mtu

# MTUs that are left out, by why.
Reasons = dict[str, list[Mtu]]


@dataclass(frozen=True)
class Assumptions:
    k: float  # MW by which a real zone's net export answers 1 EUR/MWh
    shift: float  # the share of the change in reference net positions by which offer curves move
    abroad: float  # how many times `k` the market behind a link out of the region answers


@dataclass(frozen=True, eq=False)
class Sale:
    mtu: Mtu
    auction: Auction
    keys: Keys  # of its domain's rows
    change: Floats | None  # in JAO's reference net positions of the real zones, if both days have them


@dataclass(frozen=True, eq=False)
class Auctions:
    """All that an estimate needs, which is small enough to keep."""

    zones: tuple[str, ...]
    sales: Sequence[Sale]
    hours: float  # of one MTU
    unchanged: Cleared  # the reference's result at these times

    def estimate(self, assumed: Assumptions) -> tuple[Cleared, Reasons]:
        answers, cleared, failed = slopes(self.zones, assumed.k, assumed.abroad), {}, defaultdict(list)
        for sale in self.sales:
            try:
                outcome = sale.auction.clear(
                    answers, None if sale.change is None else assumed.shift * sale.change
                )
            except (EmptyDomain, SolverFailed) as why:
                failed[str(why)].append(sale.mtu)
            else:
                domain = sale.auction.domain
                cleared[sale.mtu.start] = Priced(sale.keys, domain.ptdf, domain.ram, outcome.shadow_prices)
        return Cleared.of(self.zones, cleared), failed
