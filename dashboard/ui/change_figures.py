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
from dashboard.market.columns import TIME
from dashboard.questions.changes import TERMS
from dashboard.ui import figures
from dashboard.ui.blocks import cnec_href
from dashboard.ui.controls import link
from dashboard.ui.figures import plain

# MW. Without a floor, a day of rounding noise would get the strongest colours.
_LEAST_SCALE = 50


def term_bars(rows: pd.DataFrame, labels: Labels) -> list[Component]:
    """A bar per CNEC, stacked from its terms, with a mark at their sum; under its legend."""
    names = [labels.name(row.mrId, row.cnecName) for row in rows.itertuples()]
    points = [
        [cnec_href(r.mrId, r.cnecName), plain(n)] for r, n in zip(rows.itertuples(), names, strict=True)
    ]
    shared = {"y": list(range(len(rows))), "customdata": points}
    used = {
        term: colour
        for term, colour in zip(TERMS, figures.SERIES, strict=True)
        if rows[term.name].abs().max() > 0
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
        "showlegend": False,
        "uniformtext": {"mode": "hide", "minsize": 10},
        "xaxis": {"tickangle": 0, "nticks": 6},
        "yaxis": ranks | ink | {"ticktext": [plain(name, 32) + " " for name in names]},
        "yaxis2": ranks | ink | {"ticktext": totals, "overlaying": "y", "side": "right"},
    }
    about = "The largest changes in RAM, each split into its terms"
    keys = [figures.key(term.title, colour, "thick", term.help) for term, colour in used.items()]
    legend = html.Div([*keys, html.Span("◆ Their sum")], className="legend")
    return [legend, figures.chart("terms", [*bars, sums | {"yaxis": "y2"}], layout, about=about)]


def most_changed(flows: pd.DataFrame) -> list[str]:
    """The borders that have any figure, by their mean change in either direction."""
    sizes = flows["change"].abs().groupby(flows["border"], sort=False).mean().dropna()
    return list(sizes.sort_values(ascending=False, kind="stable").index)


def flow_heat_map(flows: pd.DataFrame, borders: list[str], marked: Mtu, name: str, limit: float) -> Component:
    """Colour goes by the root of the change, so that one outage does not wash out all the rest."""
    timeline = figures.Timeline(Span.of_days(marked.day))
    cells = flows.pivot(index="border", columns=TIME, values="change").loc[borders].round(1)
    limit, place = max(limit, _LEAST_SCALE), timeline.mtus.index(marked)
    top = int(limit // 10 ** int(np.log10(limit)) * 10 ** int(np.log10(limit)))
    ticks = [-top, -top // 5, 0, top // 5, top]
    heat = {
        "type": "heatmap",
        "x": list(range(len(timeline.mtus) + 1)),
        "y": [BORDERS[border].label for border in borders],
        "z": _root(cells.to_numpy()).round(1).tolist(),
        "text": cells.to_numpy().tolist(),
        "customdata": [[[link(date=mtu.day, mtu=mtu.label), mtu.interval] for mtu in timeline.mtus]]
        * len(borders),
        "colorscale": figures.DIVERGING,
        "zmin": -_root(limit),
        "zmax": _root(limit),
        "ygap": 1,
        "hoverongaps": False,
        "colorbar": {
            "thickness": 10,
            "outlinewidth": 0,
            "tickvals": _root(np.array(ticks)),
            "ticktext": [numbers.written(tick, signed=True) for tick in ticks],
            "xpad": 4,
        },
        "hovertemplate": "%{y}, %{customdata[1]}: %{text:+,.0f} MW<extra></extra>",
    }
    rows, places = cells.isna().to_numpy().nonzero()
    holes = {
        "type": "scatter",
        "mode": "text",
        "x": places + 0.5,
        "y": [BORDERS[borders[row]].label for row in rows],
        "text": "×",
        "textfont": {"color": "var(--muted)", "size": 9},
        "hovertemplate": "%{y}: cannot be compared<extra></extra>",
    }
    frame = {"type": "rect", "x0": place, "x1": place + 1, "yref": "paper", "y0": 0, "y1": 1}
    layout = {
        "xaxis": timeline.layout("")["xaxis"] | {"type": "linear", "zeroline": False, "showspikes": False},
        "yaxis": {
            "type": "category",
            "range": [len(borders) - 0.5, -0.5],
            "dtick": 1,
            "showgrid": False,
            "tickfont": {"color": "var(--ink)"},
            "ticksuffix": " ",
        },
        "shapes": [frame | {"line": {"color": "var(--ink)", "width": 1}}],
        "showlegend": False,
    }
    return figures.chart(name, [heat, holes], layout, about="The change in maximum flow, by border and MTU")


def _root(value: Any) -> Any:
    return np.sign(value) * np.sqrt(np.abs(value))
