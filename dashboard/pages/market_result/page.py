"""The map of what cleared: prices, net positions, flows and binding constraints."""

from functools import cache

from dash import html
from dash.development.base_component import Component

from dashboard.analysis.market_result import MarketResult
from dashboard.analysis.prices import Levels
from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market.datasets import PRICES, SHADOW_PRICES
from dashboard.pages.market_result.player import player
from dashboard.questions.levels import HOW_DERIVED, held_levels
from dashboard.questions.market_result import (
    BORDER_COLUMNS,
    CONSTRAINT_COLUMNS,
    MARKET_RESULT,
    ORIGIN,
    PRICE,
    ZONE_COLUMNS,
    cleared,
    reference_of,
    result_headline,
    result_notes,
)
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.glance.prices import wants_relative
from dashboard.ui.long_page import first_screen, whole_table, whole_tables
from dashboard.ui.map import map_chart, price_key, price_map, result_key, result_map
from dashboard.ui.page import Blocks, Page
from dashboard.ui.serialising import finished


def toolbar(reader: Reader, query: Query) -> Blocks:
    reference = reference_of(query)
    if reader.addition_table(PRICES, query.mtu) is None:
        return [controls.segments("hub", "Prices against", PRICED_ZONES, reference), player(query.mtu)]
    return [_views(reference if wants_relative(query) else "Levels"), player(query.mtu)]


@cache
def _views(chosen: str) -> Component:
    leads = {zone: controls.link(hub=zone, prices="relative") for zone in PRICED_ZONES}
    views = [
        controls.choice(name, href, name == chosen)
        for name, href in ({"Levels": controls.link(prices="")} | leads).items()
    ]
    return finished(
        controls.group("hub", "Price levels, or prices against", html.Div(views, className="segments"))
    )


def draw(reader: Reader, query: Query) -> Blocks:
    try:
        result = cleared(reader, query)
    except Absent as absent:
        if isinstance(absent, Loading) or not (levels := held_levels(reader, query.mtu)):
            raise
        return _published_alone(levels, absent, query)
    headline, relative = result_headline(result, query.mtu), wants_relative(query)
    figure = result_map(result, relative=relative)
    chart = map_chart("result", figure, about=f"Map of the market result. {headline}")
    above = first_screen(
        blocks.headline(headline),
        backup_banner(reader, SHADOW_PRICES, query.mtu, reader.table(SHADOW_PRICES, query.mtu, ["cnecName"])),
        blocks.banners(result_notes(result, query.hub)),
        blocks.card(None, result_key(result, relative=relative), chart),
    )
    return [above, _tables(result)]


def _tables(result: MarketResult) -> Component:
    constraints = whole_table(
        "Binding constraints", "binding", result.constraints, CONSTRAINT_COLUMNS, empty="No constraint binds"
    )
    columns, note = [*ZONE_COLUMNS], blocks.term("Why DK1 has no price", WHY_NOT_DK1)
    if result.levels:
        columns[1:1], note = [PRICE, ORIGIN], blocks.term("Derived", HOW_DERIVED)
    zones = whole_table(f"Zones, against {result.reference}", "zones", result.zones, columns, note)
    flows = result.borders.assign(marked=result.borders["adverse"])
    borders = whole_table("Borders", "borders", flows, BORDER_COLUMNS, "Shaded: from dear to cheap")
    return whole_tables(blocks.stack(constraints, zones), borders)


def _published_alone(levels: Levels, absent: Absent, query: Query) -> Blocks:
    headline = f"At {query.mtu.interval} only the published prices are known."
    chart = map_chart("result", price_map(levels), about=f"Map of prices. {headline}")
    card = blocks.card(None, price_key(levels), chart)
    return [first_screen(blocks.headline(headline), blocks.banners([str(absent)], "warn"), card)]


PAGE = Page(
    path="/market-result",
    title="Market Result",
    about="What cleared: prices, net positions, flows and the constraints that bind",
    draw=draw,
    filters=("date", "mtu", "hub"),
    toolbar=toolbar,
    twin=MARKET_RESULT,
    is_shared=True,
    is_prepared=True,
)
