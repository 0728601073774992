"""A panel's frame, its ranked list, and what it says in place of figures."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Absent, Gap, NoResult
from dashboard.market.calendar import day_of
from dashboard.market.errors import NordflowError
from dashboard.ui import blocks, states
from dashboard.ui.bars import ranked_bars
from dashboard.ui.blocks import Child

log = logging.getLogger("nordflow")

T = TypeVar("T")
NOT_HELD = "Not held"


@dataclass(frozen=True)
class Panel:
    title: str
    scope: str  # the time and unit of its figures
    href: str
    draw: Callable[[], Sequence[Child]]

    def card(self, grow: float = 1) -> Component:
        title = html.A(self.title, href=self.href)
        body = guarded(self.draw, lambda kind, word, text: [states.state(kind, word, text)])
        return blocks.card(title, html.Div(list(body), className="glance"), note=self.scope, grow=grow)


@dataclass(frozen=True)
class Entry:
    name: Component
    detail: Sequence[Child]
    value: float
    text: str  # the value as written


def guarded(draw: Callable[[], T], instead: Callable[[str, str, str], T]) -> T:
    """What `draw` gives; or `instead`, given a kind of state, a word or two, and the cause."""
    try:
        return draw()
    except Absent as absent:
        return instead(*_absence(absent), str(absent))
    except NordflowError as error:
        return instead("failed", "Cannot be shown", str(error))
    except Exception:
        log.exception("a panel could not be drawn")
        return instead("failed", "Something went wrong", "The cause is in the server's log.")


def ranked(entries: Sequence[Entry], about: str, *, signed: bool = False, whole: bool = False) -> Component:
    """With a bar for each value. It shows as many as there is room for, unless it is `whole` and scrolls."""
    return ranked_bars(
        [entry.name for entry in entries],
        [entry.value for entry in entries],
        [entry.text for entry in entries],
        about=about,
        signed=signed,
        details=[entry.detail for entry in entries],
        kind="glance-list whole" if whole else "glance-list",
    )


def _absence(absent: Absent) -> tuple[str, str]:
    status = absent.status
    if isinstance(absent, NoResult):
        return "incomplete", "No market result"
    if isinstance(absent, Gap):
        return "incomplete", "MTU missing"
    if status.state == "unpublished":
        return "unpublished", "Late" if status.late and status.day >= day_of(status.now) else "Not published"
    if status.offline:
        return "failed", NOT_HELD
    return ("loading", "Fetching") if status.state == "loading" else ("failed", "No data")
