"""A map as a Plotly figure on plain axes. Geo traces would fetch a world file from another host.

All but the text is a filled polygon, so that it scales with the canvas and can be pointed at anywhere.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from shapely.geometry.base import BaseGeometry

from dashboard.ui.figures import Trace, plain
from dashboard.ui.map.plans import Plan, Point
from dashboard.ui.map.shapes import outline

Layer = Literal["ground", "lines", "plates", "gauges", "signs"]
Face = Literal["name", "figure", "note", "badge"]

_LAYERS: tuple[Layer, ...] = ("ground", "lines", "plates", "gauges", "signs")
_FACES = {
    "name": {"color": "var(--ink)", "weight": 700},
    "figure": {"color": "var(--ink)", "weight": 500},
    "note": {"color": "var(--muted)", "weight": 500},
    "badge": {"color": "var(--surface)", "weight": 700},
}
_CLEAR = "rgba(0,0,0,0)"


@dataclass(frozen=True)
class Target:
    """What pointing at a shape says, as lines of plain text, and where a click on it leads."""

    hover: Sequence[str]
    link: str | None = None


@dataclass(frozen=True)
class Paint:
    """Names of CSS variables."""

    fill: str | None
    edge: str | None = None
    width: float = 1
    opacity: float = 1


class Canvas:
    """Collects shapes and text. What looks alike in a layer shares a trace, which keeps redrawing quick."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._shapes: dict[tuple[Layer, Paint], list[BaseGeometry]] = defaultdict(list)
        self._targets: dict[tuple[Layer, Target], list[BaseGeometry]] = defaultdict(list)
        self._texts: dict[tuple[Face, str], list[tuple[float, float, str]]] = defaultdict(list)

    def paint(self, layer: Layer, paint: Paint, *shapes: BaseGeometry) -> None:
        self._shapes[layer, paint] += shapes

    def aim(self, layer: Layer, target: Target, *shapes: BaseGeometry) -> None:
        self._targets[layer, Target(tuple(target.hover), target.link)] += shapes

    def write(self, at: Point, text: str, face: Face = "figure", side: str = "center") -> None:
        """`side` is where the text lies as seen from `at`: left, center or right."""
        self._texts[face, side].append((round(at[0], 1), round(at[1], 1), plain(text)))

    def figure(self) -> dict[str, Any]:
        shapes = sorted(self._shapes.items(), key=lambda item: _LAYERS.index(item[0][0]))
        # Of the targets under the pointer, Plotly takes the last.
        targets = sorted(self._targets.items(), key=lambda item: _LAYERS.index(item[0][0]))
        traces = [
            *(self._painted(n, paint, parts) for n, ((_, paint), parts) in enumerate(shapes)),
            *(self._written(face, side, texts) for (face, side), texts in self._texts.items()),
            *(_aimed(target, parts) for (_, target), parts in targets),
        ]
        return {"data": traces, "layout": self._layout()}

    def _painted(self, number: int, paint: Paint, parts: list[BaseGeometry]) -> Trace:
        line = {"color": f"var(--{paint.edge})", "width": paint.width} if paint.edge else {"width": 0}
        look = {"line": line | {"simplify": False}, "opacity": paint.opacity, "hoverinfo": "skip"}
        return _polygons(parts, paint.fill) | look | {"uid": f"map-{self.plan.name}-{paint.edge}-{number}"}

    def _written(self, face: Face, side: str, texts: list[tuple[float, float, str]]) -> Trace:
        x, y, text = zip(*texts, strict=True)
        return {
            "type": "scatter",
            "mode": "text",
            # Plotly makes a class of the uid, by which assets/map.css sets the real size.
            "uid": f"map-{self.plan.name}-{face}-{side}",
            "textfont": _FACES[face],
            "textposition": f"middle {side}",
            "hoverinfo": "skip",
            "x": x,
            "y": y,
            "text": text,
        }

    def _layout(self) -> dict[str, Any]:
        width, height = self.plan.size
        axis = {"visible": False, "fixedrange": True, "constrain": "domain"}
        return {
            "xaxis": axis | {"range": [0, width]},
            "yaxis": axis | {"range": [height, 0], "scaleanchor": "x"},
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
            "showlegend": False,
            "hovermode": "closest",
            "hoverlabel": {"align": "left"},
            "dragmode": False,
        }


def _polygons(parts: list[BaseGeometry], fill: str | None) -> Trace:
    colour = f"var(--{fill})" if fill else _CLEAR
    return {"type": "scatter", "mode": "lines", "fill": "toself", "fillcolor": colour, **outline(*parts)}


def _aimed(target: Target, parts: list[BaseGeometry]) -> Trace:
    title, *lines = (plain(line, 120) for line in target.hover)
    text = "<br>".join([f"<b>{title}</b>", *lines])
    # A fill has no points to carry customdata; assets/map.js takes the link from `meta`.
    pointing = {"hoveron": "fills", "hoverinfo": "text", "text": text, "meta": {"link": target.link}}
    return _polygons(parts, None) | pointing | {"line": {"width": 0}}
