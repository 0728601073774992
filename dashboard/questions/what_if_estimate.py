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


def lesson(estimate: Estimate, k: float, *, trend: int, like: date | None, show_all: bool) -> Finding:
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
        _headline(estimate, sizes, trend),
        table.reset_index(drop=True),
        _AHEAD if like else _COLUMNS,
        notes=[_NO_SPREAD],
        facts={"k": k, "like": like, "estimatedExportChange": estimate.export_change},
        estimate=(
            f"An estimate, not a market result. {basis}, with each zone's net export"
            f" taken to answer 1 EUR/MWh by {k:g} MW."
        ),
    )


def _headline(estimate: Estimate, sizes: pd.DataFrame, trend: int) -> str:
    if sizes.isna().all(axis=None):
        return "Estimate: no flow and no spread moves."
    borders, trade, among = estimate.borders, "no border's trade changes", ""
    gains = borders["estimatedFlow"].abs() - borders["flow"].abs()
    gains = gains[gains.abs() >= MEGAWATT]
    # A cut also sends power round by other borders. Its lesson is the trade that it stops.
    direct = gains[gains * trend > 0] if (gains * trend > 0).any() else gains
    if len(direct):
        most = direct.abs().idxmax()
        fate = "gained" if direct[most] > 0 else "lost"
        trade = f"{mw(abs(direct[most]))} of trade is {fate} on {place_label(borders['border'][most])}"
        among = "of those that can be estimated, " if pd.isna(borders["spread"][most]) else ""
    spread = "no spread moves"
    if sizes["spread"].notna().any():
        widest = borders.loc[sizes["spread"].idxmax()]
        move = f"from {written(widest['spread'], 2)} to {price(widest['estimatedSpread'])}"
        spread = f"the spread {' → '.join(BORDERS[widest['border']].ends)} moves most, {move}"
    total = f"Net exports of all zones together: {mw(estimate.export_change, signed=True)}"
    return f"Estimate: {trade}; {among}{spread}. {total}."
