"""The final domain of one MTU."""

from functools import partial

from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.pages.publications.domain_table import domain_filters, domain_table
from dashboard.ui.page import publication_page

PAGE = publication_page(
    "/flow-based-domain",
    FINAL_DOMAIN,
    4,
    partial(domain_table, FINAL_DOMAIN),
    toolbar=partial(domain_filters, FINAL_DOMAIN),
)
