"""Domain Explorer: a projection or a slice of one MTU's domain, an overlay, and what if."""

from contextlib import suppress
from dataclasses import dataclass, replace

import shapely
from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Absent, Reader
from dashboard.market.borders import BORDERS, Border
from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.pages.domain_explorer import tables
from dashboard.pages.domain_explorer.outlines import drawn_layers
from dashboard.pages.domain_explorer.projection_figure import Point, projection_chart
from dashboard.pages.domain_explorer.slice_figure import slice_chart, slice_key
from dashboard.pages.domain_explorer.toolbar import is_slice, toolbar
from dashboard.questions import domain_projection
from dashboard.questions.domain_explorer import COLUMNS, SLICE, Exploration, edges_of, explore
from dashboard.questions.domain_projection import PROJECTION, PROJECTION_COLUMNS, NoMeter, Projected
from dashboard.questions.query import Query
from dashboard.questions.question import Finding
from dashboard.questions.what_if import (
    AMOUNTS,
    SCENARIO_PARAMETERS,
    Supposition,
    effects,
    estimate_or_why_not,
    market_result,
    suppose,
)
from dashboard.ui import blocks, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.controls import link
from dashboard.ui.page import Blocks, Page

_RECTANGULAR = 0.99  # of the box around it
_SIDE_BY_SIDE = BORDERS["NO3-NO1"], BORDERS["NO3-NO5"]


@dataclass(frozen=True)
class _View:
    """A projection or a slice, drawn."""

    headline: str
    axes: tuple[Border, Border]
    plot: Component
    edges: Component
    edges_note: str
    notes: list[blocks.Child]


def _draw(reader: Reader, query: Query) -> Blocks:
    # Clearing a dropdown leaves its amount in the address.
    query = query.changed(**{amount: "" for amount, subject in AMOUNTS.items() if subject not in query})
    supposition = suppose(reader, query)
    market = estimate_or_why_not(reader, query, supposition) if supposition.scenario else ""
    view = _view(reader, query, market if isinstance(market, Finding) else None)
    notes = [backup_banner(reader, FINAL_DOMAIN, query.mtu), *view.notes]
    if not supposition.scenario:
        binding = None
        with suppress(Absent):  # the view says that there is no market point
            binding = tables.binding_card(market_result(reader, query.mtu), view.axes, supposition.before)
        beside = blocks.stack(blocks.card("Edges", view.edges, note=view.edges_note), binding, grow=1.2)
        return [blocks.headline(view.headline), blocks.banners(notes), blocks.row(view.plot, beside)]
    outcome = effects(supposition)
    if query.choice("list", ("edges", "extremes"), "extremes") == "edges":
        listed = blocks.card("Edges", view.edges, note=[html.A("Extremes", href=link(list=""))])
    else:
        listed = tables.extremes_card(outcome, query, html.A("Edges", href=link(list="edges")))
    estimate = tables.estimate_card(market, query) if isinstance(market, Finding) else None
    return [
        blocks.headline(market.headline if isinstance(market, Finding) else view.headline),
        blocks.banners(
            [_scenario_banner(supposition, outcome, market, reader), *supposition.idle_changes(), *notes]
        ),
        blocks.row(view.plot, blocks.stack(estimate, listed, grow=1.2)),
    ]


def _scenario_banner(
    supposition: Supposition, outcome: Finding, market: Finding | str, reader: Reader
) -> Component:
    clear = html.A(
        "Clear the scenario", href=link(**dict.fromkeys((*SCENARIO_PARAMETERS, "all", "list"), ""))
    )
    basis = f"Not published data. {market}"
    if isinstance(market, Finding):  # which leads the page, so the extremes need no sentence
        outcome, basis = replace(outcome, headline=supposition.sentence), market.estimate
    return blocks.banner(*blocks.linked_sentence(outcome, reader.labels), f" {basis} ", clear, tone="warn")


def _view(reader: Reader, query: Query, estimate: Finding | None) -> _View:
    if is_slice(query):
        return _slice(reader, explore(reader, query))
    try:
        found = domain_projection.projection(reader, query)
        view = _projection(reader, found, estimate)
    except NoMeter as error:
        view = _slice(reader, explore(reader, query.changed(view="")))
        view.notes.append(f"{error} So this is a slice, and not the projection.")
        return view
    view.notes.append(None if "y" in query else _rectangle(found))
    return view


def _projection(reader: Reader, found: Projected, estimate: Finding | None) -> _View:
    finding = domain_projection.limits_of(found)
    limits = tables.main_limits(finding.table)
    flat = [
        f"{layer.title}: the projection {domain_projection.description(layer)}."
        for layer in found.layers[1:]
        if layer.outline.shape != "area"
    ]
    if drawn_layers(found.layers):
        chart = projection_chart(found, limits, reader.labels, _estimated_point(found, estimate))
        plot = blocks.card("Projection", *chart, note="All that is possible, with every other position free")
    else:
        title = f"The domain is {found.layers[0].outline.shape}"
        plot = blocks.card(None, states.state("nothing", title, "There is nothing to draw."))
    return _View(
        headline=finding.headline,
        axes=(found.x, found.y),
        plot=plot,
        edges=tables.edges_grid(limits[limits["listed"]], PROJECTION_COLUMNS[:5], found.supposition.before),
        edges_note="The heaviest constraints of each. Click a number for a what-if",
        notes=[*found.notes, *flat],
    )


def _rectangle(found: Projected) -> Component | None:
    """Says what a rectangle means, and leads to borders on which a domain has more of a shape."""
    outline = found.layers[0].outline
    if len(found.layers) > 1 or outline.shape != "area":
        return None
    polygon = shapely.Polygon(outline.corners)
    if polygon.area < _RECTANGULAR * polygon.envelope.area:
        return None
    x, y = _SIDE_BY_SIDE
    other = html.A(f"{x.label} and {y.label}", href=link(x=x.name, y=y.name))
    text = "A rectangle: these two flows hardly limit each other. Try borders that run side by side, such as "
    return blocks.banner(text, other, ".")


def _estimated_point(found: Projected, estimate: Finding | None) -> Point | None:
    if not (estimate and found.market):
        return None
    # A border that does not move has no row.
    changes = [(BORDERS[row.border].exchange, row.estimatedFlowChange) for row in estimate.table.itertuples()]

    def change(border: Border) -> float:
        along = sum(mw for exchange, mw in changes if exchange == border.exchange)
        return along - sum(mw for exchange, mw in changes if exchange == border.reverse.exchange)

    return found.market[0] + change(found.x), found.market[1] + change(found.y)


def _slice(reader: Reader, found: Exploration) -> _View:
    edges = edges_of(found)
    in_conflict = any(layer.outline.shape == "empty" for layer in found.layers)
    conflict = "An empty slice lists rows that cannot be met together"
    return _View(
        headline=edges.headline,
        axes=(found.plane.x, found.plane.y),
        plot=_slice_plot(found, edges, reader),
        edges=tables.edges_grid(edges.table, COLUMNS[:6], found.supposition.before),
        edges_note=conflict if in_conflict else "Click a number for a what-if",
        notes=[*found.notes, _no_area(found)],
    )


def _no_area(found: Exploration) -> Component | None:
    """What the headline does not say of slices that show little, and where more may be seen."""
    flat = [layer for layer in found.layers if layer.outline.shape != "area"]
    texts = [f"{layer.title}: the slice {layer.description}. " for layer in flat if layer.kind != "published"]
    if flat and found.plane.anchor:
        zero = html.A("Slice through zero", href=link(through="zero"))
        return blocks.banner(
            *texts, "The market point is a corner of the domain, with little room around it. ", zero
        )
    return blocks.banner(*texts) if texts else None


def _slice_plot(found: Exploration, edges: Finding, reader: Reader) -> Component:
    base, at_market = found.layers[0], bool(found.plane.anchor)
    if not drawn_layers(found.layers):
        onward = states.button_link("Slice through the market point", link(through="market"))
        title, text = f"The slice is {base.outline.shape}", "There is nothing to draw. Try other exchanges."
        return blocks.card(
            None, states.state("nothing", title, text, onward if found.market and not at_market else None)
        )
    held = "as cleared" if at_market else "at zero"
    ignored = f"; PTDFs under {found.threshold:g}% ignored" if found.threshold else ""
    return blocks.card(
        "Slice",
        slice_key(found, edges.table),
        slice_chart(found, edges.table, reader.labels),
        note=f"Other positions {held}{ignored}",
    )


PAGE = Page(
    path="/domain-explorer",
    title="Domain Explorer",
    about="What the domain allows on two borders, and what a change of a limit would do",
    draw=_draw,
    filters=("date", "mtu", "hub", "border"),
    follows_border=("x", "y"),
    toolbar=toolbar,
    twin=lambda query: SLICE if is_slice(query) else PROJECTION,
    is_shared=True,
    is_prepared=True,
)
