"""What a page is. One defined in a module of `dashboard.pages` is served and listed in the sidebar."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.datasets import Dataset
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from dashboard.ui.menu import Group, place_of

Blocks = Sequence[Component | None]
Draw = Callable[[Reader, Query], Blocks]


def _undrawn(reader: Reader, query: Query) -> Blocks:
    raise NotImplementedError


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    about: str  # one line on what it shows
    group: Group | None = None  # with `order`, only for a page that `ui.menu` does not list
    order: int | None = None
    draw: Draw = _undrawn  # required; may raise BadInput or Absent: the shell draws those states
    filters: tuple[str, ...] = ("date", "mtu")  # of the sidebar's date, mtu, hub and border
    toolbar: Draw | None = None  # the page's own controls, which stay while `draw` has nothing to show
    datasets: tuple[Dataset, ...] = ()  # what the Download button offers
    twin: Question | Callable[[Query], Question] | None = None  # what its CSV and JSON buttons give
    menu_title: str = ""  # if shorter than the title
    bare: bool = False  # dark, and without sidebar and header
    live: float = 0  # seconds between draws, for a page that changes with the clock alone
    days_ahead: int = 0  # of the day that it shows when the address names none
    follows_border: tuple[str, ...] = ()  # its own parameters that give way when another border is chosen
    # Set if it shows only what its reader and query give: one drawing then serves all who ask for the same.
    # With both `date` and `mtu` in its address, it may show no more of the clock than today's date.
    is_shared: bool = False
    is_prepared: bool = False  # drawn once when a table of today or tomorrow arrives

    def __post_init__(self) -> None:
        if self.draw is _undrawn:
            raise TypeError(f"the page {self.path} needs a draw")
        group, order = place_of(self.path)
        object.__setattr__(self, "group", self.group or group)
        object.__setattr__(self, "order", order if self.order is None else self.order)
