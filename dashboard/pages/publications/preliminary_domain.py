"""The domain of one MTU as first computed, two evenings before delivery."""

from functools import partial

from dashboard.archive.reader import Reader
from dashboard.market.datasets import PRELIMINARY_DOMAIN
from dashboard.pages.publications.domain_table import domain_filters, domain_table
from dashboard.pages.publications.table_page import table_page
from dashboard.questions.query import Query
from dashboard.ui.blocks import banner
from dashboard.ui.page import Blocks


def draw(reader: Reader, query: Query) -> Blocks:
    caution = banner(
        "This domain is not validated by the TSOs. The final one may differ a great deal.", tone="warn"
    )
    return domain_table(PRELIMINARY_DOMAIN, reader, query, caution)


PAGE = table_page(
    "/preliminary-domain", PRELIMINARY_DOMAIN, draw, toolbar=partial(domain_filters, PRELIMINARY_DOMAIN)
)
