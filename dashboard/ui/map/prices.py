"""The zones of a map coloured by one MTU's prices: their levels, or each against one zone's."""

from collections.abc import Iterable, Mapping
from heapq import nlargest
from statistics import median
from typing import Any

import pandas as pd
from dash.development.base_component import Component

from dashboard.analysis.prices import DERIVED, UNQUOTED, Levels
from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.market.cells import records
from dashboard.market.numbers import written
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.controls import link
from dashboard.ui.map.canvas import Canvas
from dashboard.ui.map.frame import map_key
from dashboard.ui.map.plans import COMPACT, WIDE, Plan
from dashboard.ui.map.shades import scale_limit, tint
from dashboard.ui.map.zones import ZoneMark, draw_scale, draw_tags, zone_map

# EUR/MWh. In steps, so that a colour mostly keeps its meaning from one MTU to the next.
_SCALES = (5, 10, 25, 50, 100, 250, 500, 1000)
_CENTRE_STEP = 10


def price_map(levels: Levels, *, compact: bool = False) -> dict[str, Any]:
    """One MTU's prices alone, for when there is no market result to go with them."""
    return level_canvas(COMPACT if compact else WIDE, levels, None, "/market-result").figure()


def price_key(levels: Levels) -> Component:
    return map_key({"zone": "Price (EUR/MWh)"} | level_signs(levels), levels.credit)


def level_signs(levels: Levels) -> dict[str, str]:
    derived = any(quote.origin == DERIVED for quote in levels.quotes.values())
    return {"derived": "Derived"} if derived else {}


def level_canvas(plan: Plan, levels: Levels, positions: Mapping[str, float] | None, path: str) -> Canvas:
    known = [quote.price for zone, quote in levels.quotes.items() if zone in REAL_ZONES]
    centre = round(median(known) / _CENTRE_STEP) * _CENTRE_STEP if known else 0
    # One zone's spike must not wash out the colours of all the others.
    limit = _limit(nlargest(2, (abs(price - centre) for price in known))[-1:])
    marks = {}
    for zone in REAL_ZONES:
        price, origin = levels.quotes.get(zone, UNQUOTED)
        figure = written(price, 2) + ("*" if origin == DERIVED else "")
        hover = "No price is known" if pd.isna(price) else f"Price: {written(price, 2)} EUR/MWh, {origin}"
        figures, lines = _with_position(plan, figure, hover, None if positions is None else positions[zone])
        marks[zone] = ZoneMark(figures, lines, tint(price - centre, limit), _against(zone, path))
    canvas = zone_map(plan, marks)
    draw_tags(
        canvas, {zone: written(q.price, 2) for zone, q in levels.quotes.items() if zone not in REAL_ZONES}
    )
    draw_scale(canvas, "EUR/MWh", limit, 0, centre)
    return canvas


def relative_canvas(plan: Plan, zones: pd.DataFrame, reference: str, path: str) -> Canvas:
    """`zones` are a `MarketResult`'s."""
    limit = _limit(zones["relativePrice"])
    marks = {}
    for row in records(zones):
        zone, price, position = row["zone"], row["relativePrice"], row["netPosition"]
        figure = written(price, 2, signed=True)
        hover = f"Price against {reference}: {figure} EUR/MWh"
        if zone not in PRICED_ZONES and pd.isna(price):
            hover = "No price: it is tied by HVDC links only"
        figures, lines = _with_position(plan, figure, hover, position)
        marks[zone] = ZoneMark(figures, lines, tint(price, limit), _against(zone, path), zone == reference)
    canvas = zone_map(plan, marks)
    draw_tags(canvas)
    draw_scale(canvas, f"EUR/MWh vs {reference}", limit, 0)
    return canvas


def _with_position(
    plan: Plan, figure: str, hover: str, position: float | None
) -> tuple[list[str], list[str]]:
    if position is None:
        return [figure], [hover]
    text = written(position, signed=True)
    return [figure, text] if plan.detailed else [figure], [hover, f"Net position: {text} MW"]


def _against(zone: str, path: str) -> str | None:
    return link(path, hub=zone, prices="relative") if zone in PRICED_ZONES else None


def _limit(values: Iterable[float]) -> float:
    widest = scale_limit(values)
    return next((step for step in _SCALES if step >= widest), widest)
