"""Each report's charts and tables."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.durations import PERCENTILES
from dashboard.archive.reader import Reader
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import DAY
from dashboard.market.columns import Column
from dashboard.market.datasets import DATASETS
from dashboard.market.numbers import percent, written
from dashboard.market.places import place_label
from dashboard.market.tsos import tso_title
from dashboard.questions import congestion
from dashboard.questions.margins import MAPPING, OFFENDER_COLUMNS, TSO_COLUMNS
from dashboard.questions.period import PeriodFinding, span_of
from dashboard.questions.query import Query
from dashboard.questions.question import analysis_url
from dashboard.ui import blocks, controls, figures
from dashboard.ui.bars import ranked_bars
from dashboard.ui.congestion_blocks import MOST_BARS, leaders, linked, names_of, shown
from dashboard.ui.grid import finding_grid, grid
from dashboard.ui.names import border_href, border_link
from dashboard.ui.page import Blocks
from dashboard.ui.period import same_period
from dashboard.ui.period_figures import day_axis, ranges, ranges_key, shaded_days

_MOST_OFFENDERS = 50
_MOST_RANGES = 10


def maczt(finding: PeriodFinding, reader: Reader, query: Query) -> Blocks:
    tsos, offenders, target = finding.details["tsos"], finding.details["offenders"], finding.facts["target"]
    line = {"type": "line", "x0": target, "x1": target, "yref": "paper", "y0": 0, "y1": 1}
    layout = {"shapes": [line | {"line": {"color": "var(--bad)", "width": 1.5, "dash": "dash"}}]}
    key = ranges_key(figures.key(f"Target, {target * 100:g}%", "var(--bad)", "dash"))
    spread = ranges("maczt", _titles(tsos), tsos, ".1%", layout, about="MACZT as a share of Fmax, per TSO")
    shares = [percent(share, 1) for share in tsos["shareOfTime"]]
    names = list(map(tso_title, tsos["tso"]))
    often = ranked_bars(names, list(tsos["shareOfTime"]), shares, about="Time at the target", full=1)
    cut = f"The first {_MOST_OFFENDERS} of {len(offenders):,}" if len(offenders) > _MOST_OFFENDERS else ""
    whole = _file("CSV of all", "maczt", query, by="cnec")
    worst = grid(
        "offenders",
        _marked(linked(offenders[:_MOST_OFFENDERS], query), query),
        shown(OFFENDER_COLUMNS),
        empty="None is below the target",
    )
    return [
        html.P(MAPPING, className="note method"),
        blocks.row(
            blocks.card("MACZT as a share of Fmax", key, spread, note="Over real CNECs"),
            blocks.card(
                "Time with every CNEC at the target",
                often,
                grid("tsos", tsos, _brief(TSO_COLUMNS)),
                grow=1.35,
            ),
        ),
        blocks.card("Worst offenders", worst, note=[cut, whole]),
    ]


def _brief(columns: tuple[Column, ...]) -> list[Column]:
    """Without the percentiles, which the chart has."""
    return [column for column in columns if column.name not in PERCENTILES]


def acer_files(query: Query) -> Component:
    files = [
        _file("CNECs", "acer-cnecs", query),
        _file("With PTDFs", "acer-cnecs", query, ptdf="true"),
        _file("Allocation constraints", "acer-allocation-constraints", query),
    ]
    term = blocks.term("ACER's files", "As CSV, in the layout of the EU energy regulators' agency")
    return html.Div([term, *files], className="files note screen-only")


def validation(finding: PeriodFinding, reader: Reader, query: Query) -> Blocks:
    tsos, cnecs = finding.details["tsos"], linked(finding.details["cnecs"], query)
    sides = (
        ("reductionMwh", "Reductions", figures.LESS_CAPACITY),
        ("increaseMwh", "Increases", figures.MORE_CAPACITY),
    )
    traces = [
        {"type": "bar", "name": title, "x": _titles(tsos), "y": tsos[name], "marker": {"color": colour}}
        | {
            "texttemplate": "%{y:,.0f}",
            "textposition": "outside",
            "cliponaxis": False,
            "hovertemplate": "%{y:,.0f} MWh",
        }
        for name, title, colour in sides
    ]
    layout = {"yaxis": {"title": {"text": "MWh"}}, "xaxis": {"type": "category"}, "showlegend": True}
    chart = figures.chart("validation", traces, layout, about="Reductions and increases per TSO")
    top = cnecs[cnecs["reductionMwh"] > 0].head(MOST_BARS)
    texts = [f"{written(amount)} MWh" for amount in top["reductionMwh"]]
    bars = ranked_bars(
        names_of(top, reader.labels), list(top["reductionMwh"]), texts, about="Most reduced CNECs"
    )
    table = _marked(linked(finding.table, query), query) if "key" in finding.table else finding.table
    return [
        blocks.row(blocks.card("Per TSO", chart, note="IVA × hours"), blocks.card("Most reduced", bars)),
        blocks.card(None, grid("adjustments", table, shown(finding.columns)), grow=1.2),
    ]


def reliability(finding: PeriodFinding, reader: Reader, query: Query) -> Blocks:
    chart = ranges(
        "frm", _titles(finding.table), finding.table, ".1%", {}, about="FRM as a share of Fmax, per TSO"
    )
    title = "FRM as a share of Fmax"
    return [
        blocks.card(title, ranges_key(), chart, note="Over real CNECs, weighted by MTU length", grow=2),
        blocks.card(None, finding_grid("frm-table", finding)),
    ]


def capacity(finding: PeriodFinding, reader: Reader, query: Query) -> Blocks:
    table, curves = finding.table, finding.facts["durationCurves"]
    widest = table.loc[(table["p95"] - table["p5"]).nlargest(_MOST_RANGES).index]
    chosen = query.choice("curve", curves, query.border.name if query.border else widest["border"].iloc[0])
    both = [name for name in (chosen, "-".join(reversed(chosen.split("-")))) if name in curves]
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": figures.plain(place_label(name)),
            "x": list(range(101)),
            "y": curves[name],
        }
        | {"line": {"dash": dash, "width": 2.5}, "hovertemplate": "%{y:,.0f} MW"}
        for name, dash in zip(both, figures.DASHES, strict=False)
    ]
    layout = {
        "xaxis": {"title": {"text": "Share of the time at or above"}, "ticksuffix": "%"},
        "yaxis": {"title": {"text": "MW"}, "rangemode": "tozero"},
        "hovermode": "x unified",
        "showlegend": True,
    }
    duration = figures.chart("duration", traces, layout, about=f"Duration curves of {chosen}, both ways")
    labels = [figures.plain(name.replace("-", " → ")) for name in widest["border"]]
    links = [controls.link(border=name, curve="") if name in BORDERS else None for name in widest["border"]]
    spread = ranges("spread", labels, widest, ",.0f", {}, about="Capacity per border", links=links)
    rows = table.assign(
        href=[
            border_href(BORDERS[name], **same_period(query)) if name in BORDERS else controls.link(curve=name)
            for name in table["border"]
        ],
        marked=table["border"] == chosen,
    )
    title = html.Span(["Duration curves of ", border_link(chosen, **same_period(query))])
    return [
        blocks.row(
            blocks.card(
                "Borders that varied most",
                ranges_key(),
                spread,
                note=f"{DATASETS[finding.facts['dataset']].title}, MW",
            ),
            blocks.card(
                title,
                duration,
                note=html.Span("Choose another in the sidebar, or by its bar", className="screen-only"),
            ),
        ),
        blocks.card(None, grid("capacities", rows, finding.columns)),
    ]


def backups(finding: PeriodFinding, reader: Reader, query: Query) -> Blocks:
    days, coverage = finding.details["days"], finding.coverage
    traces = [
        {"type": "bar", "name": kind[0].upper() + kind[1:], "x": own["day"].astype(str), "y": own["hours"]}
        | {"width": 0.8 * DAY.total_seconds() * 1000, "hovertemplate": "%{x}: %{y} h"}
        | {
            "marker": {"pattern": {"shape": shape}},
            "customdata": [controls.link("/domain-backup", date=day) for day in own["day"]],
        }
        for (kind, own), shape in zip(days.groupby("kind"), ("", "/", "."), strict=False)
    ]
    layout = {
        "barmode": "stack",
        "showlegend": True,
        "xaxis": day_axis(coverage.span.days),
        "yaxis": {"title": {"text": "Hours"}, "rangemode": "nonnegative"},
        "shapes": shaded_days([*coverage.missing, *coverage.unpublished]),
    }
    chart = figures.chart("backups", traces, layout, about="Hours on a backup domain each day")
    note = "" if coverage.is_whole else "Grey days are not held"
    return [
        blocks.card("Hours on a backup domain each day", chart, note=note),
        blocks.card(None, finding_grid("backup-table", finding)),
    ]


def structural(finding: PeriodFinding, reader: Reader, query: Query) -> Blocks:
    table = linked(finding.table, query)
    top = table.head(MOST_BARS)
    shares = [percent(share, 1) for share in top["shareOfTime"]]
    often = ranked_bars(
        names_of(top, reader.labels), list(top["shareOfTime"]), shares, about="Frequency", full=1
    )
    dear = leaders(table.sort_values("rent", ascending=False), "rent", reader.labels)
    return [
        blocks.row(
            blocks.card("Most frequent", often, note="Share of the time binding"),
            blocks.card("Most rent", dear, note=congestion.RENT.help),
        ),
        blocks.card(None, grid("structural", _marked(table, query), shown(finding.columns))),
    ]


def _marked(table: pd.DataFrame, query: Query) -> pd.DataFrame:
    """The constraints on the sidebar's border, either way, are highlighted."""
    ways = [query.border.name, query.border.reverse.name] if query.border else []
    return table.assign(marked=table["zones"].isin(ways))


def _titles(rows: pd.DataFrame) -> list[str]:
    return [figures.plain(tso_title(name)) for name in rows["tso"]]


def _file(label: str, name: str, query: Query, **more: str) -> Component:
    days = span_of(query).days
    values = {
        "from": days[0],
        "to": days[-1],
        "partial": "true",
        **({"target": query.text("target")} if "target" in query else {}),
    }
    return html.A(label, href=analysis_url(name, "csv", values | more), className="screen-only")
