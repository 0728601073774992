"""Each border's maximum flow through the day."""

from functools import partial

from dashboard.market.datasets import MAX_BORDER_FLOW
from dashboard.pages.publications.series_table import series_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page("/max-border-flow", MAX_BORDER_FLOW, partial(series_table, MAX_BORDER_FLOW))
