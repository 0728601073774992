"""A page for one of JAO's tables, described by its catalogue entry."""

from dashboard.market.datasets import Dataset
from dashboard.ui.page import Draw, Page


def table_page(
    path: str, dataset: Dataset, draw: Draw, *, toolbar: Draw | None = None, menu_title: str = ""
) -> Page:
    return Page(
        path=path,
        title=dataset.title,
        about=dataset.about,
        draw=draw,
        filters=dataset.filters,
        toolbar=toolbar,
        datasets=(dataset,),
        menu_title=menu_title,
        is_shared=True,
    )
