"""The map of what cleared in one MTU."""

from types import SimpleNamespace
from typing import Any

import pandas as pd
import shapely
from dash.development.base_component import Component

from dashboard.analysis.market_result import SMALLEST_FLOW, MarketResult
from dashboard.market.cells import records
from dashboard.market.cnec_names import shown_name_of
from dashboard.market.numbers import written
from dashboard.market.places import place_label
from dashboard.ui.blocks import cnec_href
from dashboard.ui.map import shapes
from dashboard.ui.map.borders import LABEL, Route, point_row, routes, title, write_row
from dashboard.ui.map.canvas import Canvas, Paint, Target
from dashboard.ui.map.frame import map_key
from dashboard.ui.map.plans import COMPACT, WIDE, Plan, Point
from dashboard.ui.map.prices import level_canvas, level_signs, relative_canvas
from dashboard.ui.map.zones import PLATE
from dashboard.ui.names import border_href

# A flow this close to its maximum is drawn as at it.
_FULL = 0.995
_THICKEST_FLOW = 7000  # MW


def result_map(
    result: MarketResult, *, compact: bool = False, path: str = "", relative: bool = False
) -> dict[str, Any]:
    """With the result's price levels if it has them, unless `relative` prices are asked for.

    A click on a zone shows prices against it: on this page, or on the page at `path`. The compact map has
    prices and arrows only, and no cables out of the region.
    """
    plan = COMPACT if compact else WIDE
    if result.levels and not relative:
        positions = dict(
            zip(result.zones["zone"].tolist(), result.zones["netPosition"].tolist(), strict=True)
        )
        canvas = level_canvas(plan, result.levels, positions, path)
    else:
        canvas = relative_canvas(plan, result.zones, result.reference, path)
    for border in _rows(result.borders):
        if border.border in routes(plan):
            _flow(canvas, routes(plan)[border.border], border)
    if plan.detailed:
        # Both ways over a border share one label.
        marks: dict[Point, list[Any]] = {}
        for row in _rows(result.constraints):
            if pd.notna(row.place):
                marks.setdefault(_corner(plan, str(row.place)), []).append(row)
        for corner, bound in marks.items():
            _binding(canvas, corner, bound)
    return canvas.figure()


def result_key(result: MarketResult, *, relative: bool = False) -> Component:
    """What the signs of `result_map` mean, with the credit that published prices need."""
    levels = None if relative else result.levels
    price = "Price" if levels else "Relative price"
    signs = {"zone": f"{price} (EUR/MWh), then net position (MW)"}
    if levels:
        signs |= level_signs(levels)
    signs |= {"gauge": "Flow against its maximum (MW)", "hvdc": "HVDC", "binding": "Binding constraints"}
    signs["adverse"] = "From dear to cheap"
    # The spreads over cables rest on published prices in either view.
    return map_key(signs, result.levels.credit if result.levels else "")


def _rows(table: pd.DataFrame) -> list[Any]:
    return [SimpleNamespace(**row) for row in records(table)]


def _flow(canvas: Canvas, route: Route, border: Any) -> None:
    adverse, flowing = border.adverse is True, border.flow >= SMALLEST_FLOW
    colour = "map-adverse" if adverse else "ink" if border.loading >= _FULL else "map-route"
    if flowing:
        width = 1.4 + 0.2 * round(28 * min(border.flow / _THICKEST_FLOW, 1) ** 0.7)
        body = route.body(width, short_by=shapes.head_length(width) - 0.3)
        canvas.paint("lines", Paint(colour), body, route.head(width))
    else:
        canvas.paint("lines", Paint("map-route"), route.body(0.7))
    target = _flow_target(route, border)
    canvas.aim("lines", target, route.reach())
    if canvas.plan.detailed:
        label = shapes.plate(route.middle, LABEL)
        canvas.paint("plates", PLATE, label)
        canvas.aim("plates", target, label)
        write_row(canvas, route, 0, written(border.flow), "name" if border.loading >= _FULL else "figure")
        if pd.notna(border.flow):
            write_row(canvas, route, 1, f"of {written(border.maxFlow)}", "note")
        _gauge(canvas, route.middle, border.loading)
        if flowing:
            point_row(canvas, route, 0, colour)
    if adverse:
        x, y = route.middle
        centre = (x - LABEL[0] / 2 + 1, y - LABEL[1] / 2 - 1) if canvas.plan.detailed else (x, y)
        canvas.paint("signs", Paint("map-adverse", "map-plate"), shapes.disc(centre, 6))
        canvas.write(centre, "↓", "badge")


def _gauge(canvas: Canvas, centre: Point, loading: float) -> None:
    """Fill the label from the left, as far as the flow has come towards its maximum."""
    if loading > 0.01:
        (x, y), (width, height) = centre, LABEL
        inside = shapes.plate(centre, (width - 1.5, height - 1.5))
        filled = shapely.clip_by_rect(inside, x - width, y - height, x + width * (loading - 0.5), y + height)
        canvas.paint("gauges", Paint("map-gauge"), filled)


def _flow_target(route: Route, border: Any) -> Target:
    start, end = route.border.ends
    hover = [title(route.border), f"Flow: {written(border.flow)} MW of at most {written(border.maxFlow)} MW"]
    if pd.notna(border.spread):
        hover.append(f"{end} − {start}: {written(border.spread, 2, signed=True)} EUR/MWh")
    if border.adverse is True:
        hover.append("It flows from the dearer zone to the cheaper")
    return Target(hover, border_href(route.border))


def _corner(plan: Plan, place: str) -> Point:
    """The top right of a border's label or a zone's card."""
    if place in routes(plan):
        x, y = routes(plan)[place].middle
        return x + LABEL[0] / 2 + 3, y - LABEL[1] / 2 - 3
    x, y = next(panel.cards[place] for panel in plan.panels if place in panel.cards)
    return x + plan.card[0] / 2 - 2, y - plan.card[1] / 2 + 2


def _binding(canvas: Canvas, centre: Point, constraints: list[Any]) -> None:
    lines = []
    for row in constraints:
        name = shown_name_of(row)
        lines += [f"{written(row.shadowPrice, 2)} EUR/MWh, {place_label(row.place)}", name.first, name.second]
    badge = shapes.diamond(centre, 9)
    canvas.paint("signs", Paint("map-binding", "map-plate"), badge)
    dearest = cnec_href(constraints[0].mrId, constraints[0].cnecName)
    canvas.aim("signs", Target(["Binding, with shadow price", *filter(None, lines)], dearest), badge)
    canvas.write(centre, str(len(constraints)), "badge")
