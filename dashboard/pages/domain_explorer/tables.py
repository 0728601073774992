"""The cards beside the explorer's picture: its edges, what binds, and what a scenario moves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis import spreads
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import Constraints, labels_of
from dashboard.market.borders import Border
from dashboard.market.columns import Column, domain_column
from dashboard.questions.query import Query
from dashboard.questions.question import Finding
from dashboard.questions.what_if import WHAT_IF, WHAT_IF_ESTIMATE, moved
from dashboard.ui import blocks
from dashboard.ui.controls import link
from dashboard.ui.grid import grid

_MOST_AN_EDGE = 3
_LEAST_SHARE = 0.1  # of the weight of an edge's heaviest constraint


def main_limits(limits: pd.DataFrame) -> pd.DataFrame:
    """Of a projection's rows, marks as `shown` the heaviest of each edge's longest segment.

    They are `listed` too, unless they only repeat an edge of the published domain.
    """
    length = np.hypot(limits["x1"] - limits["x0"], limits["y1"] - limits["y0"])
    longest = limits["segment"].loc[length.groupby(limits["edge"]).transform("idxmax")].to_numpy()
    weights = limits.groupby(["edge", "segment"])["weight"]
    heavy = (weights.cumcount() < _MOST_AN_EDGE) & (
        limits["weight"] >= _LEAST_SHARE * weights.transform("max")
    )
    shown = heavy & (limits["segment"] == longest)
    is_new = ~limits[shown].round({"weight": 3}).duplicated(["cnecName", "ram", "weight"])
    listed = is_new.groupby(limits["edge"]).transform("any").reindex(limits.index, fill_value=False)
    return limits.assign(shown=shown, listed=listed | (shown & (limits["kind"] == "published")))


def edges_grid(edges: pd.DataFrame, columns: Sequence[Column], constraints: Constraints) -> Component:
    rows = edges.assign(href=_what_if_links(edges["key"], constraints), marked=edges["binding"].fillna(False))
    return grid("edges", rows, columns, empty="No edges")


def binding_card(result: PublishedDomain, axes: Sequence[Border], constraints: Constraints) -> Component:
    """What bound in the auction, those that make the spreads along the axes first."""
    rows = labels_of(result, result.is_binding)
    rows["shadowPrice"] = result.numbers("shadowPrice")[result.is_binding]
    parts_of: list[Column] = []
    sizes = pd.Series(0.0, rows.index)
    for start, end in dict.fromkeys(axis.ends for axis in axes):
        if {start, end} <= set(spreads.PRICED_ZONES):
            loads = result.numbers(f"ptdf_{start}") - result.numbers(f"ptdf_{end}")
            parts = rows["shadowPrice"] * loads[result.is_binding] + 0.0
            about = f"Its part of {end}'s price less {start}'s"
            parts_of.append(Column(start + end, f"{start}→{end}", "price", "EUR/MWh", about))
            rows, sizes = rows.assign(**{start + end: parts}), sizes + parts.abs().round(2)
    rows = rows.assign(**{"try": "Choose", "href": _what_if_links(rows["key"], constraints), "size": sizes})
    ranked = rows.sort_values(["size", "shadowPrice"], ascending=False)
    # A small screen has room for two figures.
    figures = [*parts_of, domain_column("shadowPrice")][:2]
    columns = [Column("try", "What if"), domain_column("cnecName", "Constraint"), *figures]
    return blocks.card(
        "Binding at the market point",
        grid("binding", ranked, columns, empty="Nothing binds"),
        note="Each one's part of the spread" if parts_of else None,
    )


def _what_if_links(keys: pd.Series, constraints: Constraints) -> list[str | None]:
    return [link(cnec=key) if key in constraints.names else None for key in keys]


def estimate_card(estimate: Finding, query: Query) -> Component:
    border, flow, _, flow_change, spread, _, spread_change = estimate.columns
    columns = [border, flow, flow_change, spread, spread_change]
    return blocks.card(
        "Estimate: flows and spreads",
        grid("estimate", estimate.table, columns, empty="No flow or spread moves"),
        note=[_other_rows(query), blocks.csv_link(WHAT_IF_ESTIMATE, query)],
    )


def extremes_card(outcome: Finding, query: Query, *notes: blocks.Child) -> Component:
    rows = outcome.table if query.flag("all") else moved(outcome.table)
    columns = [each for each in outcome.columns if each.name != "remark" or rows["remark"].notna().any()]
    return blocks.card(
        "Extremes" if query.flag("all") else f"Extremes: {len(rows)} of {len(outcome.table)} move",
        grid("extremes", rows, columns, empty="No extreme moves"),
        note=[*notes, _other_rows(query), blocks.csv_link(WHAT_IF, query)],
    )


def _other_rows(query: Query) -> Component:
    if query.flag("all"):
        return html.A("Only what moves", href=link(all=""))
    return html.A("All rows", href=link(all="true"))
