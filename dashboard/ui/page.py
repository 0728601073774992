"""What a page is. One defined in a module of `dashboard.pages` is served and listed in the sidebar."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.datasets import Dataset
from dashboard.questions.query import Query
from dashboard.questions.question import Question

Group = Literal["Today", "Analysis", "Publications", "Tools"]
Blocks = Sequence[Component | None]
Draw = Callable[[Reader, Query], Blocks]


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    about: str  # one line on what it shows
    group: Group
    order: int  # within the group
    draw: Draw  # may raise BadInput or Absent: the shell draws those states
    filters: tuple[str, ...] = ("date", "mtu")  # of the sidebar's date, mtu, hub and border
    toolbar: Draw | None = None  # the page's own controls, which stay while `draw` has nothing to show
    datasets: tuple[Dataset, ...] = ()  # what the Download button offers
    twin: Question | Callable[[Query], Question] | None = None  # what its CSV and JSON buttons give
    menu_title: str = ""  # if shorter than the title
    bare: bool = False  # dark, and without sidebar and header
    live: float = 0  # seconds between draws, for a page that changes with the clock alone


def publication_page(path: str, dataset: Dataset, order: int, draw: Draw, **more: Any) -> Page:
    """A page for one of JAO's tables, described by its catalogue entry."""
    return Page(
        path,
        dataset.title,
        dataset.about,
        "Publications",
        order,
        draw,
        dataset.filters,
        datasets=(dataset,),
        **more,
    )
