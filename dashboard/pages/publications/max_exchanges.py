"""Each border's maximum bilateral exchange through the day."""

from functools import partial

from dashboard.market.datasets import MAX_EXCHANGES
from dashboard.pages.publications.series_table import series_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page("/max-exchanges", MAX_EXCHANGES, partial(series_table, MAX_EXCHANGES))
