"""The picture of a domain's slice: its polygons, their numbered edges and the market point."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.numbers import mw
from dashboard.questions.domain_explorer import Exploration, Layer
from dashboard.ui.controls import link
from dashboard.ui.figures import Trace, chart, key, legend, plain

# Line colour, dash and width; and where an edge's number stands along it, so that twins do not collide.
_STYLES = {
    "published": ("var(--accent)", "solid", 2, 0.5),
    "overlay": ("var(--muted)", "dot", 2, 0.28),
    "scenario": ("var(--warn)", "dash", 2.5, 0.72),
}
_BINDING = {"color": "var(--bad)", "width": 5}
_ALONG = np.linspace(0, 1, 50)[:, None]  # Plotly hovers on points, not on the line between them
_LEAST_SPAN = 200  # MW
_NEAR, _SHIFT = 0.06, 26  # a share of the window; px


def slice_chart(found: Exploration, all_edges: pd.DataFrame, labels: Labels) -> Component:
    """`all_edges` is the table of `edges_of`."""
    drawn = [layer for layer in found.layers if len(layer.outline.corners)]
    low, high = _window(found, drawn)
    traces, numbers = [_body(layer) for layer in drawn], []
    for layer in drawn:
        edges = _stretched(all_edges[all_edges["kind"] == layer.kind], layer, float((high - low).max()))
        traces += [_edge(edge, layer, labels) for edge in edges.itertuples()]
        numbers += [_number(edge, layer) for edge in edges.itertuples()]
    if found.market:
        numbers = [number | _clear_of(found.market, number, high - low) for number in numbers]
    if found.market:
        traces.append(_market(found.market, in_plane=bool(found.plane.anchor)))
    unit = "MW from the market point" if found.plane.anchor else "MW"
    axes = {
        f"{name}axis": {
            "title": {"text": f"{exchange.label} ({unit})"},
            "range": [low[n], high[n]],
            "fixedrange": False,
        }
        for n, (name, exchange) in enumerate((("x", found.plane.x), ("y", found.plane.y)))
    }
    # A zoom outlives a step in time, but not a change of plane.
    view = f"{found.plane.x.name} {found.plane.y.name} {unit}"
    layout = axes | {"annotations": numbers, "hovermode": "closest", "showlegend": False, "uirevision": view}
    return chart(
        "slice", traces, layout, about=f"The domain along {found.plane.x.label} and {found.plane.y.label}"
    )


def slice_key(found: Exploration, all_edges: pd.DataFrame) -> Component:
    drawn = [layer for layer in found.layers if len(layer.outline.corners)]
    keys = [key(layer.title, *_STYLES[layer.kind][:2]) for layer in drawn]
    if all_edges["binding"].any():
        keys.append(key("Binding", str(_BINDING["color"]), "thick"))
    if found.market:
        keys.append(html.Span("★ Market point" if found.plane.anchor else "☆ Market point, projected"))
    return legend(*keys)


def _window(found: Exploration, drawn: list[Layer]) -> tuple[np.ndarray, np.ndarray]:
    points = np.vstack(
        [*(layer.outline.corners for layer in drawn), *([found.market] if found.market else [])]
    )
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.maximum(0.07 * (high - low), (_LEAST_SPAN - (high - low)) / 2)
    return low - margin, high + margin


def _body(layer: Layer) -> Trace:
    colour, dash, width, _ = _STYLES[layer.kind]
    x, y = np.vstack([layer.outline.corners, layer.outline.corners[:1]]).T.tolist()
    is_area = layer.outline.shape == "area"
    line = {"color": colour, "dash": dash, "width": width if is_area else 2 * width}
    trace = {"type": "scatter", "name": layer.title, "x": x, "y": y, "line": line, "hoverinfo": "skip"}
    fill = {"fill": "toself", "fillcolor": "var(--selected)"} if layer.kind == "published" else {}
    return trace | fill | {"mode": "lines" if is_area else "lines+markers"}


def _stretched(edges: pd.DataFrame, layer: Layer, span: float) -> pd.DataFrame:
    """Around a mere point or line, an edge has no length: show the row's limit as a line through it."""
    if layer.outline.shape == "area":
        return edges
    along = edges[["ptdfY", "ptdfX"]].to_numpy() * [-1, 1]
    is_short = np.hypot(edges["x1"] - edges["x0"], edges["y1"] - edges["y0"]).to_numpy() < 1
    reach = (
        np.where(is_short[:, None], along / np.hypot(*along.T)[:, None], 0.0) * min(span, _LEAST_SPAN) * 0.45
    )
    edges[["x0", "y0"]] -= reach
    edges[["x1", "y1"]] += reach
    return edges


def _point_on(edge: Any, share: np.ndarray | float) -> np.ndarray:
    return (1 - share) * np.array([edge.x0, edge.y0]) + share * np.array([edge.x1, edge.y1])


def _edge(edge: Any, layer: Layer, labels: Labels) -> Trace:
    colour, dash, _, _ = _STYLES[layer.kind]
    x, y = _point_on(edge, _ALONG).round(1).T.tolist()
    name = plain(labels.name(edge.mrId, edge.cnecName), 90)
    facts = f"{layer.title} · RAM {mw(edge.ram)}{' · binding' if _binds(edge) else ''}"
    thin = {"color": colour, "dash": dash, "width": 0 if layer.outline.shape == "area" else 1}
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "showlegend": False}
    choice = (
        {"customdata": [link(cnec=edge.key)] * len(x)}
        if layer.kind != "overlay" and pd.notna(edge.key)
        else {}
    )
    hover = f"<b>{edge.edge}. {name}</b><br>{facts}<br>%{{x:,.0f}} MW, %{{y:,.0f}} MW<extra></extra>"
    return trace | choice | {"line": _BINDING if _binds(edge) else thin, "hovertemplate": hover}


def _binds(edge: Any) -> bool:
    return bool(pd.notna(edge.binding) and edge.binding)


def _number(edge: Any, layer: Layer) -> dict[str, Any]:
    colour, _, _, share = _STYLES[layer.kind]
    x, y = _point_on(edge, share if layer.outline.shape == "area" else 0.6 + 0.4 * share).tolist()
    frame = {"bgcolor": "var(--raised)", "bordercolor": _BINDING["color"] if _binds(edge) else colour}
    return frame | {"x": x, "y": y, "text": edge.edge, "showarrow": False, "borderpad": 2}


def _clear_of(star: tuple[float, float], number: dict[str, Any], window: np.ndarray) -> dict[str, float]:
    """The shift that takes a number off the market point, which Plotly would draw under it."""
    apart = (np.array([number["x"], number["y"]]) - star) / window
    if (distance := np.hypot(*apart)) >= _NEAR:
        return {}
    x, y = (_SHIFT * apart / distance).tolist() if distance else (0, _SHIFT)
    return {"xshift": x, "yshift": y}


def _market(point: tuple[float, float], in_plane: bool) -> Trace:
    name = "Market point" if in_plane else "Market point, projected"
    hover = name if in_plane else f"{name}<br>Other zones trade too, so it lies off this plane"
    marker = {"symbol": "star" if in_plane else "star-open", "size": 18, "color": "var(--ink)"}
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": [point[0]], "y": [point[1]]}
    return trace | {"marker": marker, "hovertemplate": f"{hover}<extra></extra>"}
