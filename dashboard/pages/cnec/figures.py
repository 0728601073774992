"""One constraint's margin and history as charts."""

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import RAM_TERMS, domain_column
from dashboard.market.numbers import mw, written
from dashboard.ui import figures
from dashboard.ui.controls import link
from dashboard.ui.figures import Trace
from dashboard.ui.history import MOST_DAYS_BY_MTU, Line, history_lines

# RAM is wide, so that it still shows where the flow lies on it.
_LINES = {
    "ram": Line("RAM", "var(--edge)", width=4),
    "traded": Line("Flow from trade", "var(--series-1)", width=1.3),
    "price": Line("Shadow price", "var(--series-2)", width=1.3, decimals=2, axis="y2"),
}


def waterfall(row: pd.Series) -> Component:
    """From Fmax to RAM, each term with its sign in that sum. RAM is as published, not added up."""
    steps = pd.Series({name: sign * row[name] for name, sign in RAM_TERMS.items()}, dtype=float)
    starts = steps.cumsum(skipna=False).shift(fill_value=0)
    columns = [domain_column(name) for name in (*RAM_TERMS, "ram")]
    sizes = [*steps, row["ram"]]
    is_total = [column.name in ("fmax", "ram") for column in columns]
    colours = [figures.LESS_CAPACITY if size < 0 else figures.MORE_CAPACITY for size in sizes]
    colours[0], colours[-1] = "var(--edge)", "var(--accent)"
    texts = [written(size, signed=not total) for size, total in zip(sizes, is_total, strict=True)]
    bases = np.array([*starts, 0])
    tops = np.nan_to_num(np.fmax(bases, bases + np.array(sizes, float)))
    low, high = np.nanmin([*bases, row["ram"], steps.sum()]), tops.max()
    titles = [column.title for column in columns]
    bars = {
        "type": "bar",
        "x": titles,
        "base": bases,
        "y": np.where(np.isnan(bases), np.nan, sizes),
        "marker": {"color": colours},
        "hoverinfo": "skip",
    }
    labels = {
        "type": "scatter",
        "mode": "text",
        "x": titles,
        "y": tops,
        "text": texts,
        "textposition": "top center",
        "cliponaxis": False,
        "hovertext": [figures.plain(column.help) for column in columns],
        "hovertemplate": "%{hovertext}: %{text} MW<extra></extra>",
    }
    levels = {"type": "scatter", "mode": "lines", "x": titles, "y": [*steps.cumsum(skipna=False), row["ram"]]}
    line = {"line": {"shape": "hv", "width": 1, "color": "var(--edge)"}, "hoverinfo": "skip", "zorder": -1}
    layout = {
        "showlegend": False,
        "hovermode": "x",
        "bargap": 0.3,
        "margin": {"t": 2, "r": 4},
        "xaxis": {"tickangle": 0, "range": [-0.5, len(titles) - 0.5], "showgrid": False},
        "yaxis": {"showticklabels": False, "showgrid": False, "range": [low, high + 0.2 * (high - low or 1)]},
    }
    return figures.chart("waterfall", [levels | line, bars, labels], layout, about="From Fmax to RAM, in MW")


def history_chart(rows: pd.DataFrame, ivas: pd.DataFrame, span: Span, marked: Mtu) -> Component:
    """By MTU, or for a long period by day. Flow is drawn without F0, so that it meets RAM where it binds."""
    price = rows["shadowPrice"].fillna(0).where(rows["binding"].notna())
    series = rows.assign(traded=rows["flowFb"] - rows["fall"], price=price)
    by_mtu = len(span.days) <= MOST_DAYS_BY_MTU
    traces, layout = history_lines(series, _LINES, span.days, span, marked)
    one_day = len(span.days) == 1
    place = calendar.day_of if not by_mtu else calendar.clock_label if one_day else calendar.stamp_label
    traces.append(_iva_marks(ivas, [str(place(start.to_pydatetime())) for start in ivas["start"]]))
    panels = {
        "showlegend": False,
        "hoversubplots": "axis",
        "xaxis": {"anchor": "y2"},
        "yaxis": {"domain": [0.35, 0.95], "title": {"text": "MW"}},
        "yaxis3": {"domain": [0.95, 1], "visible": False},
        "yaxis2": {
            "domain": [0, 0.29],
            "title": {"text": "EUR/MWh"},
            "rangemode": "nonnegative",
            "nticks": 3,
        },
    }
    about = "RAM, flow and shadow price over the period"
    return figures.chart("history", traces, figures.merged(layout, panels), about=about)


def history_key() -> list[Component]:
    meanings = {"traded": "Flow_FB − F0, which equals RAM where the constraint binds"}
    lines = [
        figures.key(line.name, line.colour, "thick" if key == "ram" else "solid", meanings.get(key, ""))
        for key, line in _LINES.items()
    ]
    mark = html.Span("▼ ", style={"color": "var(--series-7)"})
    return [*lines, html.Span([mark, "IVA"], title=domain_column("iva").help)]


def _iva_marks(ivas: pd.DataFrame, places: list[str]) -> Trace:
    reasons = ivas["justification"].fillna("no reason held")
    texts = [
        f"{mw(iva, signed=True)}: {figures.plain(why, 80)}"
        for iva, why in zip(ivas["iva"], reasons, strict=True)
    ]
    marker = {"symbol": "triangle-down", "size": 9, "color": "var(--series-7)"}
    trace = {"type": "scatter", "mode": "markers", "name": "IVA", "x": places, "y": [0] * len(places)}
    links = [link(view="ivas")] * len(places)
    return trace | {
        "yaxis": "y3",
        "marker": marker,
        "text": texts,
        "hovertemplate": "%{text}",
        "customdata": links,
        "cliponaxis": False,
    }
