"""Python's values as the texts of a URL, so that a script's are checked exactly as a route's are."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time

from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.errors import BadInput
from dashboard.questions.query import Query

When = str | date | datetime


def span_of(start: When, end: When | None) -> Span:
    """Without an end: the day, or the MTU that the time falls in."""
    first = _text(start)
    try:
        if end is None and calendar.day_and_time(first)[1]:
            return calendar.mtu_at(calendar.parse_instant(first, "from"))
        return calendar.parse_span(first, first if end is None else _text(end))
    except BadInput as error:
        raise BadInput("start" if error.parameter == "from" else "end", error.problem) from None


def query_of(parameters: Mapping[str, object]) -> Query:
    """A closing underscore is dropped, as in `from_`, and so is a parameter that is None."""
    given = {name.removesuffix("_"): value for name, value in parameters.items() if value is not None}
    if isinstance(moment := given.get("mtu"), datetime):
        instant = calendar.parse_instant(moment.isoformat(), "mtu")
        given |= {"date": calendar.day_of(instant), "mtu": calendar.clock_label(instant)}
    return Query({name: _text(_day_if_midnight(value)) for name, value in given.items()})


def _day_if_midnight(value: object) -> object:
    """An analysis takes whole days, which pandas writes as their first moment."""
    if not isinstance(value, datetime):
        return value
    local = value.astimezone(calendar.MARKET_TIME) if value.tzinfo else value
    return local.date() if local.time() == time(0) else value


def _text(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_text, value))
    return str(value)
