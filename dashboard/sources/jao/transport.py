"""One GET to JAO: paced, and retried where that can help."""

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC
from http import HTTPStatus
from pathlib import Path

import orjson

from dashboard.market.calendar import Span
from dashboard.market.errors import FetchFailed, Passing, Throttled, TimedOut, Unreachable
from dashboard.market.headers import AS_OF_HEADER, CONFIRMED_HEADER, SOURCE_HEADER
from dashboard.settings import Settings
from dashboard.sources.http import Connection, Reply
from dashboard.sources.jao.answers import Body, NotJson, read_answer
from dashboard.sources.jao.pacing import LONGEST_WAIT, Pacer, Rank
from dashboard.sources.steps import Pause, Steps, finish

log = logging.getLogger("nordflow.fetch")

# Pauses before each retry, in request intervals: seconds at the default rate, as JAO advises.
_AFTER_FAULT = (10, 20, 40)
_AFTER_SILENCE = (1, 2)
_AFTER_THROTTLE = (0, 0, 0, 0)  # the pacer keeps this pause, for everyone
_UNSTATED_THROTTLE = 60
ALL_RETRIES = len(_AFTER_FAULT)
OPTIONAL_TIMEOUT = 15.0  # seconds, for an answer that can be done without


class Transport:
    def __init__(self, url: str, pacer: Pacer, token: str = "", timeout: float = 120) -> None:
        self.connection = Connection(url, timeout, bearer=token)
        self.url = self.connection.url
        self.pacer = pacer

    def reachable(self) -> bool:
        """Whether anything answers at all, be it with an error."""
        try:
            self.connection.get("system/monitoring", timeout=4)
        except FetchFailed:
            return False
        return True

    def get(self, path: str, query: Mapping[str, str | int], rank: Rank) -> Body:
        return finish(self.getting(path, query, rank))

    def getting(
        self,
        path: str,
        query: Mapping[str, str | int],
        rank: Rank,
        *,
        retries: int = ALL_RETRIES,
        timeout: float | None = None,
    ) -> Steps[Body]:
        pause, tries = Pause(), 0
        while True:
            yield pause
            try:
                return self._read(self._send(path, query, rank, timeout))
            except Passing as failure:
                pauses = _pauses(failure, retries)
                if tries >= len(pauses):
                    if tries:
                        failure.args = (f"{failure} ({tries + 1} tries)",)
                    raise
                log.debug("%s: %s; trying again", path, failure)
                pause, tries = Pause(pauses[tries] * self.pacer.interval, failure), tries + 1

    def _send(self, path: str, query: Mapping[str, str | int], rank: Rank, timeout: float | None) -> Reply:
        with self.pacer.turn(rank):
            reply = self.connection.get(path, query, timeout=timeout)
            if reply.status == HTTPStatus.TOO_MANY_REQUESTS:
                raise self._throttled(reply)
            return reply

    def _throttled(self, reply: Reply) -> Throttled:
        pause = reply.retry_after
        if pause is None:
            pause = min(_UNSTATED_THROTTLE * self.pacer.interval, LONGEST_WAIT)
        self.pacer.hold(max(pause, self.pacer.interval))
        asked = f" and asks for a pause of {pause:.0f} s" if pause > LONGEST_WAIT else ""
        return Throttled(f"JAO is throttling us (HTTP 429){asked}", pause)

    def _read(self, reply: Reply) -> Body:
        printable = self.connection.printable
        if reply.status != HTTPStatus.OK:
            problem = printable(f"JAO answered HTTP {reply.status}{_complaint(reply.content)}")
            raise (
                Passing(problem) if reply.status >= HTTPStatus.INTERNAL_SERVER_ERROR else FetchFailed(problem)
            )
        try:
            body = read_answer(reply.content)
        except NotJson as error:
            raise Passing(printable(f"JAO's answer is unreadable: {error}")) from None
        if reply.headers.get(SOURCE_HEADER) == "demo" or body.envelope.get("demo"):
            raise FetchFailed(f"{self.url} serves demo data, which a real archive does not take")
        if body.envelope.get("rejected"):
            reason = body.envelope.get("messages") or "no reason given"
            raise FetchFailed(printable(f"JAO rejected the query: {reason}"))
        times = {name: reply.headers.get(name) for name in (AS_OF_HEADER, CONFIRMED_HEADER)}
        return replace(body, envelope=body.envelope | times)


def transport_for(settings: Settings, state: Path, longest_wait: float = math.inf) -> Transport:
    """At the pace of all who use the store whose state folder this is."""
    pacer = Pacer(state / "pace", settings.jao_rate)
    return Transport(settings.jao_url, pacer, settings.jao_token, min(settings.jao_timeout, longest_wait))


def window(span: Span) -> dict[str, str | int]:
    """The query for a stretch of time."""
    first, end = (f"{instant.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.000Z" for instant in (span.start, span.end))
    return {"FromUtc": first, "ToUtc": end}


def _pauses(failure: Passing, retries: int) -> tuple[int, ...]:
    if isinstance(failure, Throttled):
        return _AFTER_THROTTLE if failure.seconds <= LONGEST_WAIT else ()
    if isinstance(failure, Unreachable):
        return _AFTER_SILENCE
    if isinstance(failure, TimedOut):
        # Each such try is dear, so whoever has a smaller request to fall back on does that instead.
        return _AFTER_SILENCE if retries == ALL_RETRIES else ()
    return _AFTER_FAULT[:retries]


def _complaint(content: bytes) -> str:
    try:
        problem = orjson.loads(content)
        return "".join(f": {problem[key]}" for key in ("title", "detail") if problem.get(key))
    except (orjson.JSONDecodeError, AttributeError):
        return ""
