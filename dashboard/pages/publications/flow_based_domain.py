"""The final domain of one MTU."""

from functools import partial

from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.pages.publications.domain_table import domain_filters, domain_table
from dashboard.pages.publications.table_page import table_page

PAGE = table_page(
    "/flow-based-domain",
    FINAL_DOMAIN,
    partial(domain_table, FINAL_DOMAIN),
    toolbar=partial(domain_filters, FINAL_DOMAIN),
)
