"""What is typed into a box, as an address has it. The browser asks, so that one set of rules reads both."""

from collections.abc import Callable

from flask import Blueprint, request

from dashboard.market import calendar
from dashboard.market.errors import BadInput
from dashboard.market.numbers import parse_number

routes = Blueprint("typed", __name__)


def _day_or_time(text: str) -> str:
    day, clock = calendar.day_and_time(text)
    return calendar.stamp_label(calendar.parse_instant(text, "time")) if clock else _day(day)


def _day(text: str) -> str:
    return str(calendar.parse_day(text))


def _number(text: str) -> str:
    return f"{parse_number(text, 'number'):.15g}"


_READERS: dict[str, Callable[[str], str]] = {"day": _day, "time": _day_or_time, "number": _number}


@routes.get("/_nordflow/read/<any(day, time, number):kind>")
def read(kind: str) -> dict[str, str]:
    try:
        return {"value": _READERS[kind](request.args.get("text", ""))}
    except BadInput as error:
        return {"problem": error.problem}
