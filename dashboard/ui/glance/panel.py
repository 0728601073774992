"""A panel's frame, its ranked list, and what it says in place of figures."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.archive.reader import Absent, Gap, NoResult
from dashboard.archive.standing import standing_of
from dashboard.market.cnec_names import is_anonymous, text_of
from dashboard.market.errors import NordflowError
from dashboard.market.places import place_label
from dashboard.questions.memo import UnderWay
from dashboard.ui import blocks, states
from dashboard.ui.bars import ranked_bars
from dashboard.ui.blocks import Child
from dashboard.ui.names import border_link, cnec_name

log = logging.getLogger("nordflow")

T = TypeVar("T")
NOT_HELD = "Not held"
# Rows that a list is given. It shows as many of them as fit.
LISTED = 14


@dataclass(frozen=True)
class Panel:
    title: str
    scope: str  # the time and unit of its figures
    href: str
    draw: Callable[[], Sequence[Child]]
    switch: Component | None = None  # links to its other views

    def card(self, grow: float = 1) -> Component:
        title = html.A(self.title, href=self.href)
        body = guarded(self.draw, lambda kind, word, text: [states.state(kind, word, text)])
        note: list[Child] = [self.scope, self.switch]
        return blocks.card(title, html.Div(list(body), className="glance"), note=note, grow=grow)


@dataclass(frozen=True)
class Entry:
    name: Component
    detail: Sequence[Child]
    value: float
    text: str  # the value as written


def constraint_entry(
    labels: Labels, row: Mapping[Any, Any], *, detail: str, value: float, text: str
) -> Entry:
    """Its detail begins with the way in which it limits flow. `row` is as for `cnec_name`."""
    # An anonymous one has its place in its name.
    place = "" if is_anonymous(text_of(row, "cnecName")) else text_of(row, "zones")
    where = [border_link(place, place_label(place)), " · " if detail else ""] if place else []
    return Entry(cnec_name(labels, row), [*where, detail], value, text)


def guarded(draw: Callable[[], T], instead: Callable[[str, str, str], T]) -> T:
    """What `draw` gives; or `instead`, given a kind of state, a word or two, and the cause."""
    try:
        return draw()
    except Absent as absent:
        return instead(*_absence(absent), str(absent))
    except UnderWay:
        return instead("loading", "Working it out", "It will show here by itself.")
    except NordflowError as error:
        return instead("failed", "Cannot be shown", str(error))
    except Exception:
        log.exception("a panel could not be drawn")
        return instead("failed", "Something went wrong", "The cause is in the server's log.")


def ranked(entries: Sequence[Entry], about: str, *, signed: bool = False, whole: bool = False) -> Component:
    """With a bar for each value. It shows as many as there is room for, unless it is `whole` and scrolls.

    Values that are `signed` are changes in capacity, and have its two colours.
    """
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
    standing = standing_of(status)
    if status.state == "loading":
        return "loading", standing if standing == "Late" else "Fetching"
    if status.state == "unpublished":
        return "unpublished", "Not published" if standing == "None" else standing
    return "failed", standing
