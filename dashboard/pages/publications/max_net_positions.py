"""Each zone's lowest and highest net position through the day."""

from functools import partial

from dashboard.market.datasets import MAX_NET_POSITIONS
from dashboard.pages.publications.series_table import series_table
from dashboard.ui.page import publication_page

PAGE = publication_page(
    "/max-net-positions",
    MAX_NET_POSITIONS,
    6,
    partial(series_table, MAX_NET_POSITIONS),
    menu_title="Max and Min Net Pos",
)
