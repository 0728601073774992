"""A panel's frame, its ranked list, and what it says in place of figures."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Absent, Gap, NoResult
from dashboard.market import numbers
from dashboard.market.calendar import day_of
from dashboard.market.errors import NordflowError
from dashboard.ui import blocks, states
from dashboard.ui.blocks import Child

log = logging.getLogger("nordflow")

T = TypeVar("T")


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
    decimals: int = 0
    signed: bool = False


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


def ranked(entries: Sequence[Entry], *, whole: bool = False) -> Component:
    """With a bar for each value. It shows as many as there is room for, unless it is `whole` and scrolls."""
    largest = max((abs(entry.value) for entry in entries if pd.notna(entry.value)), default=0)
    return html.Ol([_item(entry, largest) for entry in entries], className="glance-list" + " whole" * whole)


def _item(entry: Entry, largest: float) -> Component:
    share = abs(entry.value) / largest if largest and pd.notna(entry.value) else 0
    pole = ("positive" if entry.value > 0 else "negative") if entry.signed else "accent"
    bar = html.I(style={"width": f"{share:.1%}", "background": f"var(--{pole})"})
    return html.Li(
        [
            html.Span(entry.name, className="name"),
            html.B(numbers.written(entry.value, entry.decimals, signed=entry.signed), className="value"),
            html.Span(list(entry.detail), className="detail"),
            html.Span(bar, className="bar"),
        ]
    )


def _absence(absent: Absent) -> tuple[str, str]:
    status = absent.status
    if isinstance(absent, NoResult):
        return "incomplete", "No market result"
    if isinstance(absent, Gap):
        return "incomplete", "MTU missing"
    if status.state == "unpublished":
        return "unpublished", "Late" if status.late and status.day >= day_of(status.now) else "Not published"
    return ("loading", "Fetching") if status.state == "loading" else ("failed", "No data")
