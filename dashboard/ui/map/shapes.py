"""The map's geometry in canvas units: land, plates, lines and arrows."""

from functools import cache, lru_cache
from math import atan2, degrees
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from dashboard.resources import GEODATA
from dashboard.ui.map.plans import Box, Panel, Point

if TYPE_CHECKING:
    import geopandas

# Canvas units. A finer coast makes each figure heavier and looks the same.
_COAST_TOLERANCE = 1.2
_SMALLEST_ISLAND = 7
# Shapes of a kind that follow the figures. Most come up again from one MTU to the next.
KEPT = 4096


@cache
def _polygons() -> "geopandas.GeoSeries":
    # Imported here because it is slow, and most commands draw no map.
    import geopandas

    return geopandas.read_file(GEODATA / "zones.geojson").set_index("name").geometry.to_crs("EPSG:3035")


@cache
def land(panel: Panel) -> dict[str, BaseGeometry]:
    """The zones and countries that a panel shows."""
    placed = _polygons().affine_transform(_to_canvas(panel)).simplify_coverage(_COAST_TOLERANCE)
    shown = placed.make_valid().intersection(rounded(panel.box, 8))
    parts = shown.explode()
    return parts[parts.area >= _SMALLEST_ISLAND].to_frame("geometry").dissolve("name").geometry.to_dict()


@cache
def reach(panel: Panel, zone: str) -> BaseGeometry:
    """Where the pointer counts as in a zone: its land, with its fjords and straits closed."""
    return land(panel)[zone].buffer(4, quad_segs=2).buffer(-3.5, quad_segs=2).simplify(0.7)


def _to_canvas(panel: Panel) -> list[float]:
    (east, north), scale = panel.corner, panel.scale
    return [scale / 1000, 0, 0, -scale / 1000, panel.box[0] - east * scale, panel.box[1] + north * scale]


@cache
def window(inner: Panel, outer: Panel) -> BaseGeometry:
    """The part of `outer` that `inner` enlarges."""
    left = outer.box[0] + (inner.corner[0] - outer.corner[0]) * outer.scale
    top = outer.box[1] + (outer.corner[1] - inner.corner[1]) * outer.scale
    width, height = np.subtract(inner.box[2:], inner.box[:2]) * outer.scale / inner.scale
    return rounded((left, top, left + width, min(top + height, outer.box[3] - 2)), 5)


@cache
def rounded(box: Box, radius: float) -> BaseGeometry:
    return shapely.box(*box).buffer(-radius).buffer(radius, quad_segs=3)


@cache
def plate(centre: Point, size: Point, radius: float = 4) -> BaseGeometry:
    (x, y), (width, height) = centre, size
    return rounded((x - width / 2, y - height / 2, x + width / 2, y + height / 2), radius)


@cache
def diamond(centre: Point, radius: float) -> BaseGeometry:
    return shapely.Point(centre).buffer(radius, quad_segs=1)


@cache
def disc(centre: Point, radius: float) -> BaseGeometry:
    return shapely.Point(centre).buffer(radius, quad_segs=4)


def curve(start: Point, middle: Point, end: Point) -> BaseGeometry:
    """The parabola through three points."""
    t = np.linspace(0, 1, 17)[:, np.newaxis]
    control = 2 * np.array(middle) - np.add(start, end) / 2
    return shapely.LineString((1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end).simplify(0.1)


def stroke(line: BaseGeometry, width: float) -> BaseGeometry:
    return line.buffer(width / 2, cap_style="flat", quad_segs=1)


def dashed(line: BaseGeometry, width: float) -> BaseGeometry:
    starts = np.arange(0, line.length, 8)
    ends = shapely.line_interpolate_point(line, np.column_stack([starts, starts + 5]))
    return stroke(shapely.multilinestrings(shapely.shortest_line(ends[:, 0], ends[:, 1])), width)


def head(line: BaseGeometry, width: float) -> BaseGeometry:
    """An arrowhead whose tip is the end of a line of that width."""
    length, half = head_length(width), 2.8 + width * 0.6
    base, tip = line.interpolate(-length).coords[0], line.coords[-1]
    return _turned(shapely.Polygon([(0, 0), (-length, half), (-length, -half)]), tip, np.subtract(tip, base))


def head_length(width: float) -> float:
    return 5 + width * 0.6


@cache
def pointer(centre: Point, direction: Point) -> BaseGeometry:
    """An arrow the size of a letter."""
    half = [(-4.5, 0.7), (0.2, 0.7), (0.2, 3)]
    return _turned(shapely.Polygon([*half, (5, 0), *((x, -y) for x, y in half[::-1])]), centre, direction)


def _turned(shape: BaseGeometry, to: Point, direction: "Point | np.ndarray") -> BaseGeometry:
    angle = degrees(atan2(direction[1], direction[0]))
    return affinity.translate(affinity.rotate(shape, angle, origin=(0, 0)), *to)


def outline(*shapes: BaseGeometry) -> dict[str, list[float | None]]:
    """Polygons as the x and y of one Plotly trace, with a gap after each."""
    x: list[float | None] = []
    y: list[float | None] = []
    for shape in shapes:
        across, down = _rings(_Same(shape))
        x += across
        y += down
    return {"x": x[:-1], "y": y[:-1]}


class _Same:
    """A shape as a key by its identity. Shapely hashes one by writing out all its points."""

    __slots__ = ("shape",)

    def __init__(self, shape: BaseGeometry) -> None:
        self.shape = shape

    def __hash__(self) -> int:
        return id(self.shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.shape is self.shape


@lru_cache(KEPT)
def _rings(key: _Same) -> tuple[list[float | None], list[float | None]]:
    x: list[float | None] = []
    y: list[float | None] = []
    for part in getattr(key.shape, "geoms", [key.shape]):
        if isinstance(part, shapely.Polygon) and not part.is_empty:
            across, down = shapely.get_coordinates(part.exterior).round(1).T.tolist()
            x += [*across, None]
            y += [*down, None]
    return x, y
