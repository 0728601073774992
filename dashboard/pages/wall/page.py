"""The control-room wall: the current MTU in large type, one panel at a time."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from dashboard.analysis.backups import backups
from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY, Mtu
from dashboard.market.datasets import DOMAIN_BACKUP
from dashboard.pages.wall.alarms import alarms
from dashboard.questions.query import Query
from dashboard.ui.controls import aria, data
from dashboard.ui.glance.days import day_card
from dashboard.ui.glance.market import changes_panel, constraints_panel, spreads_panel, starred_panel
from dashboard.ui.glance.panel import guarded
from dashboard.ui.glance.result import prices_panel
from dashboard.ui.page import Blocks, Page

PANELS: dict[str, Callable[[Reader, Query], list[Component]]] = {
    "prices": lambda reader, query: [prices_panel(reader, query).card()],
    "spreads": lambda reader, query: [spreads_panel(reader, query.mtu).card()],
    "constraints": lambda reader, query: [constraints_panel(reader, query.mtu).card()],
    "changes": lambda reader, query: [changes_panel(reader, query.mtu).card()],
    "publications": lambda reader, query: [day_card(reader, query.day + n * DAY) for n in (0, 1)],
    "starred": lambda reader, query: [starred_panel(reader, query.mtu, scrolls=False).card()],
}
# In seconds.
_REDRAW, _USUAL_TURN, _SHORTEST_TURN, _LONGEST_TURN = 2, 20, 5, 3600
_NAMED = 2


def _draw(reader: Reader, asked: Query) -> Blocks:
    # A link from another page may bring a date along, but a wall never leaves the present.
    query = asked.changed(date="", mtu="")
    names = query.choices("panels", PANELS) or [n for n in PANELS if n != "starred" or _has_stars(reader)]
    # By the clock, so that screens turn together and a reload or restart loses no place.
    turn = query.now.timestamp() // query.number("every", _USUAL_TURN, _SHORTEST_TURN, _LONGEST_TURN)
    shown = names[int(turn) % len(names)]
    panel = html.Div(PANELS[shown](reader, query), className="panel", **data(panel=shown))
    top, bottom = _top(reader, query.mtu), _bottom(reader, names, shown)
    return [html.Div([top, _alarms(reader, query), panel, bottom], className="wall")]


def _has_stars(reader: Reader) -> bool:
    return guarded(lambda: bool(reader.labels.stars), lambda *_: False)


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
        replaced = [backup.mtu for backup in backups(reader.table(DOMAIN_BACKUP, mtu.day))]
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


def _bottom(reader: Reader, names: list[str], shown: str) -> Component:
    turns = [html.Span(name.title(), **aria(current=str(name == shown).lower())) for name in names]
    credit = "Not for trading" if reader.archive.demo else "Data: JAO"
    return html.Footer([html.Div(turns if len(names) > 1 else []), html.A(f"Nordflow · {credit}", href="/")])


PAGE = Page(
    path="/wall",
    title="Wall",
    about="The current MTU for an unattended control-room screen",
    draw=_draw,
    filters=("hub",),
    bare=True,
    live=_REDRAW,
)
