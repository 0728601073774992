"""Why two zones' prices differ: each binding CNEC's part of the spread."""

import pandas as pd
from dash.development.base_component import Component

from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1, by_constraint
from dashboard.archive.reader import Absent, Reader
from dashboard.market.columns import TIME
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.zones import REAL_ZONES
from dashboard.pages.spreads import figures as spread_figures
from dashboard.questions.query import Query
from dashboard.questions.spreads import DEFAULT_PAIR, SPREAD, SPREAD_DAY, SPREAD_MATRIX, pair_of
from dashboard.ui import blocks, controls, states
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.long_page import first_screen, whole_table, whole_tables
from dashboard.ui.page import Blocks, Page


def _chosen(query: Query) -> dict[str, str]:
    """Any real zone may be chosen, so that DK1 can be explained."""
    return {name: query.choice(name, REAL_ZONES, zone) for name, zone in DEFAULT_PAIR.items()}


def toolbar(reader: Reader, query: Query) -> Blocks:
    chosen = _chosen(query)
    swapped = controls.link(**{"from": chosen["to"], "to": chosen["from"]})
    return [
        *(controls.select(name, name.title(), REAL_ZONES, zone) for name, zone in chosen.items()),
        states.button_link("Swap", swapped),
    ]


def draw(reader: Reader, query: Query) -> Blocks:
    if unpriced := [name for name, zone in _chosen(query).items() if zone not in PRICED_ZONES]:
        instead = states.button_link("Use DK2 instead", controls.link(**dict.fromkeys(unpriced, "DK2")))
        return [states.state("nothing", "DK1's spread cannot be derived", f"{WHY_NOT_DK1}.", instead)]
    origin, destination = pair = pair_of(query)
    finding = SPREAD.ask(reader, query)
    parts = by_constraint(finding.table)
    day, top = _day(reader, query, parts)
    steps = spread_figures.waterfall(parts, top["colour"], f"{destination} − {origin}", reader.labels)
    if parts.empty:
        steps = states.state("empty", "No spread", "No constraint binds in this MTU. Choose another below.")
    matrix = spread_figures.matrix(SPREAD_MATRIX.ask(reader, query).table, pair)
    reading: list[blocks.Child] = ["Column's price less row's, EUR/MWh", blocks.term("No DK1", WHY_NOT_DK1)]
    pictures = blocks.row(
        blocks.card(f"From {origin}'s price to {destination}'s", steps, note="EUR/MWh"),
        blocks.card("All pairs", matrix, note=reading, grow=1.15),
        grow=1.1,
    )
    table = whole_table(
        "Binding CNECs",
        "contributions",
        finding.table,
        [column for column in finding.columns if column.name != TIME],
        f"Contribution = shadow price × (PTDF {origin} − PTDF {destination})",
        empty="No constraint binds",
    )
    above = first_screen(
        blocks.linked_headline(finding, reader.labels),
        backup_banner(reader, SHADOW_PRICES, query.mtu, reader.table(SHADOW_PRICES, query.mtu, ["cnecName"])),
        blocks.banners(finding.notes, "warn"),
        pictures,
        day,
    )
    return [above, whole_tables(table)]


def _day(reader: Reader, query: Query, parts: pd.DataFrame) -> tuple[Component, pd.DataFrame]:
    """The day's card, and the CNECs that have a colour in it. The MTU's `parts` may arrive before the day."""
    try:
        day = SPREAD_DAY.ask(reader, query)
    except Absent as absent:
        return blocks.card("Through the day", states.explain(absent)), spread_figures.leading(parts)
    top = spread_figures.leading(day.table)
    totals = pd.DataFrame(day.facts["spreads"]).set_index(TIME)["spread"]
    chart = spread_figures.day_chart(day.table, totals, top, query.mtu, reader.labels)
    key = spread_figures.day_key(top, reader.labels)
    return blocks.card("Through the day", key, chart, note=day.headline), top


PAGE = Page(
    path="/spreads",
    title="Spreads",
    about="Why prices split: each binding constraint's part of the spread between two zones",
    draw=draw,
    toolbar=toolbar,
    twin=SPREAD,
)
