"""What a scenario would do to one MTU's trade and spreads. It is an estimate: the bids are not published."""

from contextlib import suppress
from dataclasses import dataclass
from math import nan

import numpy as np
import pandas as pd

from dashboard.analysis.border_limits import meter_of
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.reclearing import Reclearing, clear_again
from dashboard.analysis.scenario import Constraints, Scenario
from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.flowbased.reclearing import Outcome
from dashboard.market.borders import DISTINCT_PAIRS, Border
from dashboard.market.errors import Unavailable
from dashboard.market.zones import ZONES


@dataclass(frozen=True)
class Estimate:
    trade_change: float  # MW, in the sum of the net exports of all that export, neighbours abroad included
    # A row per border, the way in which it flowed: flow and spread, each also as estimated and as a change.
    borders: pd.DataFrame


def estimated(result: PublishedDomain, scenario: Scenario, k: float) -> Estimate:
    """`result` is from the shadow-price table. Raises as `clear_again` does."""
    constraints = Constraints.of(result)
    if {*scenario.ram_changes, *scenario.dropped} - constraints.names.keys():
        raise Unavailable("the market result lacks a CNEC that the scenario changes")
    again = clear_again(result, constraints.under(scenario).domain, k)
    table = pd.DataFrame(
        [_border(result, again, pair) for pair in DISTINCT_PAIRS if pair in result.borders],
        columns=["border", "flow", "estimatedFlowChange", "spread", "estimatedSpreadChange"],
    )
    table["estimatedFlow"] = table["flow"] + table["estimatedFlowChange"]
    table["estimatedSpread"] = table["spread"] + table["estimatedSpreadChange"]
    figures = table.columns.drop("border")
    table[figures] = table[figures].astype(float).round(2) + 0.0
    change = _trade(again.zones, again.after) - _trade(again.zones, again.before)
    return Estimate(round(change, 2) + 0.0, table)


def _border(result: PublishedDomain, again: Reclearing, pair: Border) -> tuple[object, ...]:
    way, flow, flow_change = pair, nan, nan
    with suppress(Unavailable):  # without a border CNEC it may still have a spread
        way = pair.reverse if meter_of(result, pair).cleared < 0 else pair
        meter = meter_of(result, way)
        flow, flow_change = meter.cleared, meter.ptdf @ (again.after.positions - again.before.positions)
    before, after = (_spread(again.zones, outcome, way) for outcome in (again.before, again.after))
    return way.name, flow, flow_change, before, after - before


def _spread(zones: tuple[str, ...], outcome: Outcome, way: Border) -> float:
    if not set(way.ends) <= set(PRICED_ZONES):
        return nan
    start, end = (outcome.prices[zones.index(zone)] for zone in way.ends)
    return float(end - start)


def _trade(zones: tuple[str, ...], outcome: Outcome) -> float:
    """A link inside the region only passes power on."""
    trading = [not (zone in ZONES and ZONES[zone].opposite) for zone in zones]
    return float(np.clip(outcome.positions[trading], 0, None).sum())
