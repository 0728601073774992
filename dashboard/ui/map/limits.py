"""The map of a domain's extremes: each zone's net positions and each border's flows."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from shapely.geometry.base import BaseGeometry

from dashboard.market.borders import DISTINCT_PAIRS, Border
from dashboard.market.numbers import written
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.controls import link
from dashboard.ui.map import shapes
from dashboard.ui.map.borders import LABEL, Route, label_row, point_row, routes, title, write_row
from dashboard.ui.map.canvas import Canvas, Paint, Target
from dashboard.ui.map.plans import WIDE
from dashboard.ui.map.zones import PLATE, SELECTED_PLATE, ZoneMark, draw_tags, zone_map
from dashboard.ui.names import border_href

Values = Mapping[str, float | None]


def limits_map(
    net_positions: Values, flows: Values, hub: str | None = None, border: Border | None = None
) -> dict[str, Any]:
    """From one row of maxNetPos and one of maxBorderFlow, by JAO's column names. Either may be empty."""
    canvas = zone_map(WIDE, {zone: _zone_mark(zone, net_positions, zone == hub) for zone in REAL_ZONES})
    draw_tags(canvas)
    for pair in DISTINCT_PAIRS:
        _border(canvas, routes(WIDE)[pair.name], flows, hub, border)
    return canvas.figure()


def _zone_mark(zone: str, positions: Values, selected: bool) -> ZoneMark:
    most, least = (written(positions.get(f"{end}_{zone}"), signed=True) for end in ("max", "min"))
    hover = [f"Max net position: {most} MW", f"Min net position: {least} MW"]
    tint = Paint(f"zone-{zone}", opacity=0.5 if selected else 0.25)
    return ZoneMark([most, least], hover, tint, link(hub="" if selected else zone), selected)


def _border(canvas: Canvas, route: Route, flows: Values, hub: str | None, chosen: Border | None) -> None:
    # The way that points up comes first, so that the two arrows point away from each other.
    ways = sorted((route, route.reverse), key=lambda way: way.direction[1])
    picked = [chosen is not None and _same(way.border, chosen) for way in ways]
    lit = any(picked) or (hub is not None and route.border.touches(hub))
    canvas.paint("lines", Paint("accent" if lit else "map-route"), route.body(3 if any(picked) else 1.5))
    selected = any(picked) or (lit and hub not in REAL_ZONES)
    canvas.paint("plates", SELECTED_PLATE if selected else PLATE, shapes.plate(route.middle, LABEL))
    for row, way in enumerate(ways):
        most = written(flows.get(way.border.column))
        leads = link(border="" if picked[row] else way.border.name)
        hover = [title(way.border), f"Max flow: {most} MW"]
        point_row(canvas, way, row, "accent" if picked[row] else "muted")
        write_row(canvas, way, row, most, "name" if picked[row] else "figure")
        canvas.aim("plates", Target(hover, leads), _far_half(way))
        label = shapes.plate(label_row(way, row), (LABEL[0], LABEL[1] / 2 - 1.5), 0)
        canvas.aim("plates", Target(hover, border_href(way.border)), label)


@cache
def _far_half(way: Route) -> BaseGeometry:
    return way.reach(0.5).difference(shapes.plate(way.middle, LABEL))


def _same(one: Border, other: Border) -> bool:
    """JAO has two names for each direction of the SouthWest Link."""
    return one.exchange == other.exchange
