"""Each border's maximum bilateral exchange through the day."""

from functools import partial

from dashboard.market.datasets import MAX_EXCHANGES
from dashboard.pages.publications.series_table import series_table
from dashboard.ui.page import publication_page

PAGE = publication_page("/max-exchanges", MAX_EXCHANGES, 7, partial(series_table, MAX_EXCHANGES))
