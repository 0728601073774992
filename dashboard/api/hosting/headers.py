"""The headers of every response: whose data it is, how long it may be kept, what a browser may do with it."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request

from dashboard.market.headers import SOURCE_HEADER

_LIBRARIES, _ASSETS = "/_dash-component-suites/", "/assets/"
_YEAR = 365 * 24 * 3600
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".map": "application/json",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".woff2": "font/woff2",
}


def send_headers(server: Flask, demo: bool, script_hashes: Sequence[str]) -> None:
    """`script_hashes` are those of Dash's inline scripts; no other may run."""
    policy = (
        "default-src 'self'",
        " ".join(["script-src 'self'", *script_hashes]),
        # Plotly and AG Grid write their own style sheets, and carry their icons with them.
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "font-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'self'",
    )
    fixed = {
        SOURCE_HEADER: "demo" if demo else "jao",
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "SAMEORIGIN",
        "Referrer-Policy": "same-origin",
    }

    @server.after_request
    def _add(response: Response) -> Response:
        response.headers.update(fixed)
        response.headers["Cache-Control"] = _keeping(response)
        return response


def send_types(server: Flask) -> None:
    """Python takes a file's type from the system, and under `nosniff` a wrong one stops every script.

    Call it after `compress`, which goes by the type: Flask runs the last hook first.
    """

    @server.after_request
    def _set(response: Response) -> Response:
        if (
            is_static()
            and response.status_code < 400
            and (kind := _TYPES.get(PurePosixPath(request.path).suffix))
        ):
            response.mimetype = kind
        return response


def is_static() -> bool:
    """Whether the request is for a file that ships with the code."""
    return request.path.startswith((_LIBRARIES, _ASSETS))


def _keeping(response: Response) -> str:
    if not is_static() or response.status_code >= 400:
        return "no-store"
    # Dash puts a file's time into its address: into the name of a library, and after that of an asset.
    is_fingerprinted = "m" in request.args or check_fingerprint(request.path)[1]
    return f"private, max-age={_YEAR}, immutable" if is_fingerprinted else "private, no-cache"
