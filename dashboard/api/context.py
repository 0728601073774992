"""What a route needs from the server and the request."""

import math
from http import HTTPStatus

from flask import Response, after_this_request, current_app, g, request

from dashboard.archive.archive import Archive
from dashboard.archive.reader import Reader
from dashboard.archive.waiting import WaitingRoom
from dashboard.market.errors import printable
from dashboard.market.headers import AS_OF_HEADER, WARNING_HEADER
from dashboard.questions.query import Query
from dashboard.settings import Settings

_LONGEST_HEADER = 2000


def current_archive() -> Archive:
    return current_app.config["ARCHIVE"]


def current_settings() -> Settings:
    return current_app.config["SETTINGS"]


def waiting_reader() -> Reader:
    return _reader(partial=False)


def analysis_reader() -> Reader:
    return _reader(partial=bool(current_query().flag("partial")))


def _reader(partial: bool) -> Reader:
    reader = g.reader = Reader(current_archive(), wait=True, partial=partial, room=_waiting_room())

    @after_this_request
    def say_age(response: Response) -> Response:
        if reader.as_of and response.status_code == HTTPStatus.OK:
            response.headers.setdefault(AS_OF_HEADER, reader.as_of.isoformat())
        return response

    return reader


def _waiting_room() -> WaitingRoom:
    settings = current_settings()
    # The demo cannot hang, and a long range of it takes minutes to solve.
    seconds = math.inf if settings.demo else settings.fetch_wait
    room = WaitingRoom(seats=settings.fetch_waiters, seconds=seconds)
    return current_app.extensions.setdefault("waiting room", room)


def current_query() -> Query:
    return Query(request.args.to_dict())


def with_warnings(response: Response, warnings: list[str]) -> Response:
    if warnings:
        response.headers[WARNING_HEADER] = header_text(" ".join(warnings))
    return response


def header_text(text: str) -> str:
    """Printable ASCII on one line, short enough for any proxy."""
    line = printable(text.replace("–", "-").encode("ascii", "backslashreplace").decode())
    return line if len(line) <= _LONGEST_HEADER else line[:_LONGEST_HEADER] + " ..."
