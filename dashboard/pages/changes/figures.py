"""The two pictures of what changed: RAM by term, and maximum flow by border and MTU."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market import numbers
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import Mtu, Span
from dashboard.market.cnec_names import ShownName
from dashboard.market.columns import TIME
from dashboard.questions.changes import TERMS
from dashboard.ui import figures
from dashboard.ui.blocks import cnec_href
from dashboard.ui.controls import link
from dashboard.ui.figures import Trace, plain

# MW. Without a floor, a day of rounding noise would get the strongest colours.
_LEAST_SCALE = 50
_NAMES_WIDTH = 215  # px
# By `TERMS`. Orange means less capacity, so IVA has it, and not FRM, which gives margin back as Fmax falls.
_COLOURS = [figures.SERIES[n] for n in (0, 7, 2, 3, 4, 5, 1, 6)]


def term_bars(rows: pd.DataFrame, labels: Labels) -> list[Component]:
    """A bar per CNEC, stacked from its terms, with a mark at their sum; under its legend."""
    names = [labels.shown(row) for row in rows.itertuples()]
    points = [
        [cnec_href(r.mrId, r.cnecName), plain(n.text)] for r, n in zip(rows.itertuples(), names, strict=True)
    ]
    shared = {"y": list(range(len(rows))), "customdata": points}
    used = {
        term: colour for term, colour in zip(TERMS, _COLOURS, strict=True) if rows[term.name].abs().max() > 0
    }
    bars = [
        shared
        | {
            "type": "bar",
            "orientation": "h",
            "name": term.title,
            "x": rows[term.name],
            "marker": {"color": colour},
            "text": term.title,
            "textposition": "inside",
            "textangle": 0,
            "insidetextanchor": "start",
            "textfont": {"color": "var(--surface)", "size": 10},
            "hovertemplate": f"%{{customdata[1]}}<br>{term.title}: %{{x:+,.0f}} MW of RAM<extra></extra>",
        }
        for term, colour in used.items()
    ]
    sums = shared | {
        "type": "scatter",
        "mode": "markers",
        "x": rows["change"],
        "marker": {
            "symbol": "diamond",
            "size": 9,
            "color": "var(--ink)",
            "line": {"color": "var(--surface)", "width": 1},
        },
        "hovertemplate": "%{customdata[1]}<br>Change in RAM: %{x:+,.0f} MW<extra></extra>",
    }
    ranks = {"range": [len(rows) - 0.5, -0.5], "tickvals": shared["y"], "showgrid": False, "zeroline": False}
    ink = {"tickfont": {"color": "var(--ink)"}}
    totals = [numbers.written(change, signed=True) for change in rows["change"]]
    layout = {
        "barmode": "relative",
        "bargap": 0.28,
        "margin": {"l": _NAMES_WIDTH},
        "showlegend": False,
        "uniformtext": {"mode": "hide", "minsize": 10},
        "xaxis": {"tickangle": 0, "nticks": 6, "tickformat": "~s"},
        "yaxis": ranks | ink | {"ticktext": [_tick(name) for name in names]},
    }
    about = "The largest changes in RAM, each split into its terms"
    keys = [figures.key(term.title, colour, "thick", term.help) for term, colour in used.items()]
    legend = figures.legend(*keys, html.Span("◆ Their sum"))
    traces, both = figures.with_row_texts([*bars, sums], layout, totals)
    return [legend, figures.chart("terms", traces, figures.merged(both, {"yaxis2": ink}), about=about)]


def _tick(name: ShownName) -> str:
    second = f'<br><span style="font-size:0.85em">{plain(name.second, 40)} </span>' if name.second else ""
    return f"{plain(name.first, 32)} {second}"


def most_changed(flows: pd.DataFrame) -> list[str]:
    """The borders that have any figure, by their mean change in either direction."""
    sizes = flows["change"].abs().groupby(flows["border"], sort=False).mean().dropna()
    return list(sizes.sort_values(ascending=False, kind="stable").index)


def flow_heat_map(flows: pd.DataFrame, borders: list[str], marked: Mtu, name: str) -> Component:
    """The scale is that of all `flows`, whichever `borders` are shown."""
    timeline = figures.Timeline(Span.of_days(marked.day))
    cells = flows.pivot(index="border", columns=TIME, values="change").loc[borders]
    cells = cells.rename(index=lambda border: BORDERS[border].label)
    place = timeline.mtus.index(marked)
    frame = {"type": "rect", "x0": place, "x1": place + 1, "yref": "paper", "y0": 0, "y1": 1}
    ranks = {"type": "category", "range": [len(borders) - 0.5, -0.5], "dtick": 1, "showgrid": False}
    layout = {
        "xaxis": timeline.linear_axis(),
        "yaxis": ranks | {"tickfont": {"color": "var(--ink)"}, "ticksuffix": " "},
        "shapes": [frame | {"line": {"color": "var(--ink)", "width": 1}}],
        "showlegend": False,
    }
    traces = [_heat(cells, timeline.mtus) | _scale(flows["change"].abs().max()), _holes(cells)]
    return figures.chart(name, traces, layout, about="The change in maximum flow, by border and MTU")


def _heat(cells: pd.DataFrame, mtus: list[Mtu]) -> Trace:
    intervals = [mtu.interval for mtu in mtus]
    return {
        "type": "heatmap",
        "x": list(range(len(mtus) + 1)),
        "y": list(cells.index),
        "z": _root(cells.to_numpy()).round(1).tolist(),
        "text": [list(map(_said, intervals, changes)) for changes in cells.to_numpy().tolist()],
        "customdata": [[link(date=mtu.day, mtu=mtu.label) for mtu in mtus]] * len(cells),
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "%{y}, %{text}<extra></extra>",
    }


def _scale(largest: float) -> Trace:
    """Colour goes by the root of the change, so that one outage does not wash out all the rest."""
    limit = max(largest, _LEAST_SCALE)
    top = limit - limit % 10 ** int(np.log10(limit))
    ticks = np.array([-1, -0.2, 0, 0.2, 1]) * top
    labels = {"tickvals": _root(ticks), "ticktext": [numbers.written(tick, signed=True) for tick in ticks]}
    bar = labels | {"thickness": 10, "outlinewidth": 0, "xpad": 4}
    return {
        "colorscale": figures.CAPACITY_SCALE,
        "zmin": -_root(limit),
        "zmax": _root(limit),
        "colorbar": bar,
    }


def _holes(cells: pd.DataFrame) -> Trace:
    """A blank cell would look like no change."""
    rows, places = cells.isna().to_numpy().nonzero()
    return {
        "type": "scatter",
        "mode": "text",
        "x": places + 0.5,
        "y": list(cells.index[rows]),
        "text": "×",
        "textfont": {"color": "var(--muted)", "size": 9},
        "hovertemplate": "%{y}: cannot be compared<extra></extra>",
    }


def _said(interval: str, change: float) -> str:
    return f"{interval}: {numbers.mw(change, signed=True)}"


def _root(value: Any) -> Any:
    return np.sign(value) * np.sqrt(np.abs(value))
