"""Serving under a path, whether the reverse proxy takes it off requests or leaves it on."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask
from werkzeug.exceptions import HTTPException

_ANY_PAGE = "/<path:path>"


def serve_under(server: Flask, prefix: str) -> None:
    application = server.wsgi_app

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/") and not _is_route(server, path):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    server.wsgi_app = mounted  # type: ignore[method-assign]


def _is_route(server: Flask, path: str) -> bool:
    """Under a prefix such as /nordic, a path may begin with it although the proxy took it off."""
    try:
        return server.url_map.bind("").match(path)[0] != _ANY_PAGE
    except HTTPException:
        return False
