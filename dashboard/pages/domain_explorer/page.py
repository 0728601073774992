"""Domain Explorer: a slice of one MTU's domain, an overlay, and what if."""

from contextlib import suppress
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from dashboard.analysis.domain_slice import EXCHANGES
from dashboard.analysis.scenario import CABLES, Constraints
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from dashboard.market.errors import NordflowError
from dashboard.pages.domain_explorer.slice_figure import slice_chart, slice_key
from dashboard.questions.domain_explorer import (
    COLUMNS,
    OVERLAYS,
    SLICE,
    THROUGH,
    Exploration,
    edges_of,
    explore,
    overlay_mtu,
    wanted_through,
)
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, analysis_url
from dashboard.questions.what_if import (
    AMOUNTS,
    NOT_PRICES,
    SCENARIO_PARAMETERS,
    WHAT_IF,
    effects,
    final_domain,
)
from dashboard.ui import blocks, controls, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.controls import link
from dashboard.ui.grid import fitted, grid
from dashboard.ui.page import Blocks, Page

_USUAL_EDGES = 7  # always given room, so that the tables keep their places from one MTU to the next
_AXES = {
    name: exchange.label + (f" ({exchange.link})" if exchange.link else "")
    for name, exchange in EXCHANGES.items()
}
_CABLES = dict(
    sorted(
        ((name, f"{cable.link} ({'–'.join(cable.ends)})") for name, cable in CABLES.items()),
        key=lambda item: item[1],
    )
)


def _toolbar(reader: Reader, query: Query) -> Blocks:
    overlay = query.choice("overlay", OVERLAYS, "")
    return [
        controls.select("x", "Across", _AXES, query.choice("x", _AXES, "") or None, empty="As sidebar"),
        controls.select("y", "Up", _AXES, query.choice("y", _AXES, "") or None, empty="A neighbour"),
        controls.segments("through", "Through", THROUGH, _through(reader, query)),
        controls.select("overlay", "Overlay", OVERLAYS, overlay or None, empty="None"),
        _overlay_time(query, overlay),
        *_scenario_controls(reader, query),
    ]


def _through(reader: Reader, query: Query) -> str:
    has_result = reader.status(SHADOW_PRICES, query.day, query.mtu).state in ("held", "loading")
    return query.choice("through", THROUGH, wanted_through(query) if has_result else "zero")


def _overlay_time(query: Query, overlay: str) -> Component | None:
    if overlay == "mtu":
        mtus = {mtu.label: mtu.interval for mtu in calendar.mtus(query.day)}
        return controls.select("overlay_mtu", "Overlay's MTU", mtus, overlay_mtu(query).label)
    return controls.day("overlay_date", "Overlay's day", overlay_mtu(query).day) if overlay == "day" else None


def _scenario_controls(reader: Reader, query: Query) -> Blocks:
    cnecs, chosen = {}, None
    with suppress(NordflowError):  # the content says what is wrong
        constraints = Constraints.of(final_domain(reader, query.mtu))
        named = ((key, reader.labels.name(key, name)) for key, name in constraints.names.items())
        cnecs = dict(sorted(named, key=lambda item: item[1]))
        chosen = constraints.find(query.text("cnec"), "cnec") if "cnec" in query else None
    cable = query.choice("cable", CABLES, "")
    dropping = link(drop=",".join([*query.items("drop"), chosen or ""]), cnec="", ram_change="")
    return [
        controls.lookup("cnec", "What if: CNEC", cnecs, chosen, "Type a name, or click an edge"),
        _amount(query, "ram_change", "RAM ± MW", "e.g. -200") if chosen else None,
        controls.group("drop", "or", states.button_link("Drop it", dropping)) if chosen else None,
        controls.select(
            "cable", "What if: cable", _CABLES, cable or None, empty="Choose one to derate", wide=True
        ),
        _amount(query, "capacity", "Down to MW", "0 if out") if cable else None,
    ]


def _amount(query: Query, name: str, label: str, hint: str) -> Component:
    value = None
    with suppress(NordflowError):
        value = query.number(name, 0, -1e9, 1e9) if name in query else None
    return controls.number(name, label, value, hint)


def _draw(reader: Reader, query: Query) -> Blocks:
    # Clearing a dropdown leaves its amount in the address.
    query = query.changed(**{amount: "" for amount, subject in AMOUNTS.items() if subject not in query})
    found = explore(reader, query)
    edges, outcome = edges_of(found), effects(found.supposition)
    is_scenario = bool(found.supposition.scenario)
    notes: list[blocks.Child] = [
        backup_banner(reader, FINAL_DOMAIN, query.mtu),
        _scenario_banner(outcome, reader) if is_scenario else None,
        *found.notes,
        _no_area(found),
    ]
    tables = blocks.stack(_edges(found, edges), _extremes(outcome, query, is_scenario), grow=1.3)
    return [
        blocks.headline(edges.headline),
        blocks.banners(notes),
        blocks.row(_plot(found, edges, reader), tables),
    ]


def _scenario_banner(outcome: Finding, reader: Reader) -> Component:
    clear = html.A("Clear the scenario", href=link(**dict.fromkeys(SCENARIO_PARAMETERS, "")))
    return blocks.banner(
        html.B(blocks.linked_sentence(outcome, reader.labels)), f" {NOT_PRICES} ", clear, tone="warn"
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


def _plot(found: Exploration, edges: Finding, reader: Reader) -> Component:
    base, at_market = found.layers[0], bool(found.plane.anchor)
    if not any(len(layer.outline.corners) for layer in found.layers):
        onward = states.button_link("Slice through the market point", link(through="market"))
        title, text = f"The slice is {base.outline.shape}", "There is nothing to draw. Try other exchanges."
        return blocks.card(
            None, states.state("nothing", title, text, onward if found.market and not at_market else None)
        )
    held = "as in the market result" if at_market else "at zero"
    return blocks.card(
        "Slice",
        slice_key(found, edges.table),
        slice_chart(found, edges.table, reader.labels),
        note=f"Every other net position is {held}",
    )


def _edges(found: Exploration, edges: Finding) -> Component:
    table = edges.table
    choosable = table["key"].isin(found.supposition.before.names)
    links = [link(cnec=key) if known else None for key, known in zip(table["key"], choosable, strict=True)]
    rows = table.assign(href=links, marked=table["binding"].fillna(False))
    in_conflict = any(layer.outline.shape == "empty" for layer in found.layers)
    note = (
        "An empty slice lists rows that cannot be met together"
        if in_conflict
        else "Click a number for a what-if"
    )
    card = blocks.card("Edges", grid("edges", rows, COLUMNS[:6], empty="No edges"), note=note)
    return fitted(card, max(len(rows), _USUAL_EDGES))


def _extremes(outcome: Finding, query: Query, is_scenario: bool) -> Component:
    figure, subject, before, after, change, remark = outcome.columns
    numbers = [before, after, change] if is_scenario else [replace(before, title="Recomputed")]
    columns = [figure, subject, *numbers, *([remark] if outcome.table["remark"].notna().any() else [])]
    download = html.A("CSV", href=analysis_url(WHAT_IF.name, "csv", query.pinned))
    title, note = (
        ("Scenario: before and after", "Largest change first")
        if is_scenario
        else ("Extremes", "A what-if shows how they move")
    )
    return blocks.card(title, grid("extremes", outcome.table, columns), note=[note, download])


PAGE = Page(
    path="/domain-explorer",
    title="Domain Explorer",
    about="The domain along two exchanges, and what a change of a limit would do",
    draw=_draw,
    filters=("date", "mtu", "hub", "border"),
    toolbar=_toolbar,
    twin=SLICE,
)
