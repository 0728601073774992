"""The picture of a domain's projection: its polygons, the market point and the day's path."""

from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.flowbased.domain import Floats
from dashboard.market import calendar
from dashboard.pages.domain_explorer.outlines import (
    body,
    clear_of,
    drawn_layers,
    layer_keys,
    number_at,
    plane_layout,
    style_of,
    window,
)
from dashboard.questions.domain_explorer import Layer
from dashboard.questions.domain_projection import Projected
from dashboard.ui.controls import link
from dashboard.ui.figures import Trace, chart, key, legend
from dashboard.ui.weights import weight_lines

Point = tuple[float, float]

_PATH = "var(--series-7)"
_HOVER_POINTS = 50  # Plotly hovers on points, not on the line between them
_SHORTEST_NUMBERED = 0.035  # a share of the window; numbers on shorter edges would cover each other
_AT = "%{x:,.0f} MW, %{y:,.0f} MW<extra></extra>"


def projection_chart(
    found: Projected, limits: pd.DataFrame, labels: Labels, estimated: Point | None
) -> list[Component]:
    """The legend and the chart. `limits` has the rows of `limits_of`, and marks those to be `shown`."""
    drawn = drawn_layers(found.layers)
    low, high = window(drawn, [*found.path.to_numpy(), *([estimated] if estimated else [])])
    traces, numbers = [body(layer) for layer in drawn], []
    layers = {layer.kind: layer for layer in drawn}
    for (kind, name), group in groupby(limits.itertuples(), lambda row: (row.kind, row.edge)):
        rows: list[Any] = list(group)
        layer, corners = (
            layers[str(kind)],
            np.array([*((row.x0, row.y0) for row in rows), (rows[-1].x1, rows[-1].y1)]),
        )
        lengths = np.append(0, np.hypot(*(np.diff(corners, axis=0) / (high - low)).T).cumsum())
        shares = np.append(np.linspace(0, 1, _HOVER_POINTS), style_of(layer).number_at)
        points = np.column_stack([np.interp(shares * lengths[-1], lengths, axis) for axis in corners.T])
        traces.append(_edge(points[:-1], [row for row in rows if row.shown], layer, labels))
        if lengths[-1] >= _SHORTEST_NUMBERED and any(row.listed for row in rows):
            numbers.append(number_at(points[-1], str(name), layer, binding=False))
    keys = layer_keys(found.layers, binding=False)
    if len(found.path):
        traces.append(_path(found.path))
        keys.append(key("The day's path", _PATH, about="Each MTU cleared in a domain of its own"))
    if found.market:
        numbers = [number | clear_of(found.market, number, high - low) for number in numbers]
        traces.append(_point(found.market, "Market point", symbol="star", size=18, color="var(--ink)"))
        keys.append(html.Span("★ Market point"))
    if estimated:
        colour = style_of(found.layers[1]).colour
        traces.append(_point(estimated, "Estimate for the scenario", symbol="diamond", size=13, color=colour))
        keys.append(html.Span([html.Span("◆ ", style={"color": colour}), "Estimate for the scenario"]))
    titles = [f"Flow {border.label} (MW)" for border in (found.x, found.y)]
    about = f"The flows that the domain allows on {found.x.label} and {found.y.label}"
    return [legend(*keys), chart("projection", traces, plane_layout(titles, low, high, numbers), about=about)]


def _edge(points: Floats, rows: list[Any], layer: Layer, labels: Labels) -> Trace:
    """Unseen: it names the edge's constraints, and a click chooses the heaviest for a what-if."""
    edge, heaviest = rows[0].edge, rows[0].key
    x, y = points.round(1).T.tolist()
    hover = "<br>".join([f"<b>Edge {edge}</b> · {layer.title}", *weight_lines(rows, labels), _AT])
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": {"width": 0}, "hovertemplate": hover}
    if layer.kind == "overlay" or pd.isna(heaviest):
        return trace
    return trace | {"customdata": [link(cnec=heaviest)] * len(x)}


def _path(path: pd.DataFrame) -> Trace:
    mtus = [calendar.mtu_at(start.to_pydatetime()) for start in path.index]
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": "The day's path",
        "x": path["x"],
        "y": path["y"],
        "line": {"color": _PATH, "width": 1},
        "marker": {"color": _PATH, "size": 4},
        "customdata": [[link(date=mtu.day, mtu=mtu.label), mtu.interval] for mtu in mtus],
        "hovertemplate": f"<b>%{{customdata[1]}}</b><br>{_AT}",
    }


def _point(point: Point, name: str, **marker: Any) -> Trace:
    outlined = marker | {"line": {"color": "var(--surface)", "width": 1}}
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": [point[0]], "y": [point[1]]}
    return trace | {"marker": outlined, "hovertemplate": f"<b>{name}</b><br>{_AT}"}
