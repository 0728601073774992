"""Watch the archive and deliver, in the background. Each chat has a thread, so that none holds up another."""

import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from filelock import FileLock, Timeout

from dashboard.alerts.chats import Chat, NotDelivered
from dashboard.alerts.events import decide
from dashboard.alerts.outbox import Outbox
from dashboard.alerts.situation import look
from dashboard.alerts.wording import worded
from dashboard.archive.archive import Archive
from dashboard.market import calendar
from dashboard.market.errors import NordflowError
from dashboard.settings import Settings

log = logging.getLogger("nordflow.alerts")

# Seconds: between two glances at the archive; between two looks if it has not changed; and before retries.
_TICK, _ROUND = 1.0, 10.0
_FIRST_PAUSE, _LONGEST_PAUSE = 2.0, 120.0
_DELAYED = timedelta(minutes=5)


def keep_watch(archive: Archive, settings: Settings, chats: Sequence[Chat], stop: threading.Event) -> None:
    """Run until `stop`. Of several processes on one store, one does the work and the others stand by."""
    duty = FileLock(archive.store.state / "alerts.lock")
    if not (outbox := _take_duty(duty, archive, stop)):
        return
    couriers = [
        threading.Thread(target=_keep_delivering, args=(outbox, chat, stop), name=chat.name, daemon=True)
        for chat in chats
    ]
    for courier in couriers:
        courier.start()
    seen, next_look, complaint = 0, 0.0, ""
    while not stop.is_set():
        if archive.store.generation != seen or time.monotonic() >= next_look:
            seen, next_look = archive.store.generation, time.monotonic() + _ROUND
            try:
                post_news(archive, settings, outbox, chats)
                complaint = ""
            except Exception as error:
                if repr(error) != complaint:
                    log.error("alerts are held up: %s", error, exc_info=not isinstance(error, NordflowError))
                complaint = repr(error)
        stop.wait(_TICK)
    for courier in couriers:
        courier.join()
    duty.release()


def post_news(archive: Archive, settings: Settings, outbox: Outbox, chats: Sequence[Chat]) -> None:
    """Events that users did not choose count as told, so that choosing them later brings no old news."""
    events, told = decide(look(archive), outbox.told, share=settings.alert_ram_percent / 100)
    messages = [worded(event, archive, settings) for event in events if event.kind in settings.alerts]
    outbox.post(told, messages, [chat.key for chat in chats])


def deliver(outbox: Outbox, chat: Chat) -> bool:
    """Send the chat's next letter, if it has one; or `NotDelivered`."""
    if not (letter := outbox.next_for(chat.key)):
        return False
    message = letter.message
    if calendar.now() - letter.written_at > _DELAYED:
        delay = f"Delayed: this was so at {calendar.stamp_label(letter.written_at)}."
        message = replace(message, lines=[*message.lines, delay])
    chat.send(message)
    outbox.delivered(letter, chat.key)
    log.info("alert sent to %s: %s", chat.name, message.title)
    return True


def _take_duty(duty: FileLock, archive: Archive, stop: threading.Event) -> Outbox | None:
    while not stop.is_set():
        try:
            with suppress(Timeout):
                if not duty.is_locked:
                    duty.acquire(blocking=False)
                return Outbox(archive.store.state / "alerts.json")
        except OSError as error:
            log.error("alerts are held up: %s", error)
            stop.wait(_LONGEST_PAUSE)
        stop.wait(_TICK)
    return None


def _keep_delivering(outbox: Outbox, chat: Chat, stop: threading.Event) -> None:
    pause = _FIRST_PAUSE
    while not stop.is_set():
        try:
            if not deliver(outbox, chat):
                stop.wait(_TICK)
            pause = _FIRST_PAUSE
        except NotDelivered as failure:
            log.warning("%s; trying again in %.0f s", failure, pause)
            stop.wait(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)
