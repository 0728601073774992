"""The map of what cleared in one MTU."""

from typing import Any

import pandas as pd
import shapely

from dashboard.analysis.market_result import SMALLEST_FLOW, MarketResult
from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.market.numbers import written
from dashboard.ui.blocks import cnec_href
from dashboard.ui.controls import link
from dashboard.ui.map import shapes
from dashboard.ui.map.borders import LABEL, Route, point_row, routes, title, write_row
from dashboard.ui.map.canvas import Canvas, Paint, Target
from dashboard.ui.map.plans import COMPACT, WIDE, Plan, Point
from dashboard.ui.map.shades import scale_limit, tint
from dashboard.ui.map.zones import PLATE, ZoneMark, draw_scale, draw_tags, zone_map

# A flow this close to its maximum is drawn as at it.
_FULL = 0.995
# EUR/MWh. In steps, so that a colour mostly keeps its meaning from one MTU to the next.
_SCALES = (5, 10, 25, 50, 100, 250, 500, 1000)
_THICKEST_FLOW = 7000  # MW


def result_map(result: MarketResult, *, compact: bool = False, path: str = "") -> dict[str, Any]:
    """A click on a zone makes it the hub: on this page, or on the page at `path`.

    The compact map has prices and arrows only, and no cables out of the region.
    """
    plan = COMPACT if compact else WIDE
    widest = scale_limit(result.zones["relativePrice"])
    limit = next((step for step in _SCALES if step >= widest), widest)
    marks = {
        zone.zone: _zone_mark(plan, zone, result.reference, limit, path) for zone in result.zones.itertuples()
    }
    canvas = zone_map(plan, marks)
    draw_tags(canvas)
    draw_scale(canvas, f"EUR/MWh vs {result.reference}", limit, 0)
    for border in result.borders.fillna({"adverse": False}).itertuples():
        if border.border in routes(plan):
            _flow(canvas, routes(plan)[border.border], border)
    if plan.detailed:
        bound = list(result.constraints.dropna(subset="place").itertuples())
        for place in sorted({str(row.place) for row in bound}):
            _binding(canvas, _corner(plan, place), [row for row in bound if row.place == place])
    return canvas.figure()


def _zone_mark(plan: Plan, zone: Any, reference: str, limit: float, path: str) -> ZoneMark:
    position, price = written(zone.netPosition, signed=True), written(zone.relativePrice, 2, signed=True)
    priced = zone.zone in PRICED_ZONES
    hover = [
        f"Price against {reference}: {price} EUR/MWh"
        if priced
        else "No price: it is tied by HVDC links only",
        f"Net position: {position} MW",
    ]
    figures = [price, position] if plan.detailed else [price]
    leads = link(path, hub=zone.zone) if priced else None
    return ZoneMark(figures, hover, tint(zone.relativePrice, limit), leads, zone.zone == reference)


def _flow(canvas: Canvas, route: Route, border: Any) -> None:
    adverse, flowing = border.adverse, border.flow >= SMALLEST_FLOW
    colour = "map-adverse" if adverse else "ink" if border.loading >= _FULL else "map-route"
    if flowing:
        width = 1.4 + 0.2 * round(28 * min(border.flow / _THICKEST_FLOW, 1) ** 0.7)
        body = route.body(width, short_by=shapes.head_length(width) - 0.3)
        canvas.paint("lines", Paint(colour), body, shapes.head(route.line, width))
    else:
        canvas.paint("lines", Paint("map-route"), route.body(0.7))
    target = _flow_target(route, border)
    canvas.aim("lines", target, route.reach())
    if canvas.plan.detailed:
        label = shapes.plate(route.middle, LABEL)
        canvas.paint("plates", Paint("map-plate", "map-adverse", 1.5) if adverse else PLATE, label)
        canvas.aim("plates", target, label)
        write_row(canvas, route, 0, written(border.flow), "name" if border.loading >= _FULL else "figure")
        if pd.notna(border.flow):
            write_row(canvas, route, 1, f"of {written(border.maxFlow)}", "note")
        _gauge(canvas, route.middle, border.loading)
        if flowing:
            point_row(canvas, route, 0, colour)
    if adverse:
        x, y = route.middle
        centre = (x - LABEL[0] / 2 - 2, y - LABEL[1] / 2 - 1) if canvas.plan.detailed else (x, y)
        canvas.paint("signs", Paint("map-adverse", "map-plate"), shapes.disc(centre, 6))
        canvas.write(centre, "!", "badge")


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
    if pd.isna(border.spread):
        return Target(hover)
    hover.append(f"{end} − {start}: {written(border.spread, 2, signed=True)} EUR/MWh")
    if border.adverse:
        hover.append("It flows from the dearer zone to the cheaper")
    return Target(hover, link("/spreads", **{"from": start, "to": end}))


def _corner(plan: Plan, place: str) -> Point:
    """The top right of a border's label or a zone's card."""
    if place in routes(plan):
        x, y = routes(plan)[place].middle
        return x + LABEL[0] / 2 + 3, y - LABEL[1] / 2 - 3
    x, y = next(panel.cards[place] for panel in plan.panels if place in panel.cards)
    return x + plan.card[0] / 2 - 2, y - plan.card[1] / 2 + 2


def _binding(canvas: Canvas, centre: Point, constraints: list[Any]) -> None:
    lines = [f"{row.cnecName}: {written(row.shadowPrice, 2)} EUR/MWh" for row in constraints]
    badge = shapes.diamond(centre, 9)
    canvas.paint("signs", Paint("map-binding", "map-plate"), badge)
    dearest = cnec_href(constraints[0].mrId, constraints[0].cnecName)
    canvas.aim("signs", Target(["Binding, with shadow price", *lines], dearest), badge)
    canvas.write(centre, str(len(constraints)), "badge")
