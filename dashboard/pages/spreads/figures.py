"""The pictures of a spread. The waterfall and the matrix are HTML, so that their text is links."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from math import isnan
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.spreads import link_of_part, summed
from dashboard.archive.labels import Labels
from dashboard.market.calendar import DAY, Mtu, Span
from dashboard.market.cells import records
from dashboard.market.cnec_names import text_of
from dashboard.market.columns import TIME
from dashboard.market.numbers import counted, written
from dashboard.ui import figures
from dashboard.ui.blocks import Child
from dashboard.ui.controls import aria, data, link
from dashboard.ui.figures import Timeline, Trace
from dashboard.ui.names import border_href, cnec_name
from dashboard.ui.period_figures import day_axis, shaded_days
from dashboard.ui.serialising import element

_NAMED_COLOURS, _OTHERS = figures.SERIES[:-1], figures.SERIES[-1]
_MOST_STEPS = 7
_VISIBLE = 0.005  # EUR/MWh: anything less is written 0.00
_STACKED: figures.Layout = {
    "barmode": "relative",
    "hovermode": "closest",
    "hoverlabel": {"align": "left"},
    "showlegend": False,
    "yaxis2": {"overlaying": "y", "range": [0, 1], "visible": False},
}


@dataclass(frozen=True)
class _Step:
    name: Child
    amount: float
    colour: str


def part_link(labels: Labels, row: Any, *, inline: bool = False) -> Component:
    """To a CNEC's page, or to the border's for the part that stands for a link."""
    way = link_of_part(text_of(row, "cnecName"))
    return cnec_name(labels, row, href=border_href(way) if way else "", inline=inline)


def leading(parts: pd.DataFrame) -> pd.DataFrame:
    """The CNECs of `by_constraint` rows that get a colour of their own, by key."""
    totals = summed(parts)
    top = totals[totals["weight"] >= _VISIBLE].head(len(_NAMED_COLOURS))
    return top.assign(colour=_NAMED_COLOURS[: len(top)])


def waterfall(parts: pd.DataFrame, colours: pd.Series, total: str, labels: Labels) -> Component:
    """From `by_constraint` rows to their sum, which is named `total`."""
    totals = summed(parts)
    weighty = [n for n, weight in enumerate(totals["weight"].tolist()) if not weight < _VISIBLE][:_MOST_STEPS]
    keys, named, painted = totals.index.tolist(), list(records(totals)), colours.to_dict()
    steps = [
        _Step(part_link(labels, named[n]), named[n]["contribution"], painted.get(keys[n], _OTHERS))
        for n in weighty
    ]
    if len(rest := np.delete(totals["contribution"].to_numpy(float), weighty)):
        steps.append(_Step(counted(len(rest), "other binding CNEC"), rest.sum(), _OTHERS))
    levels = np.nancumsum([0.0, *(step.amount for step in steps)])
    places = ((levels - levels.min()) / (np.ptp(levels) or 1)).tolist()
    rows = [_step(step, places[n], places[n + 1], places[0]) for n, step in enumerate(steps)]
    last = _Step(total, parts["contribution"].sum(skipna=False), "var(--ink)")
    return html.Div([*rows, _step(last, places[0], places[-1], places[0], "total")], className="waterfall")


def _step(step: _Step, start: float, end: float, zero: float, kind: str = "") -> Component:
    bar = {"left": f"{min(start, end):.2%}", "width": f"{abs(end - start):.2%}", "background": step.colour}
    track = [
        html.Span(className="zero", style={"left": f"{zero:.2%}"}),
        None if pd.isna(step.amount) else html.Span(className="bar", style=bar),
        None if kind else html.Span(className="carry", style={"left": f"{end:.2%}"}),
    ]
    cells = [
        html.Span(step.name, className="name"),
        html.Span(track, className="track"),
        html.Span(written(step.amount, 2, signed=True), className="amount"),
    ]
    return html.Div(cells, className=kind)


def matrix(pairs: pd.DataFrame, chosen: tuple[str, ...]) -> Component:
    """`pairs` has `from`, `to` and `spread`. Each cell leads to its pair."""
    origins, destinations, sizes = (pairs[name].tolist() for name in ("from", "to", "spread"))
    spreads = dict(zip(zip(origins, destinations, strict=True), sizes, strict=True))
    zones = list(dict.fromkeys(origins))
    widest = max([5, *(abs(spread) for spread in sizes if not isnan(spread))])

    def cell(pair: tuple[str, str]) -> Any:
        if pair not in spreads:
            return element("Td", None)
        spread, (origin, destination) = spreads[pair], pair
        pole = "positive" if spread > 0 else "negative"
        colour = f"color-mix(in srgb, var(--{pole}) {abs(spread) / widest * 0.55:.0%}, var(--neutral))"
        figure = element(
            "A",
            written(spread, 2),
            href=_pair_link(origin, destination),
            title=f"Price in {destination} less price in {origin}",
            **data(whole=written(spread)),
            **aria(current=str(pair == chosen).lower()),
        )
        return element("Td", figure, style=None if isnan(spread) else {"background": colour})

    head = element("Tr", [element("Td", None), *(element("Th", zone, scope="col") for zone in zones)])
    rows = [
        element("Tr", [element("Th", origin, scope="row"), *(cell((origin, zone)) for zone in zones)])
        for origin in zones
    ]
    letters = {"--letters": len(written(-widest, 2)), "--columns": len(zones) + 1}
    table = html.Table([html.Thead(head), html.Tbody(rows)], className="matrix", style=letters)
    return html.Div(table, className="matrix-box")


@cache
def _pair_link(origin: str, destination: str) -> str:
    return link(**{"from": origin, "to": destination})


def day_key(top: pd.DataFrame, labels: Labels, total: Component | None = None) -> Component:
    named = [figures.key(part_link(labels, r, inline=True), r.colour, "thick") for r in top.itertuples()]
    rest = [
        figures.key("Others", _OTHERS, "thick"),
        figures.key("Spread", "var(--ink)") if total is None else total,
    ]
    return figures.legend(*named, *rest)


def marked_day_chart(traces: Sequence[Trace], mtu: Mtu) -> Component:
    layout: figures.Layout = Timeline(Span.of_days(mtu.day)).layout("EUR/MWh", mtu, every_hours=4) | _STACKED
    # The bars would hide a band behind them.
    frame = {"layer": "above", "line": {"color": "var(--ink)", "width": 1}}
    layout["shapes"] = [band | frame for band in layout["shapes"]]
    return figures.chart("spread-day", traces, layout, about="The spread's parts through the day")


def day_traces(
    parts: pd.DataFrame, totals: pd.Series, top: pd.DataFrame, day: date, labels: Labels
) -> list[Trace]:
    """The day's `by_constraint` rows stacked under their sum. An MTU whose sum is not known stays empty."""
    timeline, known = Timeline(Span.of_days(day)), totals.dropna()
    wide = _stacks(parts, TIME, top).reindex(known.index)
    series = [timeline.values(known.index, wide[key]) for key in wide]
    sums = timeline.values(known.index, known)
    bar = {"type": "bar", "x": timeline.labels, "offset": 0, "width": 1}
    line = timeline.steps("Spread", sums, "var(--ink)", hoverinfo="skip", hovertemplate=None)
    leads = {each.interval: link(date=each.day, mtu=each.label) for each in timeline.mtus}
    return [*_coloured(bar, series, top), line, bar | _columns(leads, _names(top, labels), [sums, *series])]


def period_chart(
    parts: pd.DataFrame, totals: pd.Series, top: pd.DataFrame, days: list[date], labels: Labels
) -> Component:
    """Each day's mean parts, stacked. `totals` has the days that count; the others are shaded."""
    wide = _stacks(parts, "day", top).reindex(totals.index)
    series = [wide[key].to_numpy(object, na_value=None).tolist() for key in wide]
    bar = {"type": "bar", "x": list(map(str, totals.index)), "width": 0.85 * DAY.total_seconds() * 1000}
    marks = {
        "type": "scatter",
        "mode": "markers",
        "x": bar["x"],
        "y": totals.tolist(),
        "marker": {"color": "var(--ink)", "size": 7 if len(days) < 100 else 3, "symbol": "diamond"},
        "hoverinfo": "skip",
    }
    leads = {f"{day:%a} {day}": link(date=day, start="", end="") for day in totals.index}
    columns = _columns(leads, _names(top, labels), [totals.tolist(), *series])
    layout = _STACKED | {
        "xaxis": day_axis(days),
        "yaxis": {"title": {"text": "EUR/MWh"}},
        "shapes": shaded_days([day for day in days if day not in totals.index]),
    }
    traces = [*_coloured(bar, series, top), marks, bar | columns]
    return figures.chart("spread-period", traces, layout, about="The spread's parts, day by day")


def _stacks(parts: pd.DataFrame, time: str, top: pd.DataFrame) -> pd.DataFrame:
    """A column for each of `top`, and one for all the others."""
    keys = parts["key"].where(parts["key"].isin(top.index), "")
    return parts.groupby([time, keys])["contribution"].sum().unstack().reindex(columns=[*top.index, ""])


def _names(top: pd.DataFrame, labels: Labels) -> list[str]:
    return ["Spread", *(labels.shown(row).text for row in top.itertuples()), "Others"]


def _coloured(bar: Trace, series: Sequence[Sequence[float | None]], top: pd.DataFrame) -> list[Trace]:
    return [
        bar | {"y": values, "marker": {"color": colour, "line": {"width": 0}}, "hoverinfo": "skip"}
        for values, colour in zip(series, [*top["colour"], _OTHERS], strict=True)
    ]


def _columns(leads: dict[str, str], names: list[str], series: list[list[float | None]]) -> Trace:
    """An unseen bar over each whole MTU or day, to point at and click on. `leads` has its title and link."""
    shown = [figures.plain(name, 80) for name in names]
    texts = [
        f"<b>{title}</b>"
        + "".join(
            f"<br>{written(value, 2, signed=True)}  {name}"
            for n, (name, value) in enumerate(zip(shown, values, strict=True))
            if n == 0 or abs(value or 0) >= _VISIBLE
        )
        for title, *values in zip(leads, *series, strict=True)
    ]
    return {
        "y": [1] * len(texts),
        "yaxis": "y2",
        "marker": {"opacity": 0},
        "hoverinfo": "text",
        "hovertext": texts,
        "customdata": list(leads.values()),
    }
