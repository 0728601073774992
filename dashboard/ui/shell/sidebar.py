"""The sidebar: the filters that all pages share, then the pages."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import Any, TypeVar

from dash import html
from dash.development.base_component import Component

from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import DAY
from dashboard.market.datasets import ENERGINET, ENTSOE
from dashboard.market.errors import BadInput
from dashboard.market.zones import REAL_ZONES, VIRTUAL_ZONES
from dashboard.questions.query import Query
from dashboard.settings import Settings
from dashboard.ui import controls
from dashboard.ui.controls import aria, data
from dashboard.ui.menu import MENU
from dashboard.ui.page import Page
from dashboard.ui.serialising import finished

T = TypeVar("T")

_BORDER_LABELS = {name: BORDERS[name].label for name in sorted(BORDERS)}
_KEPT = 200  # the MTUs of today and tomorrow
_READING = (
    ("Primer", "/manual/primer", "Flow-based in five minutes"),
    ("Manual", "/manual/pages", "What each page shows, and how its figures are made"),
)


def sidebar(pages: Sequence[Page], settings: Settings) -> Component:
    """`filters` fills its empty regions."""
    brand = [
        html.Img(src=f"{settings.prefix}/assets/icon.svg", alt=""),
        html.B("Nordflow"),
        html.Button(
            "◐", id="theme", className="button step", title="Light or dark", **aria(label="Light or dark")
        ),
        html.Button("☰ Pages", id="menu", className="button", **aria(expanded="false", controls="pages")),
    ]
    fold = [html.B("Filters"), html.Span(id="filter-summary")]
    regions = ("date-filter", "mtu-filter", "now-filter", "hub-filter", "border-filter", "time-zone")
    parts = [
        html.A("Skip to the content", href="#content", className="skip button"),
        html.Div(brand, className="brand"),
        html.Button(fold, id="fold", className="button", **aria(expanded="false")),
        html.Div([html.Div(id=region) for region in regions], className="filters"),
        menu(pages, settings.prefix),
        html.P(_credit(settings), className="credit"),
    ]
    return html.Aside(parts, id="sidebar")


def menu(pages: Sequence[Page], prefix: str) -> Component:
    links: dict[str | None, list[Component]] = {group: [] for group in MENU}
    for page in sorted(pages, key=lambda page: page.order or 0):
        marks = data(page=page.path, href=page.path)
        title = page.menu_title or page.title
        links[page.group].append(html.A(title, href=prefix + page.path, title=page.about, **marks))
    links["Tools"] += [html.A(title, href=prefix + path, title=about) for title, path, about in _READING]
    groups = [
        html.Div([html.H2(group), *members], **data(group=group))
        for group, members in links.items()
        if members
    ]
    return html.Nav(groups, id="pages", **aria(label="Pages"))


def filters(query: Query, applying: Sequence[str]) -> dict[str, Component]:
    """By region, so that a step in time redraws one control. A bad value leaves its control blank."""
    day, mtu, border = _valid(lambda: query.day), _valid(lambda: query.mtu), _valid(lambda: query.border)
    off = {name: name not in applying for name in ("date", "mtu", "hub", "border")}
    hub = _valid(lambda: query.hub)
    chosen = {
        "date": str(day or ""),
        "mtu": f"{mtu.label} {mtu.start.astimezone(calendar.MARKET_TIME):%Z}" if mtu else None,
        "hub": hub,
        "border": border.label if border else None,
    }
    return {
        "date-filter": _date_filter(day, calendar.today(), disabled=off["date"]),
        "mtu-filter": _mtu_filter(day, mtu.label if mtu else None, disabled=off["mtu"]),
        "now-filter": html.Button(
            "Following the clock" if query.follows_clock else "Now",
            id="now",
            className="button",
            title="Go to the current market time unit (MTU) and follow the clock",
            **aria(pressed=str(query.follows_clock).lower()),
        ),
        "hub-filter": _hub_filter(hub, disabled=off["hub"]),
        "border-filter": _border_filter(border.name if border else None, disabled=off["border"]),
        "time-zone": html.P(
            f"Times are {calendar.zone_name(day or calendar.today())}; Finland is 1 h ahead",
            title="Market time, as in Oslo, Stockholm and Copenhagen",
        ),
        "filter-summary": html.Span(" · ".join(filter(None, map(chosen.get, applying)))),
    }


def steps(query: Query, applying: Sequence[str]) -> dict[str, Any] | None:
    """Where previous and next lead, so that the browser can step faster than the server answers."""
    mtu = _valid(lambda: query.mtu)
    if mtu is None:
        return None
    return {
        "mtus": _mtus_around(mtu.day),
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


def _credit(settings: Settings) -> str:
    if settings.demo:
        return "Invented data. Not for trading."
    sources = ["JAO", ENERGINET, ENTSOE] if settings.entsoe_token else ["JAO", ENERGINET]
    return f"Data: {', '.join(sources)}. Internal use only."


@lru_cache(_KEPT)
def _date_filter(day: date | None, today: date, *, disabled: bool) -> Component:
    """`today` is in the key because the calendar's range follows it."""
    return finished(_stepper("day", controls.day("date", "Date", day, disabled=disabled), disabled))


@lru_cache(_KEPT)
def _mtu_filter(day: date | None, label: str | None, *, disabled: bool) -> Component:
    intervals = {mtu.label: mtu.interval for mtu in calendar.mtus(day)} if day else {}
    return finished(
        _stepper("MTU", controls.select("mtu", "MTU", intervals, label, disabled=disabled), disabled)
    )


@cache
def _hub_filter(hub: str | None, *, disabled: bool) -> Component:
    return finished(
        controls.select("hub", "Hub", (*REAL_ZONES, *VIRTUAL_ZONES), hub, empty="All", disabled=disabled)
    )


@cache
def _border_filter(border: str | None, *, disabled: bool) -> Component:
    return finished(
        controls.select("border", "Border", _BORDER_LABELS, border, empty="All", disabled=disabled)
    )


@lru_cache(_KEPT)
def _mtus_around(day: date) -> list[list[str]]:
    mtus = calendar.mtus(day)
    return [[str(each.day), each.label] for each in (mtus[0].step(-1), *mtus, mtus[-1].step(1))]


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
