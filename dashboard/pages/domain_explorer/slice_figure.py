"""The picture of a domain's slice: its polygons, their numbered edges and the market point."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.numbers import mw
from dashboard.pages.domain_explorer.outlines import (
    BINDING,
    LEAST_SPAN,
    body,
    clear_of,
    drawn_layers,
    layer_keys,
    number_at,
    plane_layout,
    style_of,
    window,
)
from dashboard.questions.domain_explorer import Exploration, Layer
from dashboard.ui.controls import link
from dashboard.ui.figures import Trace, chart, legend, plain

_ALONG = np.linspace(0, 1, 50)[:, None]  # Plotly hovers on points, not on the line between them


def slice_chart(found: Exploration, all_edges: pd.DataFrame, labels: Labels) -> Component:
    """`all_edges` is the table of `edges_of`."""
    drawn = drawn_layers(found.layers)
    low, high = window(drawn, [found.market] if found.market else [])
    traces, numbers = [body(layer) for layer in drawn], []
    for layer in drawn:
        edges = _stretched(all_edges[all_edges["kind"] == layer.kind], layer, float((high - low).max()))
        traces += [_edge(edge, layer, labels) for edge in edges.itertuples()]
        numbers += [_number(edge, layer) for edge in edges.itertuples()]
    if found.market:
        numbers = [number | clear_of(found.market, number, high - low) for number in numbers]
        traces.append(_market(found.market, in_plane=bool(found.plane.anchor)))
    unit = "MW from the market point" if found.plane.anchor else "MW"
    titles = [f"{exchange.label} ({unit})" for exchange in (found.plane.x, found.plane.y)]
    about = f"The domain along {found.plane.x.label} and {found.plane.y.label}"
    return chart("slice", traces, plane_layout(titles, low, high, numbers), about=about)


def slice_key(found: Exploration, all_edges: pd.DataFrame) -> Component:
    keys = layer_keys(found.layers, binding=bool(all_edges["binding"].any()))
    if found.market:
        keys.append(html.Span("★ Market point" if found.plane.anchor else "☆ Market point, projected"))
    return legend(*keys)


def _stretched(edges: pd.DataFrame, layer: Layer, span: float) -> pd.DataFrame:
    """Around a mere point or line, an edge has no length: show the row's limit as a line through it."""
    if layer.outline.shape == "area":
        return edges
    along = edges[["ptdfY", "ptdfX"]].to_numpy() * [-1, 1]
    is_short = np.hypot(edges["x1"] - edges["x0"], edges["y1"] - edges["y0"]).to_numpy() < 1
    reach = (
        np.where(is_short[:, None], along / np.hypot(*along.T)[:, None], 0.0) * min(span, LEAST_SPAN) * 0.45
    )
    edges[["x0", "y0"]] -= reach
    edges[["x1", "y1"]] += reach
    return edges


def _point_on(edge: Any, share: np.ndarray | float) -> np.ndarray:
    return (1 - share) * np.array([edge.x0, edge.y0]) + share * np.array([edge.x1, edge.y1])


def _edge(edge: Any, layer: Layer, labels: Labels) -> Trace:
    colour, dash, _, _ = style_of(layer)
    x, y = _point_on(edge, _ALONG).round(1).T.tolist()
    name = plain(labels.shown(edge).text, 120)
    facts = f"{layer.title} · RAM {mw(edge.ram)}{' · binding' if _binds(edge) else ''}"
    thin = {"color": colour, "dash": dash, "width": 0 if layer.outline.shape == "area" else 1}
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "showlegend": False}
    choice = (
        {"customdata": [link(cnec=edge.key)] * len(x)}
        if layer.kind != "overlay" and pd.notna(edge.key)
        else {}
    )
    hover = f"<b>{edge.edge}. {name}</b><br>{facts}<br>%{{x:,.0f}} MW, %{{y:,.0f}} MW<extra></extra>"
    return trace | choice | {"line": BINDING if _binds(edge) else thin, "hovertemplate": hover}


def _binds(edge: Any) -> bool:
    return bool(pd.notna(edge.binding) and edge.binding)


def _number(edge: Any, layer: Layer) -> dict[str, Any]:
    share = style_of(layer).number_at
    point = _point_on(edge, share if layer.outline.shape == "area" else 0.6 + 0.4 * share)
    return number_at(point, edge.edge, layer, binding=_binds(edge))


def _market(point: tuple[float, float], in_plane: bool) -> Trace:
    name = "Market point" if in_plane else "Market point, projected"
    hover = name if in_plane else f"{name}<br>Other zones trade too, so it lies off this plane"
    marker = {"symbol": "star" if in_plane else "star-open", "size": 18, "color": "var(--ink)"}
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": [point[0]], "y": [point[1]]}
    return trace | {"marker": marker, "hovertemplate": f"{hover}<extra></extra>"}
