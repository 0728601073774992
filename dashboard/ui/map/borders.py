"""Drawing borders: a line from zone to zone, with a label on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from dashboard.market.borders import BORDERS, Border
from dashboard.ui.map import shapes
from dashboard.ui.map.canvas import Canvas, Face, Paint
from dashboard.ui.map.plans import Panel, Plan, Point
from dashboard.ui.map.zones import plate_size

LABEL = (54, 28)
_ROW = 12.4


@dataclass(frozen=True, eq=False)
class Route:
    """The way over one border in one direction, from the edge of one card to the edge of the next."""

    border: Border
    line: BaseGeometry
    middle: Point

    @cached_property
    def reverse(self) -> "Route":
        return Route(self.border.reverse, self.line.reverse(), self.middle)

    @cached_property
    def direction(self) -> Point:
        (x0, y0), *_, (x1, y1) = self.line.coords
        return x1 - x0, y1 - y0

    def body(self, width: float, short_by: float = 0) -> BaseGeometry:
        """The line as a polygon: solid for AC, dashed for an HVDC cable."""
        # The Jutland–Germany border has a virtual zone, but it is AC.
        return _body(self, width, short_by, self.border.is_ac or self.border.touches("DK1_DE"))

    def head(self, width: float) -> BaseGeometry:
        return _head(self, width)

    def reach(self, start: float = 0) -> BaseGeometry:
        """Where the pointer counts as on the line, from the share `start` of the way."""
        return _reach(self, start)


@lru_cache(shapes.KEPT)
def _body(route: Route, width: float, short_by: float, solid: bool) -> BaseGeometry:
    line = substring(route.line, 0, route.line.length - short_by)
    return shapes.stroke(line, width) if solid else shapes.dashed(line, width)


@lru_cache(shapes.KEPT)
def _head(route: Route, width: float) -> BaseGeometry:
    return shapes.head(route.line, width)


@cache
def _reach(route: Route, start: float) -> BaseGeometry:
    return shapes.stroke(substring(route.line, start, 1, normalized=True), 10)


@cache
def routes(plan: Plan) -> dict[str, Route]:
    """Both directions of each border on the plan."""
    one_way = [route for panel in plan.panels for route in _routes(plan, panel)]
    return {way.border.name: way for route in one_way for way in (route, route.reverse)}


def _routes(plan: Plan, panel: Panel) -> Iterator[Route]:
    for name, bend in panel.borders.items():
        border = BORDERS[name]
        start, end = (panel.anchor(zone) for zone in border.ends)
        plates = [shapes.plate(panel.anchor(zone), plate_size(plan, panel, zone)) for zone in border.ends]
        line = shapes.curve(start, bend, end) if bend else shapely.LineString([start, end])
        between = line.difference(shapely.union_all(plates).buffer(1))
        yield Route(border, between, bend or between.centroid.coords[0])


def label_row(route: Route, row: int) -> Point:
    return route.middle[0], route.middle[1] + (row - 0.5) * _ROW


def write_row(canvas: Canvas, route: Route, row: int, text: str, face: Face = "figure") -> None:
    x, y = label_row(route, row)
    canvas.write((x + LABEL[0] / 2 - 3, y), text, face, "left")


def point_row(canvas: Canvas, route: Route, row: int, colour: str) -> None:
    """A small arrow that says which way the row's figure goes."""
    x, y = label_row(route, row)
    canvas.paint("signs", Paint(colour), shapes.pointer((x - LABEL[0] / 2 + 8, y), route.direction))


def title(border: Border) -> str:
    return " → ".join(border.ends) + (f" · {border.link}" if border.link else "")
