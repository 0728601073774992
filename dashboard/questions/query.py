"""A URL's parameters as values. Every bad one raises `BadInput` with its name."""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import cached_property

from dashboard.market import calendar
from dashboard.market.borders import BORDERS, Border
from dashboard.market.calendar import DAY, Mtu, Span
from dashboard.market.errors import BadInput, quoted
from dashboard.market.numbers import parse_number
from dashboard.market.zones import ZONES

_LISTED = 14


class Query:
    def __init__(self, parameters: Mapping[str, str], days_ahead: int = 0) -> None:
        """`days_ahead` of today is the day that is meant without `date`."""
        self.parameters = {name: value for name, value in parameters.items() if value != ""}
        self.days_ahead = days_ahead
        self.now = calendar.now()

    def __contains__(self, name: str) -> bool:
        return name in self.parameters

    def changed(self, **parameters: str) -> "Query":
        """This query with other values; an empty one removes the parameter."""
        return Query(self.parameters | parameters, self.days_ahead)

    @cached_property
    def day(self) -> date:
        return self.date("date", calendar.day_of(self.now) + self.days_ahead * DAY)

    @cached_property
    def mtu(self) -> Mtu:
        """Without `mtu`: the current one today, and the first on any other day."""
        if "mtu" in self:
            return calendar.parse_mtu(self.day, self.text("mtu"))
        return (
            calendar.mtu_at(self.now) if self.day == calendar.day_of(self.now) else calendar.mtus(self.day)[0]
        )

    @property
    def pinned(self) -> dict[str, str]:
        """The parameters with the time written out, so that they give the same rows later."""
        return self.parameters | {"date": str(self.day), "mtu": self.mtu.label}

    @property
    def follows_clock(self) -> bool:
        return "date" not in self and "mtu" not in self

    @property
    def hub(self) -> str | None:
        return self.choice("hub", ZONES, "") or None

    @property
    def border(self) -> Border | None:
        return BORDERS.get(self.choice("border", BORDERS, ""))

    def text(self, name: str, default: str = "") -> str:
        return self.parameters.get(name, default)

    def date(self, name: str, default: date) -> date:
        return calendar.parse_day(self.text(name), name) if name in self else default

    def period(self, default_days: int, max_days: int) -> Span:
        """`from` and `to`; by default the days that end with `date`."""
        end = self.text("to", str(self.day))
        last = calendar.parse_day(calendar.day_and_time(end)[0], "to")
        return calendar.parse_span(self.text("from", str(last - (default_days - 1) * DAY)), end, max_days)

    def choice(self, name: str, options: Iterable[str], default: str) -> str:
        """One of `options`, in any case."""
        return _one_of(name, self.text(name), options) if name in self else default

    def items(self, name: str) -> list[str]:
        """A list by commas."""
        return list(dict.fromkeys(filter(None, map(str.strip, self.text(name).split(",")))))

    def choices(self, name: str, options: Iterable[str]) -> list[str]:
        allowed = list(options)
        return list(dict.fromkeys(_one_of(name, item, allowed) for item in self.items(name)))

    def flag(self, name: str) -> bool | None:
        return {"true": True, "false": False}.get(self.choice(name, ("true", "false", "unset"), "unset"))

    def number(self, name: str, default: float, low: float, high: float) -> float:
        value = parse_number(self.text(name), name) if name in self else default
        if not low <= value <= high:
            raise BadInput(name, f"{quoted(self.text(name))} is not a number from {low:g} to {high:g}")
        return value


def _one_of(name: str, text: str, options: Iterable[str]) -> str:
    by_case = {option.lower(): option for option in options}
    if text.strip().lower() in by_case:
        return by_case[text.strip().lower()]
    listed = ", ".join(list(by_case.values())[:_LISTED]) + (", …" if len(by_case) > _LISTED else "")
    raise BadInput(name, f"{quoted(text)} is not one of {listed}")
