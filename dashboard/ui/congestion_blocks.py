"""A ranking of congestion as bars, as a heat map and as a table."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.columns import Column
from dashboard.market.numbers import MISSING, euros, in_hours, price
from dashboard.market.places import place_label
from dashboard.market.tsos import tso_title
from dashboard.questions.period import MRID, PeriodFinding
from dashboard.questions.query import Query
from dashboard.ui import figures
from dashboard.ui.bars import ranked_bars
from dashboard.ui.blocks import Child
from dashboard.ui.controls import link
from dashboard.ui.names import cnec_name
from dashboard.ui.period import same_period
from dashboard.ui.period_figures import day_axis

MOST_BARS = 10
_MOST_DAYS_WITH_BOTH = 7

_WRITERS: dict[str, Callable[[float], str]] = {
    "rent": euros,
    "hoursBinding": in_hours,
    "meanShadowPrice": price,
}
# For each way of ranking: the hour's figure, its title and how it is written.
HEAT = {
    "rent": ("rent", "Rent in each hour, EUR", ",.0f"),
    "hours": ("binding", "Constraints binding in each hour", ",.2~f"),
    "price": ("shadowPrices", "Sum of shadow prices in each hour, EUR/MWh", ",.2f"),
}


def linked(table: pd.DataFrame, query: Query, **more: str) -> pd.DataFrame:
    """With an `href`: a constraint leads to its page, a TSO or zone pair to its constraints."""
    if "key" in table:
        to_page = partial(link, "/cnec", **same_period(query), **more)
        return table.assign(href=[to_page(cnec=key) for key in table["key"]])
    column, parameter = ("tso", "tso") if "tso" in table else ("zones", "pair")
    return table.assign(href=[link(by="", **{parameter: value}) for value in table[column].fillna("")])


def shown(columns: Sequence[Column]) -> list[Column]:
    """Without the mRID, which takes room from the name; the link and the route have it."""
    return [column for column in columns if column is not MRID]


def names_of(table: pd.DataFrame, labels: Labels) -> list[Child]:
    """Links, for rows from `linked`."""
    if "key" in table:
        return [cnec_name(labels, row, href=row["href"]) for row in table.to_dict("records")]
    if "tso" in table:
        names = table["tso"].map(tso_title)
    else:
        names = table["zones"].map(place_label, na_action="ignore").fillna(MISSING)
    return [html.A(name, href=href, title=name) for name, href in zip(names, table["href"], strict=True)]


def leaders(table: pd.DataFrame, figure: str, labels: Labels) -> Component:
    """The first rows of a `linked` ranking."""
    top = table.head(MOST_BARS)
    texts = [_WRITERS[figure](value) for value in top[figure]]
    return ranked_bars(names_of(top, labels), list(top[figure]), texts, about="The first of the ranking")


def heat_map(hours: PeriodFinding, rank: str) -> Component:
    """Days from left to right.

    The autumn's second 02:00 has a row of its own. Over many days that would be a blank stripe, so there
    the two hours share a cell and show their mean.
    """
    figure, title, style = HEAT[rank]
    rows, days = hours.table, hours.coverage.span.days
    clock = rows["hour"].str.rstrip("A" if len(days) <= _MOST_DAYS_WITH_BOTH else "AB")
    cells = rows.groupby([clock, "day"])[figure].mean().unstack()
    labels = list(cells.index)
    trace = {
        "type": "heatmap",
        "x": [str(day) for day in days],
        "y": labels,
        "z": cells.to_numpy().tolist(),
        "zmin": 0,
        "zmax": rows[figure].max() if rows[figure].max() > 0 else 1,
        "colorscale": [[0, "var(--neutral)"], [0.6, "var(--accent)"], [1, "var(--ink)"]],
        "hoverongaps": False,
        "hovertemplate": f"%{{x}} %{{y}}: %{{z:{style}}}<extra></extra>",
        "colorbar": {
            "thickness": 10,
            "outlinewidth": 0,
            "tickformat": "~s",
            "tickfont": {"color": "var(--muted)"},
        },
        **dict.fromkeys(("xgap", "ygap"), int(len(days) <= 100)),
    }
    ticks = [label for label in labels if label.endswith(":00") and int(label[:2]) % 3 == 0]
    layout = {
        "xaxis": day_axis(days),
        "yaxis": {"type": "category", "autorange": "reversed", "tickvals": ticks, "showgrid": False},
    }
    return figures.chart("heat", [trace], layout, about=title)
