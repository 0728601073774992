"""Each zone's lowest and highest net position through the day."""

from functools import partial

from dashboard.market.datasets import MAX_NET_POSITIONS
from dashboard.pages.publications.series_table import series_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page(
    "/max-net-positions",
    MAX_NET_POSITIONS,
    partial(series_table, MAX_NET_POSITIONS),
    menu_title="Max and Min Net Pos",
)
