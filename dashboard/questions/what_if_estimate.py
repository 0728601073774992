"""The lesson of a what-if, in words and as a table: the trade lost or gained, and the move in spreads."""

from dataclasses import replace
from datetime import date

import pandas as pd

from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.scenario_estimate import Estimate
from dashboard.analysis.spreads import ACCURACY
from dashboard.market.borders import BORDERS
from dashboard.market.columns import Column, megawatts
from dashboard.market.numbers import mw, price, written
from dashboard.market.places import place_label
from dashboard.questions.question import Finding

_SPREAD = "The second zone's price less the first's"
_COLUMNS = (
    Column("border", "Border", help="The way in which it flowed in the auction"),
    megawatts("flow", "Flow", "As it cleared"),
    megawatts("estimatedFlow", "Est. flow", "An estimate for the scenario"),
    megawatts("estimatedFlowChange", "Est. change", "An estimate of the change in flow"),
    Column("spread", "Spread", "price", "EUR/MWh", f"{_SPREAD}, as it cleared"),
    Column("estimatedSpread", "Est. spread", "price", "EUR/MWh", f"{_SPREAD}; an estimate for the scenario"),
    Column(
        "estimatedSpreadChange", "Est. change", "price", "EUR/MWh", "An estimate of the move in the spread"
    ),
)
_AHEAD = tuple(
    replace(column, title=f"Est. {column.name} before", help="An estimate for the domain as published")
    if column.name in ("flow", "spread")
    else column
    for column in _COLUMNS
)
_NO_SPREAD = "Borders of DK1 and out of the region have no spread here: shadow prices cannot give it."


def lesson(estimate: Estimate, k: float, *, like: date | None, show_all: bool) -> Finding:
    """The borders that move come first, and are the only ones unless `show_all`.

    `like` is the day whose result stands in for an auction that is still to come.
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
        _headline(estimate, sizes),
        table.reset_index(drop=True),
        _AHEAD if like else _COLUMNS,
        notes=[_NO_SPREAD],
        facts={"k": k, "like": like, "estimatedTradeChange": estimate.trade_change},
        estimate=(
            f"An estimate, not a market result. {basis}, with each zone's net export"
            f" taken to answer 1 EUR/MWh by {k:g} MW."
        ),
    )


def _headline(estimate: Estimate, sizes: pd.DataFrame) -> str:
    if sizes.isna().all(axis=None):
        return "Estimate: no flow and no spread moves."
    change = estimate.trade_change
    trade = f"{mw(abs(change))} of trade is {'gained' if change > 0 else 'lost'}"
    parts = [trade if abs(change) >= MEGAWATT else "total trade stays"]
    if sizes["flow"].notna().any():
        most = estimate.borders.loc[sizes["flow"].idxmax()]
        parts[0] += f", and the flow on {place_label(most['border'])} moves most"
        parts[0] += f", by {mw(most['estimatedFlowChange'], signed=True)}"
    if sizes["spread"].notna().any():
        most = estimate.borders.loc[sizes["spread"].idxmax()]
        ends = " → ".join(BORDERS[most["border"]].ends)
        parts.append(
            f"the spread {ends} goes from {written(most['spread'], 2)} to {price(most['estimatedSpread'])}"
        )
    else:
        parts.append("no spread that shadow prices give moves")
    return f"Estimate: {'; '.join(parts)}."
