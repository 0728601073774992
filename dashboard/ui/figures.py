"""The one way to make a chart: Plotly figures as plain dicts, which cost nothing to build.

A colour may be a CSS variable, "var(--accent)"; the browser fills it in for the theme. Font sizes,
and margins, are for the usual screen and scale with it. A point whose `customdata` is a `controls.link`
(or a list that starts with one) leads there on a click. An x axis with `ZOOMS` zooms by dragging.
"""

import html as markup
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import TIME
from dashboard.market.numbers import MISSING
from dashboard.market.zones import REAL_ZONES, host_of
from dashboard.ui.controls import aria

Trace = dict[str, Any]
Layout = dict[str, Any]

MORE_CAPACITY, LESS_CAPACITY = "var(--more-capacity)", "var(--less-capacity)"
CAPACITY_SCALE = [[0, LESS_CAPACITY], [0.5, "var(--neutral)"], [1, MORE_CAPACITY]]
SERIES = [f"var(--series-{n})" for n in range(1, 9)]
DASHES = ("solid", "dash", "dot", "dashdot")
ZOOMS = {"fixedrange": False}

_LETTER = 6.4  # px
_FONT = {"family": "Inter, system-ui, sans-serif", "color": "var(--ink)", "size": 12}
_AXIS = {
    "gridcolor": "var(--line)",
    "linecolor": "var(--line)",
    "zerolinecolor": "var(--muted)",
    "tickfont": {"color": "var(--muted)"},
    "title": {"font": {"color": "var(--muted)", "size": 12}, "standoff": 6},
    "automargin": "left+bottom",
    "fixedrange": True,
    "exponentformat": "none",
    "separatethousands": True,
}
_LAYOUT = {
    "paper_bgcolor": "rgba(0,0,0,0)",
    "plot_bgcolor": "rgba(0,0,0,0)",
    "font": _FONT,
    "colorway": SERIES,
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    "hoverlabel": {
        "bgcolor": "var(--raised)",
        "bordercolor": "var(--line)",
        "font": _FONT,
        "namelength": -1,
    },
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}


def chart(name: str, traces: Sequence[Trace], layout: Layout | None = None, *, about: str) -> Component:
    """A figure that fills its card. `name` is unique on the page; `about` is what a screen reader says."""
    layout = layout or {}
    further = [key for key in layout if re.fullmatch(r"[xy]axis\d", key)]
    more_axes = dict.fromkeys(further, _AXIS | {"automargin": "width"})
    usual = _LAYOUT | more_axes | {"uirevision": name, "margin": _margins(traces, layout)}
    figure = {"data": list(traces), "layout": merged(usual, layout)}
    graph = dcc.Graph(
        id={"chart": name},
        figure=figure,
        responsive=True,
        config={
            "displayModeBar": False,
            "showTips": False,
            "doubleClick": False,
            "showAxisDragHandles": False,
        },
    )
    frame = {"id": f"{name}-chart", **aria(label=about)}
    if layout.get("xaxis", {}).get("fixedrange", True):
        return html.Div(graph, className="chart", role="img", **frame)
    back = html.Button("Reset zoom", className="button unzoom")
    return html.Div([graph, back], className="chart zooms", role="figure", **frame)


def _margins(traces: Sequence[Trace], layout: Layout) -> dict[str, float]:
    """Room for the labels. Where it is too little Plotly finds more, but has to draw the chart twice."""
    x, y, y2 = (layout.get(axis, {}) for axis in ("xaxis", "yaxis", "yaxis2"))

    def width(texts: Collection[object], otherwise: float) -> float:
        return _LETTER * max(len(str(text)) for text in texts) + 32 if len(texts) else otherwise

    def title(axis: Layout) -> float:
        return 20 if axis.get("title", {}).get("text") else 0

    rows = y.get("ticktext", traces[0].get("y", ()) if traces and y.get("type") == "category" else ())
    return {
        "l": width(rows, 58 if y.get("showticklabels", True) else 8) + title(y),
        "r": width(y2.get("ticktext", ()), 84 if any("colorbar" in trace for trace in traces) else 24),
        "t": 42 if layout.get("showlegend") else 8,
        "b": 31 + title(x),
    }


def with_row_texts(
    traces: Sequence[Trace], layout: Layout, texts: Sequence[str]
) -> tuple[list[Trace], Layout]:
    """A chart of rows, top down, with a text at the right of each."""
    rows = {"range": [len(texts) - 0.5, -0.5], "tickvals": list(range(len(texts))), "ticktext": list(texts)}
    axis = rows | {"overlaying": "y", "side": "right", "showgrid": False, "zeroline": False}
    # An axis shows only if a trace uses it.
    unseen = {"type": "scatter", "x": [None], "y": [0], "yaxis": "y2", "showlegend": False}
    return [*traces, unseen], layout | {"yaxis2": axis}


def legend(*entries: Component) -> Component:
    """Above a chart, of `key`s. Plotly's own is for series that a user may want to switch off."""
    return html.Div(list(entries), className="legend")


def key(name: str | Component, colour: str, line: str = "solid", about: str = "") -> Component:
    """An entry of a `legend`. `line` is one of `DASHES`, or "thick"."""
    return html.Span(
        [html.Span(className=f"line {line}", style={"color": colour}), name], title=about or None
    )


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    both = {**base, **changes}
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            both[key] = merged(base[key], value)
    return both


def plain(text: object, most: int | None = None) -> str:
    """Text from data, safe from being read as Plotly's markup or template; cut to `most` letters."""
    whole = str(text)
    short = whole if most is None or len(whole) <= most else whole[: most - 1] + "…"
    return markup.escape(short, quote=False).replace("%{", "%&#123;")


def zone_colour(zone: str) -> str:
    """Always the same for a zone and its virtual zones; grey for anything abroad."""
    return f"var(--zone-{host_of(zone)})" if host_of(zone) in REAL_ZONES else "var(--muted)"


class Timeline:
    """An x axis in market time on which every MTU has its place, in the doubled hour too."""

    def __init__(self, span: Span, length: timedelta | None = None) -> None:
        """By default each day has its own MTUs; over a change of resolution, pass the finer `length`."""
        self.mtus = [mtu for day in span.days for mtu in calendar.mtus(day, length) if mtu.start in span]
        self._seconds = [int(mtu.start.timestamp()) for mtu in self.mtus]
        self._one_day = len(span.days) == 1
        name = calendar.clock_label if self._one_day else calendar.stamp_label
        self.labels = [mtu.label if self._one_day else f"{mtu.day} {mtu.label}" for mtu in self.mtus]
        self._edges = [
            *self.labels,
            "24:00" if self._one_day and name(span.end) == "00:00" else name(span.end),
        ]

    def layout(self, unit: str, marked: Mtu | None = None, every_hours: int = 3) -> Layout:
        """Axes and hover for `steps`, with the MTU `marked` shaded."""
        places, texts = self._ticks(every_hours)
        axis = {"type": "category", "categoryorder": "array", "categoryarray": self._edges, "tickangle": 0}
        ticks = {"range": [0, len(self.mtus)], "tickvals": places, "ticktext": texts, "showgrid": False}
        spike = {"spikecolor": "var(--muted)", "spikethickness": -2, "unifiedhovertitle": {"text": "%{x}"}}
        return {
            "xaxis": axis | ticks | spike | ZOOMS,
            "yaxis": {"title": {"text": unit}},
            "hovermode": "x unified",
            "shapes": [_band(n) for n, mtu in enumerate(self.mtus) if marked and marked.start in mtu],
        }

    def linear_axis(self, every_hours: int = 3) -> dict[str, Any]:
        """For marks that are placed by number: the nth MTU lies from n to n + 1."""
        places, texts = self._ticks(every_hours)
        ticks = {"range": [0, len(self.mtus)], "tickvals": places, "ticktext": texts, "tickangle": 0}
        look = {"type": "linear", "showgrid": False, "zeroline": False, "showspikes": False}
        # Plotly ignores the categories of a linear axis; `assets/zoom.js` makes finer ticks from them.
        return ticks | look | ZOOMS | {"categoryarray": self._edges}

    def values(self, starts: Iterable[datetime], values: Iterable[Any]) -> list[Any]:
        """One value per MTU; None where there is none."""
        seconds = pd.to_datetime(
            starts if isinstance(starts, pd.Series | pd.Index) else list(starts), utc=True
        )
        given = values if isinstance(values, pd.Series) else pd.Series(list(values), dtype=object)
        cells = given.to_numpy(object, na_value=None).tolist()
        known = dict(zip(seconds.to_numpy("datetime64[s]").astype(int).tolist(), cells, strict=True))
        return list(map(known.get, self._seconds))

    def columns(self, table: pd.DataFrame) -> dict[str, list[Any]]:
        """`values` of each of the figures in a table with a row per MTU."""
        figures = table.drop_duplicates(TIME).set_index(TIME).select_dtypes("number")
        placed = figures.reindex(pd.to_datetime(self._seconds, unit="s", utc=True))
        return dict(zip(placed, placed.to_numpy(object, na_value=None).T.tolist(), strict=True))

    def steps(self, name: str, values: Sequence[Any], colour: str, decimals: int = 0, **style: Any) -> Trace:
        """A series from `values`, level through each MTU and broken where one is missing."""
        shown = f"%{{y:,.{decimals}f}}"
        x, y, hover = [], [], []
        for edge, before, value in zip(self._edges, [None, *values], [*values, None], strict=True):
            # The step before a gap needs a point to end at, which must not pass for a value.
            points = [value] if value is not None or before is None else [before, None]
            x += [edge] * len(points)
            y += points
            hover += [MISSING if value is None else shown] * len(points)
        trace = {"type": "scatter", "mode": "lines", "name": plain(name, 48), "x": x, "y": y}
        return merged(
            trace | {"hovertemplate": hover, "line": {"shape": "hv", "color": colour, "width": 2}}, style
        )

    def _ticks(self, every_hours: int) -> tuple[list[int], list[str]]:
        if self._one_day:
            hours = {f"{hour:02}:00{half}" for hour in range(0, 25, every_hours) for half in ("", "A")}
            places = [n for n, edge in enumerate(self._edges) if edge in hours] or [0]
            return places, [self._edges[n] for n in places]
        midnights = [n for n, label in enumerate(self.labels) if label.endswith(" 00:00")] or [0]
        places = midnights[:: len(midnights) // 8 + 1]
        return places, [self.labels[n][:10] for n in places]


def _band(place: int) -> dict[str, Any]:
    edges = {"x0": place, "x1": place + 1, "yref": "paper", "y0": 0, "y1": 1}
    return edges | {"type": "rect", "layer": "below", "fillcolor": "var(--selected)", "line": {"width": 0}}
