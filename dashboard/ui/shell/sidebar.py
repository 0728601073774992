"""The sidebar: the filters that all pages share, then the pages."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from dash import html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import DAY
from dashboard.market.errors import BadInput
from dashboard.market.zones import REAL_ZONES, VIRTUAL_ZONES
from dashboard.questions.query import Query
from dashboard.ui import controls
from dashboard.ui.controls import aria, data
from dashboard.ui.menu import MENU
from dashboard.ui.page import Page

T = TypeVar("T")

_BORDER_LABELS = {name: BORDERS[name].label for name in sorted(BORDERS)}


def menu(pages: Sequence[Page], prefix: str) -> Component:
    entries: list[Component] = []
    for group in MENU:
        members = sorted((page for page in pages if page.group == group), key=lambda page: page.order or 0)
        entries += [html.H2(group)] if members else []
        entries += [
            html.A(
                page.menu_title or page.title,
                href=prefix + page.path,
                title=page.about,
                **data(page=page.path, href=page.path),
            )
            for page in members
        ]
    return html.Nav(entries, id="pages", **aria(label="Pages"))


def filters(query: Query, applying: Sequence[str]) -> dict[str, Component]:
    """By region, so that a step in time redraws one control. A bad value leaves its control blank."""
    day, mtu, border = _valid(lambda: query.day), _valid(lambda: query.mtu), _valid(lambda: query.border)
    off = {name: name not in applying for name in ("date", "mtu", "hub", "border")}
    intervals = {mtu.label: mtu.interval for mtu in calendar.mtus(day)} if day else {}
    hubs = (*REAL_ZONES, *VIRTUAL_ZONES)
    return {
        "date-filter": _stepper("day", controls.day("date", "Date", day, disabled=off["date"]), off["date"]),
        "mtu-filter": _stepper(
            "MTU",
            controls.select("mtu", "MTU", intervals, mtu.label if mtu else None, disabled=off["mtu"]),
            off["mtu"],
        ),
        "now-filter": html.Button(
            "Following the clock" if query.follows_clock else "Now",
            id="now",
            className="button",
            title="Go to the current market time unit (MTU) and follow the clock",
            **aria(pressed=str(query.follows_clock).lower()),
        ),
        "hub-filter": controls.select(
            "hub", "Hub", hubs, _valid(lambda: query.hub), empty="All", disabled=off["hub"]
        ),
        "border-filter": controls.select(
            "border",
            "Border",
            _BORDER_LABELS,
            border.name if border else None,
            empty="All",
            disabled=off["border"],
        ),
    }


def steps(query: Query, applying: Sequence[str]) -> dict[str, Any] | None:
    """Where previous and next lead, so that the browser can step faster than the server answers."""
    mtu = _valid(lambda: query.mtu)
    if mtu is None:
        return None
    day = calendar.mtus(mtu.day)
    around = [day[0].step(-1), *day, day[-1].step(1)]
    return {
        "mtus": [[str(each.day), each.label] for each in around],
        "days": [str(mtu.day + shift * DAY) for shift in (-1, 0, 1)],
        "mtu": mtu.label,
        "units": [unit for unit, name in (("mtu", "mtu"), ("day", "date")) if name in applying],
    }


def settled(query: Query) -> Query:
    """With `date` in ISO, and each MTU at its start: a page takes any time of day, where a route does not.

    A change of date sends the time as `near`, since the other day may not have that MTU.
    """
    wanted, query = query.text("near"), query.changed(near="")
    day = _valid(lambda: query.day)
    if day is None:
        return query
    times = {name: text for name, text in query.parameters.items() if name.split("_")[-1] == "mtu"}
    if wanted:
        times["mtu"] = wanted
    starts = {name: mtu.label for name, text in times.items() if (mtu := calendar.mtu_near(day, text))}
    return query.changed(date=str(day) if "date" in query else "", **starts)


def _stepper(unit: str, control: Component, disabled: bool) -> Component:
    keys = "arrow key" if unit == "MTU" else "Shift + arrow key"
    back, forth = (
        html.Button(
            sign,
            id=f"{word}-{unit.lower()}",
            className="button step",
            disabled=disabled,
            title=f"{word.title()} {unit} ({keys})",
            **aria(label=f"{word.title()} {unit}"),
            **data(step=direction, unit=unit.lower()),
        )
        for word, sign, direction in (("previous", "‹", -1), ("next", "›", 1))
    )
    return html.Div([control, back, forth], className="stepper")


def _valid(read: Callable[[], T]) -> T | None:
    try:
        return read()
    except BadInput:
        return None
