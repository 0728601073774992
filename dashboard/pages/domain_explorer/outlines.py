"""What the pictures of a projection and of a slice share: polygons, their numbers and the window."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from dash.development.base_component import Component

from dashboard.flowbased.domain import Floats
from dashboard.questions.domain_explorer import Layer
from dashboard.ui.figures import LESS_CAPACITY, MORE_CAPACITY, Layout, Trace, key


class Style(NamedTuple):
    colour: str
    dash: str
    width: float
    number_at: float  # where an edge's number stands along it, so that twins do not collide


_STYLES = {
    "published": Style("var(--accent)", "solid", width=2, number_at=0.5),
    "overlay": Style("var(--muted)", "dot", width=2, number_at=0.28),
    "scenario": Style("var(--ink)", "dash", width=2.5, number_at=0.72),
}
BINDING = {"color": "var(--bad)", "width": 5}
LEAST_SPAN = 200  # MW
_NEAR, _SHIFT = 0.06, 26  # a share of the window; px


def style_of(layer: Layer) -> Style:
    style = _STYLES[layer.kind]
    return style._replace(colour={1: MORE_CAPACITY, -1: LESS_CAPACITY}.get(layer.trend, style.colour))


def drawn_layers(layers: Sequence[Layer]) -> list[Layer]:
    return [layer for layer in layers if len(layer.outline.corners)]


def layer_keys(layers: Sequence[Layer], *, binding: bool) -> list[Component]:
    keys = [key(layer.title, *style_of(layer)[:2]) for layer in drawn_layers(layers)]
    return [*keys, key("Binding", str(BINDING["color"]), "thick")] if binding else keys


def window(drawn: Sequence[Layer], others: Sequence[Sequence[float]]) -> tuple[Floats, Floats]:
    """The lower left and upper right of a view that also holds the points `others`."""
    points = np.vstack([*(layer.outline.corners for layer in drawn), *others])
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.maximum(0.07 * (high - low), (LEAST_SPAN - (high - low)) / 2)
    return low - margin, high + margin


def plane_layout(titles: Sequence[str], low: Floats, high: Floats, numbers: list[dict[str, Any]]) -> Layout:
    axes = {
        name: {"title": {"text": titles[n]}, "range": [low[n], high[n]], "fixedrange": False}
        for n, name in enumerate(("xaxis", "yaxis"))
    }
    # A zoom outlives a step in time, but not a change of axes.
    view = " ".join(titles)
    return axes | {"annotations": numbers, "hovermode": "closest", "showlegend": False, "uirevision": view}


def body(layer: Layer) -> Trace:
    colour, dash, width, _ = style_of(layer)
    x, y = np.vstack([layer.outline.corners, layer.outline.corners[:1]]).T.tolist()
    is_area = layer.outline.shape == "area"
    line = {"color": colour, "dash": dash, "width": width if is_area else 2 * width}
    trace = {"type": "scatter", "name": layer.title, "x": x, "y": y, "line": line, "hoverinfo": "skip"}
    fill = {"fill": "toself", "fillcolor": "var(--selected)"} if layer.kind == "published" else {}
    return trace | fill | {"mode": "lines" if is_area else "lines+markers"}


def number_at(point: Floats, text: str, layer: Layer, *, binding: bool) -> dict[str, Any]:
    x, y = point.tolist()
    edge = BINDING["color"] if binding else style_of(layer).colour
    frame = {"bgcolor": "var(--raised)", "bordercolor": edge, "borderpad": 2}
    return frame | {"x": x, "y": y, "text": text, "showarrow": False}


def clear_of(star: tuple[float, float], number: dict[str, Any], size: Floats) -> dict[str, float]:
    """The shift that takes a number off the market point, which Plotly would draw under it."""
    apart = (np.array([number["x"], number["y"]]) - star) / size
    if (distance := np.hypot(*apart)) >= _NEAR:
        return {}
    x, y = (_SHIFT * apart / distance).tolist() if distance else (0, _SHIFT)
    return {"xshift": x, "yshift": y}
