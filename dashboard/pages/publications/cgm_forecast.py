"""The load and generation that the common grid model assumed."""

from functools import partial

from dashboard.market.datasets import CGM_FORECAST
from dashboard.pages.publications.series_table import series_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page("/cgm-forecast", CGM_FORECAST, partial(series_table, CGM_FORECAST))
