"""Each zone's min and max net position, and each border's max flow, on the map."""

from dashboard.archive.reader import Absent, Reader
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, MAX_NET_POSITIONS
from dashboard.questions.query import Query
from dashboard.ui import blocks
from dashboard.ui.backup_banner import backup_banner
from dashboard.ui.map import limits_map, map_chart, map_key
from dashboard.ui.page import Blocks, Page

_SOURCES = (MAX_NET_POSITIONS, MAX_BORDER_FLOW)
_KEY = {
    "zone": "Max net position, then min (MW; + is export)",
    "border": "Max flow each way (MW)",
    "ac": "AC",
    "hvdc": "HVDC",
    "none": "Click a zone or a border to filter by it",
}
_CAVEAT = "Each figure is an extreme of its own: they cannot all hold at once."


def draw(reader: Reader, query: Query) -> Blocks:
    rows, lacking = {}, []
    for dataset in _SOURCES:
        try:
            rows[dataset] = reader.table(dataset, query.mtu).to_pylist()[0]
        except Absent as absent:
            lacking.append(absent)
    if not rows:
        raise lacking[0]
    figure = limits_map(
        rows.get(MAX_NET_POSITIONS, {}), rows.get(MAX_BORDER_FLOW, {}), query.hub, query.border
    )
    chart = map_chart("limits", figure, about="Map of net position limits and maximum border flows")
    return [
        backup_banner(reader, FINAL_DOMAIN, query.mtu),
        blocks.banners(map(str, lacking), "warn"),
        blocks.card(f"{query.day} · {query.mtu.interval}", chart, map_key(_KEY), note=_CAVEAT),
    ]


PAGE = Page(
    path="/market-map",
    title="Market Map",
    about="Each zone's min and max net position, and each border's maximum flow (MaxBflow) both ways",
    draw=draw,
    filters=("date", "mtu", "hub", "border"),
    datasets=_SOURCES,
    is_shared=True,
)
