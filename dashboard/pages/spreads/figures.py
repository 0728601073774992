"""The three pictures of a spread. The waterfall and the matrix are HTML, so that their text is links."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.spreads import PRICED_ZONES, summed
from dashboard.archive.labels import Labels
from dashboard.market.calendar import Mtu, Span
from dashboard.market.columns import TIME
from dashboard.market.numbers import counted, written
from dashboard.ui import figures
from dashboard.ui.blocks import Child, cnec_link
from dashboard.ui.controls import aria, link
from dashboard.ui.figures import Timeline, Trace

_NAMED_COLOURS, _OTHERS = figures.SERIES[:-1], figures.SERIES[-1]
_MOST_STEPS = 7
_VISIBLE = 0.005  # EUR/MWh: anything less is written 0.00


@dataclass(frozen=True)
class _Step:
    name: Child
    amount: float
    colour: str


def leading(parts: pd.DataFrame) -> pd.DataFrame:
    """The CNECs of `by_constraint` rows that get a colour of their own, by key."""
    totals = summed(parts)
    top = totals[totals["weight"] >= _VISIBLE].head(len(_NAMED_COLOURS))
    return top.assign(colour=_NAMED_COLOURS[: len(top)])


def waterfall(parts: pd.DataFrame, colours: pd.Series, total: str, labels: Labels) -> Component:
    """From one MTU's `by_constraint` rows to their sum, which is named `total`."""
    totals = summed(parts)
    own = totals[~(totals["weight"] < _VISIBLE)].head(_MOST_STEPS)
    steps = [
        _Step(cnec_link(labels, row.mrId, row.cnecName), row.contribution, colours.get(row.Index, _OTHERS))
        for row in own.itertuples()
    ]
    if len(rest := totals["contribution"].drop(own.index)):
        steps.append(_Step(counted(len(rest), "other binding CNEC"), rest.sum(skipna=False), _OTHERS))
    levels = pd.Series([0.0, *(step.amount for step in steps)]).fillna(0).cumsum()
    places = ((levels - levels.min()) / (levels.max() - levels.min() or 1)).tolist()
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
    spreads = pairs.set_index(["from", "to"])["spread"].to_dict()
    widest = max(pairs["spread"].abs().fillna(0).max(), 5)

    def cell(pair: tuple[str, str]) -> Component:
        if pair not in spreads:
            return html.Td()
        spread, (origin, destination) = spreads[pair], pair
        pole = "positive" if spread > 0 else "negative"
        colour = f"color-mix(in srgb, var(--{pole}) {abs(spread) / widest * 0.55:.0%}, var(--neutral))"
        figure = html.A(
            written(spread, 2),
            href=link(**{"from": origin, "to": destination}),
            title=f"Price in {destination} less price in {origin}",
            **aria(current=str(pair == chosen).lower()),
        )
        return html.Td(figure, style=None if pd.isna(spread) else {"background": colour})

    head = html.Tr([html.Td(), *(html.Th(zone, scope="col") for zone in PRICED_ZONES)])
    rows = [
        html.Tr([html.Th(origin, scope="row"), *(cell((origin, zone)) for zone in PRICED_ZONES)])
        for origin in PRICED_ZONES
    ]
    letters = {"--letters": len(written(-widest, 2))}
    table = html.Table([html.Thead(head), html.Tbody(rows)], className="matrix", style=letters)
    return html.Div(table, className="matrix-box")


def day_key(top: pd.DataFrame, labels: Labels) -> Component:
    named = [figures.key(cnec_link(labels, r.mrId, r.cnecName), r.colour, "thick") for r in top.itertuples()]
    rest = [figures.key("Others", _OTHERS, "thick"), figures.key("Spread", "var(--ink)")]
    return figures.legend(*named, *rest)


def day_chart(
    parts: pd.DataFrame, totals: pd.Series, top: pd.DataFrame, mtu: Mtu, labels: Labels
) -> Component:
    """The day's `by_constraint` rows stacked under their sum. An MTU whose sum is not known stays empty."""
    timeline, known = Timeline(Span.of_days(mtu.day)), totals.dropna()
    stacks = parts.groupby([TIME, parts["key"].where(parts["key"].isin(top.index), "")])["contribution"].sum()
    wide = stacks.unstack().reindex(index=known.index, columns=[*top.index, ""])
    names = [*(labels.name(row.mrId, row.cnecName) for row in top.itertuples()), "Others"]
    series = [timeline.values(known.index, wide[key]) for key in wide]
    sums = timeline.values(known.index, known)
    traces = [
        _bars(timeline, values) | {"marker": {"color": colour, "line": {"width": 0}}, "hoverinfo": "skip"}
        for values, colour in zip(series, [*top["colour"], _OTHERS], strict=True)
    ]
    line = timeline.steps("Spread", sums, "var(--ink)", hoverinfo="skip", hovertemplate=None)
    layout: figures.Layout = timeline.layout("EUR/MWh", mtu) | {
        "barmode": "relative",
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
        "showlegend": False,
        "yaxis2": {"overlaying": "y", "range": [0, 1], "visible": False},
    }
    # The bars would hide a band behind them.
    frame = {"layer": "above", "line": {"color": "var(--ink)", "width": 1}}
    layout["shapes"] = [band | frame for band in layout["shapes"]]
    columns = _columns(timeline, ["Spread", *names], [sums, *series])
    return figures.chart(
        "spread-day", [*traces, line, columns], layout, about="The spread's parts through the day"
    )


def _bars(timeline: Timeline, values: Sequence[float | None]) -> Trace:
    return {"type": "bar", "x": timeline.labels, "y": values, "offset": 0, "width": 1}


def _columns(timeline: Timeline, names: list[str], series: list[list[float | None]]) -> Trace:
    """An unseen bar over each whole MTU, to point at and click on."""
    shown = [figures.plain(name, 60) for name in names]
    texts = [
        f"<b>{mtu.interval}</b>"
        + "".join(
            f"<br>{written(value, 2, signed=True)}  {name}"
            for n, (name, value) in enumerate(zip(shown, values, strict=True))
            if n == 0 or abs(value or 0) >= _VISIBLE
        )
        for mtu, *values in zip(timeline.mtus, *series, strict=True)
    ]
    return _bars(timeline, [1] * len(texts)) | {
        "yaxis": "y2",
        "marker": {"opacity": 0},
        "hoverinfo": "text",
        "hovertext": texts,
        "customdata": [link(date=mtu.day, mtu=mtu.label) for mtu in timeline.mtus],
    }
