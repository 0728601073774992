"""What a scenario would do to one MTU's trade and spreads. It is an estimate: the bids are not published."""

from contextlib import suppress
from dataclasses import dataclass
from math import isnan, nan

import numpy as np
import pandas as pd

from dashboard.analysis.border_limits import Meter, meter_of
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.reclearing import Reclearing, clear_again
from dashboard.analysis.scenario import Constraints, Scenario
from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.flowbased.domain import Domain
from dashboard.flowbased.reclearing import Outcome
from dashboard.market.borders import DISTINCT_PAIRS, Border
from dashboard.market.errors import Unavailable
from dashboard.market.zones import ZONES


@dataclass(frozen=True)
class Estimate:
    export_change: float  # MW, in the sum of the net exports of all that export, neighbours abroad included
    # A row per border, the way in which it flowed: flow and spread, each also as estimated and as a change.
    borders: pd.DataFrame


def estimated(result: PublishedDomain, scenario: Scenario, k: float) -> Estimate:
    """`result` is from the shadow-price table. Raises as `clear_again` does."""
    constraints = Constraints.of(result)
    if {*scenario.ram_changes, *scenario.dropped} - constraints.names.keys():
        raise Unavailable("the market result lacks a CNEC that the scenario changes")
    return _compared(result, clear_again(result, constraints.under(scenario).domain, k))


def estimated_ahead(
    reference: PublishedDomain, published: PublishedDomain, changed: Domain, k: float
) -> Estimate:
    """For a domain without an auction yet: it is cleared around another result, as published and changed."""
    before, after = (clear_again(reference, domain, k).after for domain in (published.domain, changed))
    return _compared(published, Reclearing(published.zones, before, after))


def _compared(published: PublishedDomain, again: Reclearing) -> Estimate:
    table = pd.DataFrame(
        [_border(published, again, pair) for pair in DISTINCT_PAIRS if pair in published.borders],
        columns=["border", "flow", "estimatedFlowChange", "spread", "estimatedSpreadChange"],
    )
    table["estimatedFlow"] = table["flow"] + table["estimatedFlowChange"]
    table["estimatedSpread"] = table["spread"] + table["estimatedSpreadChange"]
    figures = table.columns.drop("border")
    table[figures] = table[figures].astype(float).round(2) + 0.0
    change = _exports(again.zones, again.after) - _exports(again.zones, again.before)
    return Estimate(round(change, 2) + 0.0, table)


def _border(published: PublishedDomain, again: Reclearing, pair: Border) -> tuple[object, ...]:
    way, flow, flow_change = pair, nan, nan
    with suppress(Unavailable):  # without a border CNEC it may still have a spread
        way = pair.reverse if _flow(meter_of(published, pair), again) < 0 else pair
        meter = meter_of(published, way)
        flow = _flow(meter, again)
        flow_change = float(meter.ptdf @ (again.after.positions - again.before.positions))
    before, after = (_spread(again.zones, outcome, way) for outcome in (again.before, again.after))
    return way.name, flow, flow_change, before, after - before


def _flow(meter: Meter, again: Reclearing) -> float:
    """Before the scenario, and as published if it is."""
    return float(meter.ptdf @ again.before.positions + meter.f0) if isnan(meter.cleared) else meter.cleared


def _spread(zones: tuple[str, ...], outcome: Outcome, way: Border) -> float:
    if not set(way.ends) <= set(PRICED_ZONES):
        return nan
    start, end = (outcome.prices[zones.index(zone)] for zone in way.ends)
    return float(end - start)


def _exports(zones: tuple[str, ...], outcome: Outcome) -> float:
    """A link inside the region only passes power on."""
    counted = [not (zone in ZONES and ZONES[zone].opposite) for zone in zones]
    return float(np.clip(outcome.positions[counted], 0, None).sum())
