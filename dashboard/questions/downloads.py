"""A range download that follows a page's filters."""

from functools import partial

from dashboard.archive.download import Select
from dashboard.archive.reader import Reader
from dashboard.market.datasets import Dataset
from dashboard.questions.published import shown_rows
from dashboard.questions.query import Query

_DOMAIN_FILTERS = ("name", "tso", "zone_from", "zone_to", "contingency", "non_redundant")


def filters_of(dataset: Dataset) -> list[str]:
    """The parameters that cut its rows or columns."""
    sidebar = [name for name in ("hub", "border") if name in dataset.filters]
    return [*(_DOMAIN_FILTERS if dataset.is_domain else ()), *sidebar, "where"]


def selecting(reader: Reader, dataset: Dataset, query: Query) -> Select | None:
    """None unless the query has `filtered=true`."""
    return partial(shown_rows, reader, dataset, query) if query.flag("filtered") else None
