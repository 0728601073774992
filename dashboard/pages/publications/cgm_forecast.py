"""The load and generation that the common grid model assumed."""

from functools import partial

from dashboard.market.datasets import CGM_FORECAST
from dashboard.pages.publications.series_table import series_table
from dashboard.ui.page import publication_page

PAGE = publication_page("/cgm-forecast", CGM_FORECAST, 12, partial(series_table, CGM_FORECAST))
