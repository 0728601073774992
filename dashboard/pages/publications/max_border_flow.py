"""Each border's maximum flow through the day."""

from functools import partial

from dashboard.market.datasets import MAX_BORDER_FLOW
from dashboard.pages.publications.series_table import series_table
from dashboard.ui.page import publication_page

PAGE = publication_page("/max-border-flow", MAX_BORDER_FLOW, 8, partial(series_table, MAX_BORDER_FLOW))
