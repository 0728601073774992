"""One hour of the demo market, solved: its domain, the domain's extremes and each MTU's auction."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from dashboard.flowbased.domain import Domain
from dashboard.flowbased.extremes import flow_range, max_exchanges
from dashboard.flowbased.redundancy import non_redundant
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.zones import ZONES
from dashboard.sources.demo.backup import Backup, backups, hour_of
from dashboard.sources.demo.capacity import Figures, calculate
from dashboard.sources.demo.chance import Stage
from dashboard.sources.demo.conditions import Conditions, conditions
from dashboard.sources.demo.constraints import CONSTRAINTS, IS_CNEC, IS_LINK_LIMIT
from dashboard.sources.demo.coupling import LOSSY, Auction, Clearing

# The domain knows no losses, so they can take the market a little beyond it. So the auction also minds the
# redundant rows that come this near, in MW, eased by less than rounding shows so that an edge binds first.
_NEAR, _EASED = 60, 0.25


@dataclass(frozen=True)
class MarketHour:
    figures: Figures  # per row of the domain, which the hour's MTUs share
    forecast: Conditions
    reference: np.ndarray
    max_exchanges: np.ndarray  # per border
    clearings: dict[datetime, Clearing]  # by MTU start; with a shadow price for every row


def solve_hour(hour: datetime, stage: Stage, lossless: bool = False) -> MarketHour:
    """Everything follows from the rounded figures, so that what is published can be recomputed."""
    day, is_final = calendar.day_of(hour), stage is Stage.FINAL
    own = calculate(hour, stage)
    backup = next((backup for backup in backups(day) if is_final and backup.mtu.start == hour), None)
    figures = _stand_in(backup) if backup else own.figures
    ptdf, ram = figures["ptdf"], figures["ram"]
    limits = (IS_CNEC | IS_LINK_LIMIT)[figures["constraint"]] & figures["significant"]
    # One `Domain` for all questions, since they share the vertices that each finds.
    domain = Domain(tuple(ZONES), ptdf[limits], ram[limits])
    low, high = flow_range(domain, ptdf, figures["fall"])
    edges = np.zeros(len(ram), bool)
    edges[limits] = non_redundant(domain)
    minded = limits & (high - figures["fall"] > ram - _NEAR)
    loss_factor = 0.0 if lossless else LOSSY.loss_factor
    return MarketHour(
        figures | {"nonRedundant": edges, "minFlow": low.round(), "maxFlow": high.round()},
        own.forecast,
        own.reference,
        max_exchanges(domain, list(BORDERS.values())).round(),
        _clear(hour, ptdf, np.where(edges, ram, ram + _EASED), minded, loss_factor) if is_final else {},
    )


def _clear(
    hour: datetime, ptdf: np.ndarray, ram: np.ndarray, minded: np.ndarray, loss_factor: float
) -> dict[datetime, Clearing]:
    auction = Auction(ptdf[minded], ram[minded], loss_factor)
    length = calendar.mtu_length(calendar.day_of(hour))
    clearings = {}
    for start in (hour + n * length for n in range(calendar.HOUR // length)):
        clearing = auction.clear(conditions(start + length / 2, Stage.AUCTION))
        shadow_prices = np.zeros(len(ram))
        shadow_prices[minded] = clearing.shadow_prices
        clearings[start] = replace(clearing, shadow_prices=shadow_prices)
    return clearings


def _stand_in(backup: Backup) -> Figures:
    """The reference's rows; or, when spanning, those of both references in turn."""
    parts = [calculate(hour_of(mtu), Stage.FINAL).figures for mtu in backup.references]
    if not backup.is_spanning:
        return parts[0]
    for part, mtu in zip(parts, backup.references, strict=True):
        number = calendar.mtus(mtu.day).index(mtu)
        part["suffix"] = np.array(
            [backup.suffix.format(number, CONSTRAINTS[n].mrid) for n in part["constraint"]], object
        )
    order = np.argsort(np.concatenate([part["constraint"] for part in parts]), kind="stable")
    return {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
