"""What has been told and what waits to be sent, on disk, so that restarts and other workers know."""

import json
import logging
import threading
import uuid
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from dashboard.alerts.events import Told
from dashboard.alerts.messages import Message
from dashboard.archive.files import replacing
from dashboard.market import calendar

log = logging.getLogger("nordflow.alerts")

# After this a message would mislead more than it tells.
KEPT = timedelta(hours=12)


@dataclass(frozen=True)
class Letter:
    id: str
    written_at: datetime
    message: Message
    chats: tuple[str, ...]  # the keys of those that have yet to get it


class Outbox:
    """For the one process on duty. An event and its letter are saved together, so neither goes missing."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._guard = threading.Lock()
        self._told, self._letters = self._read()
        self._is_saved = True

    @property
    def told(self) -> Told:
        return self._told

    def post(self, told: Told, messages: Sequence[Message], chats: Collection[str]) -> None:
        now = calendar.now()
        with self._guard:
            kept = [letter for letter in self._letters if now - letter.written_at < KEPT]
            for letter in self._letters:
                if letter not in kept:
                    log.warning("alert dropped, since a chat never took it: %s", letter.message.title)
            new = [Letter(uuid.uuid4().hex, now, message, tuple(chats)) for message in messages]
            self._keep(told, kept + new)

    def next_for(self, chat: str) -> Letter | None:
        """The oldest, so that "recovered" never comes before "stale"."""
        now = calendar.now()
        waiting = (each for each in self._letters if chat in each.chats and now - each.written_at < KEPT)
        return next(waiting, None)

    def delivered(self, letter: Letter, chat: str) -> None:
        with self._guard:
            letters = [
                replace(each, chats=tuple(key for key in each.chats if key != chat))
                if each.id == letter.id
                else each
                for each in self._letters
            ]
            self._keep(self._told, [each for each in letters if each.chats])

    def _keep(self, told: Told, letters: list[Letter]) -> None:
        """On a full disk it goes on from memory: that is when alerts are needed."""
        if self._is_saved and (told, letters) == (self._told, self._letters):
            return
        self._told, self._letters = told, letters
        try:
            with replacing(self._path) as draft:
                draft.write_text(
                    json.dumps({"told": told, "letters": list(map(asdict, letters))}, default=str)
                )
            self._is_saved = True
        except OSError as error:
            if self._is_saved:
                log.error("%s cannot be written, so a restart may repeat alerts: %s", self._path, error)
            self._is_saved = False

    def _read(self) -> tuple[Told, list[Letter]]:
        try:
            saved = json.loads(self._path.read_bytes())
            return dict(saved["told"]), [_letter(**each) for each in saved["letters"]]
        except FileNotFoundError:
            return {}, []
        except (ValueError, KeyError, TypeError):
            log.warning("%s is corrupt, so tomorrow's alerts may be sent again", self._path)
            return {}, []


def _letter(id: str, written_at: str, message: dict[str, Any], chats: list[str]) -> Letter:
    return Letter(id, datetime.fromisoformat(written_at), Message(**message), tuple(chats))
