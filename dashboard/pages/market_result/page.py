"""The map of what cleared: prices, net positions, flows and binding constraints."""

from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1
from dashboard.archive.reader import Reader
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.pages.market_result.player import player
from dashboard.questions.market_result import (
    BORDER_COLUMNS,
    CONSTRAINT_COLUMNS,
    MARKET_RESULT,
    ZONE_COLUMNS,
    cleared,
    reference_of,
    result_finding,
)
from dashboard.questions.query import Query
from dashboard.ui import blocks, controls
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.long_page import first_screen, whole_table, whole_tables
from dashboard.ui.map import map_chart, map_key, result_map
from dashboard.ui.page import Blocks, Page

_KEY = {
    "zone": "Relative price (EUR/MWh), then net position (MW)",
    "gauge": "Flow against its maximum (MW)",
    "hvdc": "HVDC",
    "binding": "Binding constraints",
    "adverse": "From dear to cheap",
}


def toolbar(reader: Reader, query: Query) -> Blocks:
    return [controls.segments("hub", "Prices against", PRICED_ZONES, reference_of(query)), player(query.mtu)]


def draw(reader: Reader, query: Query) -> Blocks:
    result = cleared(reader, query)
    finding = result_finding(result, query)
    chart = map_chart("result", result_map(result), about=f"Map of the market result. {finding.headline}")
    above = first_screen(
        blocks.headline(finding.headline),
        backup_banner(reader, SHADOW_PRICES, query.mtu, reader.table(SHADOW_PRICES, query.mtu, ["cnecName"])),
        blocks.banners(finding.notes),
        blocks.card(None, map_key(_KEY), chart),
    )
    no_dk1 = blocks.term("Why DK1 has no price", WHY_NOT_DK1)
    constraints = whole_table(
        "Binding constraints", "binding", result.constraints, CONSTRAINT_COLUMNS, empty="No constraint binds"
    )
    zones = whole_table(f"Zones, against {result.reference}", "zones", result.zones, ZONE_COLUMNS, no_dk1)
    flows = result.borders.assign(marked=result.borders["adverse"])
    borders = whole_table("Borders", "borders", flows, BORDER_COLUMNS, "Shaded: from dear to cheap")
    return [above, whole_tables(blocks.stack(constraints, zones), borders)]


PAGE = Page(
    path="/market-result",
    title="Market Result",
    about="What cleared: net positions, flows, relative prices and the constraints that bind",
    draw=draw,
    filters=("date", "mtu", "hub"),
    toolbar=toolbar,
    twin=MARKET_RESULT,
)
