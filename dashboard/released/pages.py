"""Released ways to describe and colour a page."""

from typing import Any

from dashboard.market.datasets import Dataset
from dashboard.ui.page import Draw, Page

DIVERGING = [[0, "var(--negative)"], [0.5, "var(--neutral)"], [1, "var(--positive)"]]


def publication_page(path: str, dataset: Dataset, order: int, draw: Draw, **more: Any) -> Page:
    return Page(
        path=path,
        title=dataset.title,
        about=dataset.about,
        group="Publications",
        order=order,
        draw=draw,
        filters=dataset.filters,
        datasets=(dataset,),
        **more,
    )
