"""The control-room wall: the current MTU in large type, as a board of panels or one panel at a time."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY, Mtu
from dashboard.pages.wall.alarms import alarms
from dashboard.pages.wall.day_prices import day_prices_panel
from dashboard.pages.wall.flows import flows_panel
from dashboard.questions.query import Query
from dashboard.ui import blocks, states
from dashboard.ui.backup_banner import backups_of
from dashboard.ui.controls import aria, data, link
from dashboard.ui.glance.days import day_card
from dashboard.ui.glance.market import changes_panel, constraints_panel, spreads_panel, starred_panel
from dashboard.ui.glance.outlook import Upcoming, upcoming
from dashboard.ui.glance.panel import guarded
from dashboard.ui.glance.prices import wants_relative
from dashboard.ui.glance.result import bare_map_panel, prices_panel
from dashboard.ui.page import Blocks, Page

PANELS: dict[str, Callable[[Reader, Query], list[Component]]] = {
    "prices": lambda reader, query: [prices_panel(reader, query).card()],
    "day": lambda reader, query: [day_prices_panel(reader, query, text_size=30).card()],
    "flows": lambda reader, query: [flows_panel(reader, query).card()],
    "spreads": lambda reader, query: [spreads_panel(reader, query.mtu).card()],
    "constraints": lambda reader, query: [constraints_panel(reader, query.mtu).card()],
    "changes": lambda reader, query: [changes_panel(reader, query.mtu).card()],
    "outlook": lambda reader, query: [_outlook_card(_upcoming(reader, query))],
    "publications": lambda reader, query: [day_card(reader, query.day + n * DAY) for n in (0, 1)],
    "starred": lambda reader, query: [starred_panel(reader, query.mtu, scrolls=False).card()],
}
# In seconds.
_REDRAW, _USUAL_TURN, _SHORTEST_TURN, _LONGEST_TURN = 2, 20, 5, 3600
_NAMED = 2


def _draw(reader: Reader, asked: Query) -> Blocks:
    # A link from another page may bring a date along, but a wall never leaves the present.
    query = asked.changed(date="", mtu="")
    wants_relative(query)  # a bad value is the page's fault, and no panel's
    # assets/wall.js tells the server of a large screen.
    usual = "board" if query.text("screen") == "4k" and "panels" not in query else "turns"
    layout = query.choice("layout", ("board", "turns"), usual)
    panels, bottom = _board(reader, query) if layout == "board" else _turn(reader, query)
    parts = [_top(reader, query.mtu), _alarms(reader, query), panels, bottom]
    return [html.Div(parts, className="wall", **data(layout=layout))]


def _board(reader: Reader, query: Query) -> tuple[Component, Component]:
    # Today's tables are asked for first, so that an empty archive starts on those.
    cleared = [bare_map_panel(reader, query).card(), day_prices_panel(reader, query, text_size=16).card()]
    constraints, coming = [constraints_panel(reader, query.mtu).card()], _upcoming(reader, query)
    if stars := _star_count(reader):
        # A few stars need less than half of a whole column.
        share = 1 if coming else min(1, 0.2 + 0.15 * stars)
        constraints.append(starred_panel(reader, query.mtu, scrolls=False).card(grow=share))
    lists: list[Component] = [html.Div([flows_panel(reader, query).card(), html.Div(constraints)])]
    if coming:
        lists.append(coming.card(said=False, listed=True, grow=0.5))
    parts = [
        *cleared,
        html.Div(lists, className="lists"),
        html.Div(PANELS["publications"](reader, query), className="days"),
    ]
    other = html.A("One panel at a time", href=link(layout="turns"))
    return html.Div(parts, className="board"), _bottom(reader, [other])


def _turn(reader: Reader, query: Query) -> tuple[Component, Component]:
    names = query.choices("panels", PANELS)
    if not names:
        has_content = {"starred": _star_count(reader) > 0, "outlook": _upcoming(reader, query) is not None}
        names = [name for name in PANELS if has_content.get(name, True)]
    # By the clock, so that screens turn together and a reload or restart loses no place.
    turn = query.now.timestamp() // query.number("every", _USUAL_TURN, _SHORTEST_TURN, _LONGEST_TURN)
    shown = names[int(turn) % len(names)]
    panel = html.Div(PANELS[shown](reader, query), className="panel", **data(panel=shown))
    turns = [html.Span(name.title(), **aria(current=str(name == shown).lower())) for name in names]
    other = html.A("Board", href=link(layout="board"), title="Several panels at once")
    return panel, _bottom(reader, [*turns, other] if len(names) > 1 else [other])


def _upcoming(reader: Reader, query: Query) -> Upcoming | None:
    return upcoming(reader, query.day + DAY) or upcoming(reader, query.day)


def _outlook_card(coming: Upcoming | None) -> Component:
    if coming:
        return coming.card(said=False, listed=True)
    text = "It shows from the arrival of a day’s domain until its result, given an earlier result."
    return blocks.card("Outlook", html.Div(states.state("nothing", "None now", text), className="glance"))


def _star_count(reader: Reader) -> int:
    return guarded(lambda: len(reader.labels.stars), lambda *_: 0)


def _top(reader: Reader, mtu: Mtu) -> Component:
    day = f"{mtu.day:%a} {mtu.day.day} {mtu.day:%b}"
    parts = [
        html.H1([html.Small(f"MTU · {day}"), html.Span(mtu.interval, id="wall-mtu")]),
        _backup_flag(reader, mtu),
        html.B(["DEMO", html.Small("invented data")], className="flag demo") if reader.archive.demo else None,
        # assets/wall.js fills these in, so that they run on without the server.
        html.P([html.Small(id="wall-zone"), html.Span(id="wall-clock")], role="timer"),
    ]
    return html.Header(parts)


def _backup_flag(reader: Reader, mtu: Mtu) -> Component | None:
    def listed() -> str:
        replaced = [backup.mtu for backup in backups_of(reader, mtu.day)]
        return "domain" if mtu in replaced else ""

    # No flag means no backup, so a table that could not be had must show.
    word = guarded(listed, lambda kind, *_: "not known" if kind == "failed" else "")
    title = "Backup" if word == "domain" else "Backup?"
    return html.B([title, html.Small(word)], className="flag backup") if word else None


def _alarms(reader: Reader, query: Query) -> Component:
    found = guarded(lambda: alarms(reader, query.day), lambda kind, word, cause: {word: [cause]})
    lines = [
        html.P(
            [
                html.B(kind),
                " ",
                ", ".join(names[:_NAMED]),
                (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""),
            ]
        )
        for kind, names in found.items()
    ]
    return html.Div(lines, className="wall-alarms", role="alert")


def _bottom(reader: Reader, views: list[Component]) -> Component:
    credit = "Not for trading" if reader.archive.demo else "Data: JAO"
    return html.Footer([html.Div(views), html.A(f"Nordflow · {credit}", href="/")])


PAGE = Page(
    path="/wall",
    title="Wall",
    about="The current MTU for an unattended control-room screen",
    draw=_draw,
    filters=("hub",),
    bare=True,
    live=_REDRAW,
    is_shared=True,
)
