"""A day's publications, backup MTUs and IVAs, as a strip of cells."""

from collections.abc import Callable
from datetime import date

from dash import html
from dash.development.base_component import Component

from dashboard.analysis.adjustments import COLUMNS, adjustments
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.columns import TIME
from dashboard.market.datasets import (
    DOMAIN_BACKUP,
    FINAL_DOMAIN,
    PRELIMINARY_DOMAIN,
    SHADOW_PRICES,
    VALIDATION_REDUCTIONS,
)
from dashboard.market.numbers import MISSING, counted, mw
from dashboard.questions.arrivals import Arrival, arrivals
from dashboard.questions.memo import remembered
from dashboard.ui import blocks
from dashboard.ui.backup_banner import backups_of
from dashboard.ui.controls import aria, data, link
from dashboard.ui.glance.panel import NOT_HELD, guarded

# Tone, value, detail and hover text.
Reading = tuple[str, str, str, str]

_PAGES = {
    PRELIMINARY_DOMAIN: ("Preliminary", "/preliminary-domain"),
    FINAL_DOMAIN: ("Final domain", "/flow-based-domain"),
    SHADOW_PRICES: ("Market result", "/market-result"),
}
_TONES = {
    "Arrived": "good",
    "Incomplete": "warn",
    "Stale": "warn",
    "Late": "bad",
    "Failed": "bad",
    "Fetching": "loading",
}
_IVA = "An individual validation adjustment (IVA) is a TSO's own change to a margin"


def day_name(day: date, today: date | None = None) -> str:
    near = {-1: "Yesterday", 0: "Today", 1: "Tomorrow"}.get((day - (today or calendar.today())).days)
    return f"{near}, {day:%A} {day.day} {day:%B}" if near else f"{day:%A} {day.day} {day:%B %Y}"


def day_card(reader: Reader, day: date) -> Component:
    arrived = arrivals(reader, day)
    cells = [
        *map(_publication, arrived),
        _cell("Backups", link("/domain-backup", date=day), _reading(lambda: _backups(reader, day))),
        _cell("IVAs", link("/validation-reductions", date=day), _reading(lambda: _ivas(reader, day))),
    ]
    title = html.A(day_name(day, calendar.day_of(arrived[0].status.now)), href=link("/", date=day))
    changed = html.A("What changed", href=link("/changes", date=day, scope="day"))
    return blocks.card(title, html.Div(cells, className="day-cells", **data(day=str(day))), note=changed)


def _publication(arrival: Arrival) -> Component:
    label, path = _PAGES[arrival.status.dataset]
    reading = (_TONES.get(arrival.standing, "idle"), arrival.standing, arrival.when, arrival.about)
    return _cell(label, link(path, date=arrival.status.day), reading)


def _cell(label: str, href: str, reading: Reading) -> Component:
    tone, value, detail, about = reading
    mark = html.I(blocks.MARKS.get(tone), **aria(hidden="true"))
    parts = [
        html.Span(label, className="label"),
        html.B([mark, value]),
        html.Span(detail, className="detail"),
    ]
    return html.A(parts, href=href, title=about, className=f"day-cell {tone}")


def _reading(read: Callable[[], Reading]) -> Reading:
    def instead(kind: str, word: str, cause: str) -> Reading:
        if word == "Late":
            return _TONES[word], word, "", cause
        usual = "bad" if kind == "failed" and word != NOT_HELD else "idle"
        return _TONES.get(word, usual), MISSING, word.lower(), cause

    return guarded(read, instead)


def _backups(reader: Reader, day: date) -> Reading:
    found = [backup.mtu for backup in backups_of(reader, day)]
    if not found:
        return "good", "None", "", f"{DOMAIN_BACKUP.when_empty}."
    about = f"On a backup domain: {calendar.describe(found)}."
    return "warn", counted(len(found), "MTU"), calendar.describe(found, 1), about


def _ivas(reader: Reader, day: date) -> Reading:
    return remembered(_adjusted, reader, [(VALIDATION_REDUCTIONS, day)], day)


def _adjusted(reader: Reader, day: date) -> Reading:
    rows = adjustments(reader.frame(VALIDATION_REDUCTIONS, day, COLUMNS))
    if rows.empty:
        return "good", "None", "", f"{VALIDATION_REDUCTIONS.when_empty}. {_IVA}."
    cnecs = counted(rows["cnecName"].nunique(), "CNEC")
    about = f"{cnecs} adjusted in {counted(rows[TIME].nunique(), 'MTU')}. {_IVA}."
    return "warn", cnecs, f"up to {mw(rows['iva'].abs().max())}", about
