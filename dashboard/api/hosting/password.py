"""Who may come in."""

import hashlib
import hmac
import ipaddress
import logging
from base64 import b64decode
from functools import cache

from flask import Flask, Response, request

from dashboard.api.problems import problem

log = logging.getLogger("nordflow")

_OPEN_PATH = "/healthz"


def require_password(server: Flask, password: str) -> None:
    """Call it before any route or page adds a `before_request`."""
    # Browsers and curl send UTF-8, but `requests` sends Latin-1 where that will do.
    encodings = ("utf-8", "latin-1") if max(password) <= "\xff" else ("utf-8",)
    digests = [_digest(password.encode(encoding, "surrogateescape")) for encoding in encodings]

    @server.before_request
    def _guard() -> Response | None:
        offered = _digest(_offered(request.headers.get("Authorization", "")))
        if sum(hmac.compare_digest(offered, digest) for digest in digests) or request.path == _OPEN_PATH:
            return None
        response = problem(401, "Unauthorized", "This Nordflow needs its password, with any user name.")
        response.headers["WWW-Authenticate"] = 'Basic realm="Nordflow", charset="UTF-8"'
        return response


def warn_if_exposed(server: Flask, host: str) -> None:
    """For a server without a password."""

    @cache
    def warn() -> None:
        log.warning(
            "Listening beyond loopback without a password: whoever reaches this port can read JAO's data "
            "and start fetches. Set NORDFLOW_PASSWORD."
        )

    if not _is_loopback(host):
        warn()

    # gunicorn may be bound to an address that the settings know nothing of.
    @server.before_request
    def _watch() -> None:
        if request.remote_addr and not _is_loopback(request.remote_addr):
            warn()


def _offered(authorization: str) -> bytes:
    """Also as a bearer token, which is all that some of JAO's clients can send."""
    scheme, _, credentials = authorization.partition(" ")
    try:
        if scheme.lower() == "basic":
            return b64decode(credentials).partition(b":")[2]
        return credentials.encode("latin-1") if scheme.lower() == "bearer" else b""
    except ValueError:
        return b""


def _digest(password: bytes) -> bytes:
    """Of one length, so that the comparison does not give away the password's."""
    return hashlib.sha256(password).digest()


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]").removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host == "localhost"
