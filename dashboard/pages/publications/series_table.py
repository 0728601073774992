"""What the pages with one row per MTU are made of: the MTU as bars, the day as steps, and the grid."""

from collections.abc import Collection, Mapping
from math import isnan

import numpy as np
from dash.development.base_component import Component
from numpy.typing import NDArray

from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import Mtu, Span
from dashboard.market.cells import floats, instants, time_index
from dashboard.market.columns import TIME, Column
from dashboard.market.datasets import MAX_BORDER_FLOW, MAX_EXCHANGES, MAX_NET_POSITIONS, Dataset
from dashboard.market.numbers import written
from dashboard.market.zones import REAL_ZONES, ZONES
from dashboard.pages.publications.columns import keys_of, published_columns
from dashboard.questions.published import page_rows
from dashboard.questions.query import Query
from dashboard.ui import blocks, figures, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.controls import link
from dashboard.ui.figures import Timeline
from dashboard.ui.grid import grid
from dashboard.ui.page import Blocks

_MOST_LINES = 8
# For a zone's links or its TSO: colours that no zone with as many of them has.
_BESIDE_A_ZONE = [figures.SERIES[n] for n in (7, 6, 4, 2, 5)]


def series_table(dataset: Dataset, reader: Reader, query: Query) -> Blocks:
    rows = page_rows(reader, dataset, query)
    length = reader.status(dataset, query.day).resolution
    mtu = calendar.mtu_at(query.mtu.start, length)
    keys = list(dict.fromkeys(key for family in dataset.families for key in keys_of(family, rows)))
    chosen = _chosen(dataset, query)
    if not keys:
        everything = states.button_link("Show all", link(hub="", border=""))
        return [
            states.state(
                "nothing", "No such column", f"This day's table has nothing for {chosen}.", everything
            )
        ]
    names = [f.prefix + key for f in dataset.families for key in keys_of(f, rows)]
    values = floats(rows, names)
    ranked = _by_movement(dataset, names, values)
    lines = keys if chosen else _highlights(dataset, ranked, keys)
    drawn = _moving_most(dataset, ranked, lines)
    which = chosen or "Those that move most"
    if len(drawn) < len(lines):
        which = "Those that move most; click the legend for others"
    elif not chosen:
        which += "; choose a hub or border for others"
    if len(dataset.families) > 1:
        which += f". Dashed: {dataset.families[1].template.group.lower()}"
    table = grid(
        "series", rows, published_columns(dataset, rows), pinned=[TIME], marked=mtu.start, exported=True
    )
    timeline = Timeline(Span.of_days(query.day), length)
    places = timeline.values(time_index(instants(rows)[::-1]), reversed(range(len(rows))))
    series = {
        column.name: _placed(values[:, names.index(column.name)].tolist(), places)
        for columns in _series(dataset, names, lines)
        for column in columns.values()
    }
    row = places[timeline.mtus.index(mtu)]
    now = None if row is None else dict(zip(names, values[row].tolist(), strict=True))
    # The reference and forecast tables come before the calculation that may fail.
    is_derived = dataset in (MAX_NET_POSITIONS, MAX_EXCHANGES, MAX_BORDER_FLOW)
    return [
        blocks.banners([backup_banner(reader, dataset, query.mtu)] if is_derived else []),
        blocks.row(
            blocks.card(
                f"At {mtu.interval}", _bars(dataset, now, lines, mtu), note="Click a bar to filter", grow=2
            ),
            blocks.card(
                "Through the day", _steps(dataset, series, lines, drawn, timeline, mtu), note=which, grow=3
            ),
            grow=4,
        ),
        blocks.card(None, table, grow=5),
    ]


def _chosen(dataset: Dataset, query: Query) -> str:
    if query.border and "border" in dataset.filters:
        return " and ".join(border.label for border in (query.border, query.border.reverse))
    return query.hub or ""


def _highlights(dataset: Dataset, ranked: list[str], keys: list[str]) -> list[str]:
    """Which of many series to offer until the user chooses."""
    return [key for key in keys if key in REAL_ZONES] or sorted(_moving_most(dataset, ranked, keys))


def _moving_most(dataset: Dataset, ranked: list[str], keys: list[str]) -> list[str]:
    """As many of `keys` as one chart can show apart."""
    return [key for key in ranked if key in keys][: _MOST_LINES // len(dataset.families)]


def _by_movement(dataset: Dataset, names: list[str], values: NDArray[np.float64]) -> list[str]:
    """The keys of the columns `names`, that with the widest range first."""
    ranges = np.fmax.reduce(values, initial=np.nan) - np.fmin.reduce(values, initial=np.nan)
    return list(dict.fromkeys(_key(dataset, names[n]) for n in np.argsort(-ranges, kind="stable")))


def _placed(values: list[float], places: list[int | None]) -> list[float | None]:
    return [None if row is None or isnan(values[row]) else values[row] for row in places]


def _key(dataset: Dataset, name: str) -> str:
    return next(key for family in dataset.families if (key := family.key(name)))


def _series(dataset: Dataset, names: Collection[str], keys: list[str]) -> list[dict[str, Column]]:
    """Per family, the columns of `keys` that there are."""
    return [{key: f.column(key) for key in keys if f.prefix + key in names} for f in dataset.families]


def _steps(
    dataset: Dataset,
    series: Mapping[str, list[float | None]],
    keys: list[str],
    drawn: list[str],
    timeline: Timeline,
    mtu: Mtu,
) -> Component:
    traces = []
    zones = sum(key in REAL_ZONES for key in keys)
    others = _BESIDE_A_ZONE if zones else figures.SERIES
    for nth, columns in enumerate(_series(dataset, series, keys)):
        for key, column in columns.items():
            place = keys.index(key)
            colour = figures.zone_colour(key) if key in REAL_ZONES else others[(place - zones) % len(others)]
            repeat = 0 if key in REAL_ZONES else place // len(figures.SERIES) % 4
            dash = figures.DASHES[nth or repeat]
            values = series[column.name]
            # One legend entry a zone; the hover tells its lines apart.
            trace = timeline.steps(
                column.title, values, colour, line={"dash": dash}, legendgroup=key, showlegend=nth == 0
            )
            if key not in drawn:
                trace["visible"] = "legendonly"
            if column.group:
                trace["hovertemplate"] = [
                    f"{shown} {column.group.lower()}" for shown in trace["hovertemplate"]
                ]
            traces.append(trace)
    layout = timeline.layout("MW", mtu) | {
        "legend": {"tracegroupgap": 0, "traceorder": "normal"},
        "showlegend": True,
        # What the user has switched on or off goes by a line's place, so it lasts while the lines do.
        "uirevision": " ".join(keys),
    }
    return figures.chart("day", traces, layout, about=f"{dataset.title} through the day")


def _bars(dataset: Dataset, now: Mapping[str, float] | None, keys: list[str], mtu: Mtu) -> Component:
    if now is None:
        return states.state("incomplete", "This MTU is missing", "The chart beside shows which are there.")
    # Longer names than a real zone's have no room side by side.
    upright = set(keys) <= set(REAL_ZONES)
    names, sizes = ("x", "y") if upright else ("y", "x")
    traces = []
    for nth, columns in enumerate(_series(dataset, now, keys)):
        group = dataset.families[nth].template.group
        colour = (
            "var(--accent)" if len(dataset.families) == 1 else ("var(--negative)", "var(--positive)")[nth]
        )
        traces.append(
            {
                "type": "bar",
                "name": group,
                "orientation": "v" if upright else "h",
                names: [figures.plain(column.title) for column in columns.values()],
                sizes: [now[column.name] for column in columns.values()],
                "customdata": [_filter_link(key) for key in columns],
                "marker": {"color": colour},
                "hovertemplate": f"%{{{names}}}: %{{{sizes}:,.0f}} MW<extra>{group}</extra>",
            }
        )
    # In the order of `keys` also where a family lacks one, or the texts would stand by the wrong bars.
    titles = [figures.plain(dataset.families[0].column(key).title) for key in keys]
    categories = {"type": "category", "categoryorder": "array", "categoryarray": titles, "tickmode": "linear"}
    rows = {} if upright else {"range": [len(keys) - 0.5, -0.5], "ticksuffix": " "}
    layout: figures.Layout = {
        "showlegend": len(traces) > 1,
        f"{names}axis": categories | rows | {"showgrid": False, "tickfont": {"size": 11}},
        f"{sizes}axis": {"title": {"text": "MW"}, "tickangle": 0, "nticks": 6 if upright else 4},
    }
    if not upright:
        # Written out, since a zero has no bar and must not look like a missing figure.
        texts = [" / ".join(written(now.get(f.prefix + key)) for f in dataset.families) for key in keys]
        traces, layout = figures.with_row_texts(traces, layout, texts)
    return figures.chart("mtu", traces, layout, about=f"{dataset.title} at {mtu.interval}")


def _filter_link(key: str) -> str | None:
    border = key.replace("_", "-")
    return link(border=border) if border in BORDERS else link(hub=key) if key in ZONES else None
