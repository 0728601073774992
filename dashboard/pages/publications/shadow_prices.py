"""The domain of one MTU with the market result on it."""

from functools import partial

from dashboard.market.datasets import SHADOW_PRICES
from dashboard.pages.publications.domain_table import domain_filters, domain_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page(
    "/shadow-prices",
    SHADOW_PRICES,
    partial(domain_table, SHADOW_PRICES),
    toolbar=partial(domain_filters, SHADOW_PRICES),
)
