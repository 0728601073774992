"""The net positions that the common grid model assumed."""

from functools import partial

from dashboard.market.datasets import REFERENCE_NET_POSITIONS
from dashboard.pages.publications.series_table import series_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page(
    "/reference-net-positions",
    REFERENCE_NET_POSITIONS,
    partial(series_table, REFERENCE_NET_POSITIONS),
    menu_title="Ref Net Pos. and HVDC exch.",
)
