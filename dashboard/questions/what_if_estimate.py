"""The lesson of a what-if, in words and as a table: the trade lost or gained, and the move in spreads."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.scenario import Scenario
from dashboard.analysis.scenario_estimate import Estimate
from dashboard.analysis.spreads import ACCURACY, PRICED_ZONES
from dashboard.flowbased.domain import Floats
from dashboard.market.borders import BORDERS, Border
from dashboard.market.columns import Column, megawatts
from dashboard.market.numbers import mw, price, written
from dashboard.market.places import place_label
from dashboard.questions.question import Finding

_SPREAD = "The second zone's price less the first's"
_COLUMNS = (
    Column("border", "Border", help="The way in which it flowed in the auction"),
    megawatts("flow", "Flow", "As it cleared"),
    megawatts("estimatedFlow", "Est. new flow", "An estimate for the scenario"),
    megawatts("estimatedFlowChange", "Est. change", "An estimate of the change in flow"),
    Column("spread", "Spread", "price", "EUR/MWh", f"{_SPREAD}, as it cleared"),
    Column(
        "estimatedSpread", "Est. new spread", "price", "EUR/MWh", f"{_SPREAD}; an estimate for the scenario"
    ),
    Column(
        "estimatedSpreadChange", "Est. change", "price", "EUR/MWh", "An estimate of the move in the spread"
    ),
)
_AHEAD = tuple(
    replace(column, title=f"Est. {column.name}", help="An estimate for the domain as published")
    if column.name in ("flow", "spread")
    else column
    for column in _COLUMNS
)
_NO_SPREAD = "Borders of DK1 and out of the region have no spread here: shadow prices cannot give it."


def lesson(
    estimate: Estimate, scenario: Scenario, k: float, *, trend: int, like: date | None, show_all: bool
) -> Finding:
    """The borders that move come first, and are the only ones unless `show_all`.

    `trend` is the scenario's. `like` is the day whose result stands in for an auction that is still to come.
    """
    borders = estimate.borders
    flows, spreads = borders["estimatedFlowChange"].abs(), borders["estimatedSpreadChange"].abs()
    sizes = pd.DataFrame(
        {"spread": spreads.where(spreads >= ACCURACY), "flow": flows.where(flows >= MEGAWATT)}
    )
    order = sizes.sort_values(["spread", "flow"], ascending=False)
    table = borders.loc[order.index if show_all else order.dropna(how="all").index]
    basis = (
        f"With no auction yet, both sides are cleared around the result of {like}"
        if like
        else "The auction is cleared again"
    )
    return Finding(
        _headline(estimate, sizes, _most_hit(borders, scenario, trend)),
        table.reset_index(drop=True),
        _AHEAD if like else _COLUMNS,
        notes=[_NO_SPREAD],
        facts={"k": k, "like": like, "estimatedExportChange": estimate.export_change},
        estimate=(
            f"An estimate, not a market result. {basis}, with each zone's net export"
            f" taken to answer 1 EUR/MWh by {k:g} MW."
        ),
    )


def _most_hit(borders: pd.DataFrame, scenario: Scenario, trend: int) -> tuple[Border, float] | None:
    """The border whose trade tells the lesson, and the MW that it gains."""
    only_cables = not (scenario.ram_changes or scenario.dropped)
    links = {cable.link for cable in (*scenario.capacities, *scenario.limits) if only_cables}
    ways = {
        BORDERS[name]: flows
        for name, *flows in borders[["border", "flow", "estimatedFlow"]].dropna().to_numpy()
    }
    gains = _gains({way: flows for way, flows in ways.items() if way.link in links}) or _gains(ways)
    # A cut also sends power round by other borders. Its lesson is the trade that it stops.
    direct = {way: gain for way, gain in gains.items() if gain * trend > 0} or gains
    return max(direct.items(), key=lambda item: abs(item[1]), default=None)


def _gains(ways: dict[Border, list[float]]) -> dict[Border, float]:
    """From flows before and after. Power that only shifts between two zones' parallel borders is no trade."""
    netted: dict[Border, Floats] = {}
    for way, flows in ways.items():
        first = next((other for other in netted if set(other.ends) == set(way.ends)), way)
        netted[first] = netted.get(first, 0) + np.array(flows) * (1 if first.ends == way.ends else -1)
    # Each is named the way in which most of it flows.
    gains = {
        way if before + after >= 0 else way.reverse: abs(after) - abs(before)
        for way, (before, after) in netted.items()
    }
    return {way: gain for way, gain in gains.items() if abs(gain) >= MEGAWATT}


def _headline(estimate: Estimate, sizes: pd.DataFrame, hit: tuple[Border, float] | None) -> str:
    if sizes.isna().all(axis=None):
        return "Estimate: no flow and no spread moves."
    borders, trade, among = estimate.borders, "no border's trade changes", ""
    if hit:
        way, gain = hit
        trade = f"{mw(abs(gain))} of trade is {'gained' if gain > 0 else 'lost'} on {place_label(way.name)}"
        among = "" if set(way.ends) <= set(PRICED_ZONES) else "of those that can be estimated, "
    spread = "no spread moves"
    if sizes["spread"].notna().any():
        widest = borders.loc[sizes["spread"].idxmax()]
        move = f"from {written(widest['spread'], 2)} to {price(widest['estimatedSpread'])}"
        spread = f"the spread {' → '.join(BORDERS[widest['border']].ends)} moves most, {move}"
    total = f"Net exports of all zones together: {mw(estimate.export_change, signed=True)}"
    return f"Estimate: {trade}; {among}{spread}. {total}."
