"""What a route needs from the server and the request."""

from flask import Response, current_app, request

from dashboard.archive.archive import Archive
from dashboard.archive.reader import Reader
from dashboard.market.headers import WARNING_HEADER
from dashboard.questions.query import Query
from dashboard.settings import Settings

_LONGEST_HEADER = 2000


def current_archive() -> Archive:
    return current_app.config["ARCHIVE"]


def current_settings() -> Settings:
    return current_app.config["SETTINGS"]


def waiting_reader() -> Reader:
    return Reader(current_archive(), wait=True)


def analysis_reader() -> Reader:
    return Reader(current_archive(), wait=True, partial=bool(current_query().flag("partial")))


def current_query() -> Query:
    return Query(request.args.to_dict())


def with_warnings(response: Response, warnings: list[str]) -> Response:
    if warnings:
        response.headers[WARNING_HEADER] = header_text(" ".join(warnings))
    return response


def header_text(text: str) -> str:
    """Printable ASCII on one line, short enough for any proxy."""
    plain = text.replace("–", "-").encode("ascii", "backslashreplace").decode()
    line = "".join(letter if letter.isprintable() else " " for letter in plain)
    return line if len(line) <= _LONGEST_HEADER else line[:_LONGEST_HEADER] + " ..."
