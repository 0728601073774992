"""One GET to a service outside: bounded in time and size, with each failure named. It never retries."""

import re
import ssl
import time
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any
from urllib.parse import unquote, urlsplit

import requests
import truststore
import urllib3
from requests.adapters import HTTPAdapter

from dashboard import __version__
from dashboard.market.errors import FetchFailed, Passing, TimedOut, Unreachable, Untrusted

_CONNECT_TIMEOUT = 10.0
_LARGEST = 1 << 30


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    content: bytes

    @property
    def retry_after(self) -> float | None:
        """In seconds."""
        header = self.headers.get("Retry-After", "")
        try:
            if header.isdecimal():
                return float(header)
            return parsedate_to_datetime(header).timestamp() - time.time()
        except ValueError:
            return None


class _SystemTrust(HTTPAdapter):
    """Also trust the operating system's certificates, where a firm's TLS inspection puts its own."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        super().init_poolmanager(*args, **options, ssl_context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        return super().proxy_manager_for(proxy, **options, ssl_context=context)


class Connection:
    def __init__(
        self,
        url: str,
        timeout: float,
        *,
        bearer: str = "",
        secret_headers: Mapping[str, str] | None = None,
    ) -> None:
        parts = urlsplit(url)
        # Credentials leave the address here, so that no message can hold them.
        self.url = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
        self.timeout = timeout
        self._secret_headers = dict(secret_headers or {})
        self._secrets = [text for text in (bearer, *self._secret_headers.values()) if text]
        self._session = requests.Session()
        self._session.mount("https://", _SystemTrust())
        self._session.headers["User-Agent"] = f"nordflow/{__version__}"
        if parts.password:
            login = b64encode(unquote(f"{parts.username}:{parts.password}").encode()).decode()
            self._session.auth = partial(_sign, f"Basic {login}")
            self._secrets.append(login)
        elif bearer:
            self._session.auth = partial(_sign, f"Bearer {bearer}")

    def get(
        self,
        path: str = "",
        query: Mapping[str, str | int] | None = None,
        *,
        timeout: float | None = None,
        largest: int = _LARGEST,
    ) -> Reply:
        """Any status is a reply. `largest` is in unpacked bytes; `timeout` can only shorten the wait."""
        seconds = min(timeout or self.timeout, self.timeout)
        deadline = time.monotonic() + seconds
        try:
            with self._session.get(
                f"{self.url}/{path}" if path else self.url,
                params=query,
                headers=self._secret_headers,
                timeout=(min(_CONNECT_TIMEOUT, seconds), seconds),
                stream=True,
                # requests would hand such headers to whatever host it is sent on to.
                allow_redirects=not self._secret_headers,
            ) as reply:
                return Reply(reply.status_code, reply.headers, self._download(reply, deadline, largest))
        except (OSError, urllib3.exceptions.HTTPError) as error:
            raise self._named(error) from None

    def printable(self, problem: str) -> str:
        """One short line, without a secret even if the server echoed it."""
        for secret in self._secrets:
            problem = problem.replace(secret, "***")
        return re.sub(r"[\s\x00-\x1f]+", " ", problem)[:400]

    def _download(self, reply: requests.Response, deadline: float, largest: int) -> bytes:
        chunks, size = [], 0
        while chunk := reply.raw.read1(1 << 20, decode_content=True):
            chunks.append(chunk)
            size += len(chunk)
            if size > largest:
                raise FetchFailed(f"the answer from {self.url} is larger than {largest / 1e6:,.0f} MB")
            # A socket's time-out alone would let a body drip for ever.
            if time.monotonic() > deadline:
                raise requests.Timeout
        return b"".join(chunks)

    def _named(self, error: Exception) -> FetchFailed:
        if isinstance(error, requests.exceptions.SSLError):
            if _is_certificate_fault(error):
                return Untrusted(f"no trusted TLS connection to {self.url}; see REQUESTS_CA_BUNDLE")
            return Unreachable(f"{self.url} dropped the TLS handshake")
        if isinstance(error, requests.ConnectTimeout):
            return Unreachable(f"{self.url} did not answer in time")
        if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
            return TimedOut(f"{self.url} did not answer in time")
        if isinstance(error, urllib3.exceptions.HTTPError):
            return Passing(f"the answer from {self.url} was cut short")
        through = " through the proxy" if isinstance(error, requests.exceptions.ProxyError) else ""
        # Other than requests' own, it is a local fault such as a CA bundle that is not there.
        cause = "" if isinstance(error, requests.RequestException) else f": {error}"
        return Unreachable(self.printable(f"{self.url} cannot be reached{through}{cause}"))


def _is_certificate_fault(error: BaseException) -> bool:
    """requests and urllib3 wrap the cause several times over."""
    within: Sequence[object] = (*error.args, getattr(error, "reason", None))
    return isinstance(error, ssl.SSLCertVerificationError) or any(
        isinstance(inner, BaseException) and _is_certificate_fault(inner) for inner in within
    )


def _sign(credentials: str, request: requests.PreparedRequest) -> requests.PreparedRequest:
    request.headers["Authorization"] = credentials
    return request
