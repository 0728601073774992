"""An event in a few lines."""

import logging
import time
from contextlib import suppress
from datetime import date
from functools import partial

from dashboard.alerts import events
from dashboard.alerts.events import Event, Move
from dashboard.alerts.messages import Message, message
from dashboard.archive.archive import Archive
from dashboard.archive.labels import Labels
from dashboard.archive.reader import Reader
from dashboard.market import calendar, numbers
from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.market.errors import ArchiveError, NordflowError
from dashboard.questions.memo import UnderWay
from dashboard.questions.outlook.day import outlook_of
from dashboard.questions.outlook.record import SCORING, caution
from dashboard.questions.outlook.sentences import sentences
from dashboard.questions.widest import widest
from dashboard.settings import Settings

log = logging.getLogger("nordflow.alerts")

_SPREADS, _MOVES = 3, 8
_OUTLOOK_WAIT, _POLL = 30.0, 0.25  # seconds


def worded(event: Event, archive: Archive, settings: Settings) -> Message:
    day, tell = event.day, partial(message, settings)
    warn = partial(tell, is_warning=True)
    match event:
        case events.DomainOut():
            return tell(f"The domain for {day} is out", _outlook(archive, day), f"/outlook?date={day}")
        case events.Revised(mtus=mtus):
            lines = [
                f"RAMs or PTDFs for {day} are new in {calendar.describe(mtus)}.",
                *_outlook(archive, day),
            ]
            return warn(f"The domain for {day} is revised", lines, f"/outlook?date={day}")
        case events.Late(publication=publication, about=about):
            return warn(f"The {publication.lower()} for {day} is late", [about], f"/?date={day}")
        case events.OnBackup(mtus=mtus):
            lines = [f"In {calendar.describe(mtus)} on {day} the domain is taken from other MTUs."]
            return warn(f"The domain for {day} rests on a backup", lines, f"/domain-backup?date={day}")
        case events.ResultOut():
            return tell(f"The result for {day} is out", _spreads(archive, day), f"/spreads?date={day}")
        case events.StarsMoved(moves=moves, share=share):
            lines = [f"For {day}, by more than {share * 100:g}%:", *map(_move, moves[:_MOVES])]
            if len(moves) > _MOVES:
                lines.append(f"And {len(moves) - _MOVES} more.")
            return warn(f"Starred RAM moves for {day}", lines, f"/changes?date={day}&scope=day")
        case events.Stale(about=about):
            return warn(f"Data is stale on {day}", about, f"/?date={day}")
        case events.Recovered(since=since):
            lines = [f"The data is current again, after the alert of {calendar.stamp_label(since)}."]
            return tell(f"Data has recovered on {day}", lines, f"/?date={day}")
    raise TypeError(event)


def _outlook(archive: Archive, day: date) -> list[str]:
    """The news waits only so long for other tables and for the estimate, and then goes with what there is."""
    deadline = time.monotonic() + _OUTLOOK_WAIT
    while True:
        lines, is_final = _outlook_so_far(archive, day)
        if is_final or time.monotonic() >= deadline:
            return lines
        time.sleep(_POLL)


def _outlook_so_far(archive: Archive, day: date) -> tuple[list[str], bool]:
    """The lines, and whether waiting would leave them as they are."""
    reader = Reader(archive, wait=False)
    without = "This comes without the outlook."
    try:
        outlook = outlook_of(reader, day)
        lines, is_done = [sentence.text for sentence in sentences(outlook)], outlook.estimate is not None
        if not is_done:
            lines.append("The estimate is still being computed.")
        elif warning := caution(reader, day):
            lines.append(warning)
            is_done = warning != SCORING
    except UnderWay:
        lines, is_done = [f"{without} The one for {day} is still being computed."], False
    except NordflowError as error:
        lines, is_done = [f"{without} {error}"], True
    except Exception:
        log.exception("the outlook for %s failed", day)
        return [f"{without} The one for {day} failed; the cause is in the server's log."], True
    warnings = dict.fromkeys([*archive.status(FINAL_DOMAIN, day).warnings(), *reader.warnings])
    return [*lines, *warnings], is_done and all(status.state != "loading" for status in reader.seen.values())


def _spreads(archive: Archive, day: date) -> list[str]:
    reader, labels = Reader(archive, wait=False), Labels()
    with suppress(ArchiveError):  # unreadable aliases must not hold back the news
        labels = reader.labels
    try:
        spreads = widest(reader, day, _SPREADS)
    except NordflowError as error:
        return [f"This comes without the spreads. {error}", *reader.warnings]
    lines = [
        f"{row['to']} is {numbers.price(row['spread'])} dearer than {row['from']}; "
        f"{labels.shown(row).text} adds {numbers.written(row['contribution'], 2)}."
        for row in spreads.to_dict("records")
    ]
    opening = f"The widest mean spreads between neighbours on {day}, DK1 aside:"
    nothing = f"No two neighbours are known to differ in price on {day}, DK1 aside."
    return [opening if lines else nothing, *lines, *reader.warnings]


def _move(move: Move) -> str:
    against = "since the last alert" if move.is_since_told else "against the day before"
    most = f"most from {numbers.written(move.before)} to {numbers.mw(move.after)}"
    return f"RAM of {move.name} moves in {calendar.describe(move.mtus, most=2)} {against}, {most}."
