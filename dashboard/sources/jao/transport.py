"""One GET to JAO: paced, timed out, and retried where that can help."""

import logging
import re
import ssl
import time
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import replace
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any
from urllib.parse import unquote, urlsplit

import orjson
import requests
import truststore
import urllib3
from requests.adapters import HTTPAdapter

from dashboard import __version__
from dashboard.market.errors import FetchFailed
from dashboard.market.headers import AS_OF_HEADER, SOURCE_HEADER
from dashboard.sources.jao.answers import Body, NotJson, read_answer
from dashboard.sources.jao.pacing import LONGEST_WAIT, Pacer, Rank

log = logging.getLogger("nordflow.fetch")

# Pauses before each retry, in request intervals: seconds at the default rate, as JAO advises.
_AFTER_FAULT = (10, 20, 40)
_AFTER_THROTTLE = (60, 60, 60, 60)
_AFTER_SILENCE = (1, 2)
_CONNECT_TIMEOUT = 10.0


class _Passing(Exception):
    """A failure that a later try may not meet."""

    def __init__(self, problem: str, pauses: tuple[int, ...], held: bool = False) -> None:
        super().__init__(problem)
        self.pauses = pauses
        self.held = held  # the pacer already enforces the pause


class _SystemTrust(HTTPAdapter):
    """Also trust the operating system's certificates, where a firm's TLS inspection puts its own."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        super().init_poolmanager(*args, **options, ssl_context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        return super().proxy_manager_for(proxy, **options, ssl_context=context)


class Transport:
    def __init__(self, url: str, pacer: Pacer, token: str = "", timeout: float = 120) -> None:
        parts = urlsplit(url)
        # Credentials leave the address here, so that no message can hold them.
        self.url = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
        self._pacer, self._token, self._timeout = pacer, token, timeout
        self._session = requests.Session()
        self._session.mount("https://", _SystemTrust())
        self._session.headers["User-Agent"] = f"nordflow/{__version__}"
        if parts.password:
            login = b64encode(unquote(f"{parts.username}:{parts.password}").encode()).decode()
            self._session.auth = partial(_sign, f"Basic {login}")
        elif token:
            self._session.auth = partial(_sign, f"Bearer {token}")

    def reachable(self) -> bool:
        """Whether anything answers at all, be it with an error."""
        try:
            self._session.get(f"{self.url}/system/monitoring", timeout=4, stream=True).close()
        except OSError:
            return False
        return True

    def get(self, path: str, query: Mapping[str, str | int], rank: Rank) -> Body:
        tries = 0
        while True:
            try:
                return self._read(*self._send(path, query, rank))
            except _Passing as failure:
                problem = self._printable(str(failure))
                if tries >= len(failure.pauses):
                    raise FetchFailed(f"{problem} ({tries + 1} tries)") from None
                log.debug("%s: %s; trying again", path, problem)
                time.sleep(0 if failure.held else failure.pauses[tries] * self._pacer.interval)
                tries += 1

    def _send(self, path: str, query: Mapping[str, str | int], rank: Rank) -> tuple[requests.Response, bytes]:
        timeouts = (min(_CONNECT_TIMEOUT, self._timeout), self._timeout)
        with self._pacer.turn(rank):
            try:
                with self._session.get(
                    f"{self.url}/{path}", params=query, timeout=timeouts, stream=True
                ) as reply:
                    if reply.status_code == requests.codes.too_many_requests:
                        raise self._throttled(reply)
                    return reply, self._download(reply)
            except (OSError, urllib3.exceptions.HTTPError) as error:
                raise self._broken(error) from None

    def _download(self, reply: requests.Response) -> bytes:
        # A socket's time-out alone would let a body drip for ever.
        deadline, chunks = time.monotonic() + self._timeout, []
        while chunk := reply.raw.read1(1 << 20, decode_content=True):
            chunks.append(chunk)
            if time.monotonic() > deadline:
                raise requests.Timeout
        return b"".join(chunks)

    def _throttled(self, reply: requests.Response) -> Exception:
        pause = _retry_after(reply.headers.get("Retry-After", ""))
        if pause is None:
            pause = min(_AFTER_THROTTLE[0] * self._pacer.interval, LONGEST_WAIT)
        self._pacer.hold(max(pause, self._pacer.interval))
        if pause > LONGEST_WAIT:
            return FetchFailed(f"JAO is throttling us (HTTP 429) and asks for a pause of {pause:.0f} s")
        return _Passing("JAO is throttling us (HTTP 429)", _AFTER_THROTTLE, held=True)

    def _broken(self, error: Exception) -> Exception:
        if isinstance(error, requests.exceptions.SSLError):
            return FetchFailed(f"no trusted TLS connection to {self.url}; see REQUESTS_CA_BUNDLE")
        if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
            return _Passing(f"{self.url} did not answer in time", _AFTER_SILENCE)
        if isinstance(error, urllib3.exceptions.HTTPError):
            return _Passing("JAO's answer was cut short", _AFTER_FAULT)
        through = " through the proxy" if isinstance(error, requests.exceptions.ProxyError) else ""
        # Other than requests' own, it is a local fault such as a CA bundle that is not there.
        cause = "" if isinstance(error, requests.RequestException) else f": {error}"
        return _Passing(f"{self.url} cannot be reached{through}{cause}", _AFTER_SILENCE)

    def _read(self, reply: requests.Response, content: bytes) -> Body:
        if reply.status_code != requests.codes.ok:
            problem = f"JAO answered HTTP {reply.status_code}{_complaint(content)}"
            if reply.status_code >= requests.codes.server_error:
                raise _Passing(problem, _AFTER_FAULT)
            raise FetchFailed(self._printable(problem))
        try:
            body = read_answer(content)
        except NotJson as error:
            raise _Passing(f"JAO's answer is unreadable: {error}", _AFTER_FAULT) from None
        if reply.headers.get(SOURCE_HEADER) == "demo" or body.envelope.get("demo"):
            raise FetchFailed(f"{self.url} serves demo data, which a real archive does not take")
        if body.envelope.get("rejected"):
            reason = body.envelope.get("messages") or "no reason given"
            raise FetchFailed(self._printable(f"JAO rejected the query: {reason}"))
        return replace(body, envelope=body.envelope | {AS_OF_HEADER: reply.headers.get(AS_OF_HEADER)})

    def _printable(self, problem: str) -> str:
        """One short line, without the token even if the server echoed it."""
        hidden = problem.replace(self._token, "***") if self._token else problem
        return re.sub(r"[\s\x00-\x1f]+", " ", hidden)[:400]


def _sign(credentials: str, request: requests.PreparedRequest) -> requests.PreparedRequest:
    request.headers["Authorization"] = credentials
    return request


def _retry_after(header: str) -> float | None:
    try:
        return (
            float(header) if header.isdecimal() else parsedate_to_datetime(header).timestamp() - time.time()
        )
    except ValueError:
        return None


def _complaint(content: bytes) -> str:
    try:
        problem = orjson.loads(content)
        return "".join(f": {problem[key]}" for key in ("title", "detail") if problem.get(key))
    except (orjson.JSONDecodeError, AttributeError):
        return ""
