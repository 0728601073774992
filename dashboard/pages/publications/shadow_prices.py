"""The domain of one MTU with the market result on it."""

from functools import partial

from dashboard.market.datasets import SHADOW_PRICES
from dashboard.pages.publications.domain_table import domain_filters, domain_table
from dashboard.ui.page import publication_page

PAGE = publication_page(
    "/shadow-prices",
    SHADOW_PRICES,
    5,
    partial(domain_table, SHADOW_PRICES),
    toolbar=partial(domain_filters, SHADOW_PRICES),
)
