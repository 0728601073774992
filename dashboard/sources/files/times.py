"""Dates and times in the spellings of JAO, pandas, spreadsheets and people."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.xlsx import DAY_MILLISECONDS, UNIX_EPOCH_SERIAL
from dashboard.market import calendar
from dashboard.market.errors import BadInput
from dashboard.market.tables import INSTANT
from dashboard.sources.files.sheet import MISSING, BadValue, Hints, read_each

DATE_ORDERS = ("dmy", "mdy", "ymd")

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MONTHS = ("jan", "feb", "mar", "apr", "ma[yji]", "jun", "jul", "aug", "sep", "o[ck]t", "nov", "de[cs]")
_OFFSETS = {"z": "+00:00", "utc": "+00:00", "gmt": "+00:00", "cet": "+01:00", "cest": "+02:00"}
_SPELLING = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(?P<a>\d{1,4}|[a-z]+)(?P<mark>[-/. ]) ?(?P<b>\d\d?|[a-z]+)[-/.,]? ?(?<!\d)(?P<c>\d{1,4})"
    r"|(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?P<packed>t?\d{4}(?:\d\d)?)?)"
    r"(?:(?:t|,? (?:kl\.? |klo )?)(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|cest|cet)? ?(?P<offset>[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)


class Times:
    """`03/04/2026` is read as the rest of the file, or the user, has it; never by a guess."""

    def __init__(self, all_texts: Callable[[], Iterable[pa.Array]], hints: Hints, serial_shift: int) -> None:
        self._all_texts, self._hints, self._serial_shift = all_texts, hints, serial_shift

    def read(self, texts: pa.Array, *, in_utc: bool, in_market_time: bool = False) -> pa.Array:
        """The flags tell what the column's name or kind says of a time without an offset."""
        named = "market" if in_market_time else None
        return read_each(lambda text: self._instant(text, "utc" if in_utc else named), texts, INSTANT)

    def _instant(self, text: str, named_zone: str | None) -> datetime | None:
        written = _tidied(text)
        if written in MISSING:
            return None
        if re.fullmatch(r"1\d{9}(\d{3}){0,3}", written, re.ASCII):  # Unix time, in s, ms, µs or ns
            moment = _EPOCH + timedelta(microseconds=int(written.ljust(19, "0")) // 1000)
            if named_zone == "market":
                # pandas counts a clock time without a zone as if it were UTC, so this may be either.
                moment, named_zone = moment.replace(tzinfo=None), None
        else:
            moment = self._moment(text, written)
        if written.endswith("cet") and moment.astimezone(calendar.MARKET_TIME).dst():
            raise BadValue(text, "says CET in summer time; write CEST, +02:00 or +01:00")
        if moment.tzinfo:
            return moment
        zone = named_zone or self._hints.time_zone
        if zone == "utc":
            return moment.replace(tzinfo=UTC)
        if zone is None:
            raise BadValue(text, "has no offset; add --time-zone market or --time-zone utc")
        try:
            return calendar.parse_instant(moment.isoformat(), "time")
        except BadInput:
            raise BadValue(text, "falls in the hour when the clocks change; it needs an offset") from None

    def _moment(self, text: str, written: str) -> datetime:
        if re.fullmatch(r"\d{5}([.,]\d+)?", written, re.ASCII):
            return _from_serial(written, self._serial_shift)
        match = _SPELLING.fullmatch(written)
        days = _readings(match) if match else {}
        if len(set(days.values())) > 1 or (len(days) == 1 and "ymd" not in days and _is_open(match)):
            days = {order: day for order, day in days.items() if order in self._orders}
            if len(set(days.values())) != 1:
                raise BadValue(text, self._doubt(days))
        with suppress(ValueError, StopIteration):
            if match:
                return datetime.fromisoformat(f"{next(iter(days.values()))}T{_clock(match)}")
        raise BadValue(text, "is not a date and time; write it like 2026-03-10T11:00:00Z")

    def _doubt(self, days: dict[str, date]) -> str:
        if not days:
            whose = "--date-order" if self._hints.date_order else "other dates in the file"
            return f"has its day and month in another order than {whose}"
        options = " or ".join(f"--date-order {order} for {day}" for order, day in days.items())
        return f"is ambiguous: it may have the day or the month first; add {options}"

    @cached_property
    def _orders(self) -> set[str]:
        """The orders in which every date of the file can be read."""
        if self._hints.date_order:
            return {self._hints.date_order}
        orders = set(DATE_ORDERS)
        for texts in self._all_texts():
            for text in pc.unique(texts).drop_null().to_pylist():
                match = _SPELLING.fullmatch(_tidied(text))
                if match and _is_open(match):
                    orders = orders & _readings(match).keys() or orders
            if len(orders) == 1:
                break
        return orders


def _tidied(text: str) -> str:
    return " ".join(text.lower().split())


def _from_serial(written: str, shift: int) -> datetime:
    """A spreadsheet's count of days, rounded to what its digits can tell."""
    days = float(written.replace(",", ".")) + shift - UNIX_EPOCH_SERIAL
    milliseconds = round(days * DAY_MILLISECONDS, 0 if len(written) >= len("46091.458333333") else -3)
    return (_EPOCH + timedelta(milliseconds=milliseconds)).replace(tzinfo=None)


def _is_open(match: re.Match[str] | None) -> bool:
    """Whether the spelling itself leaves the order open. With dots and a full year, the day is first."""
    if not (match and match["a"] and (match["a"] + match["b"]).isdecimal()):
        return False
    return len(match["a"]) < 4 and not (match["mark"] == "." and len(match["c"]) == 4)


def _readings(match: re.Match[str]) -> dict[str, date]:
    fields = match.group("year", "month", "day") if match["year"] else match.group("a", "b", "c")
    orders: Iterable[str] = DATE_ORDERS
    if len(fields[0]) == 4 and fields[0].isdecimal():
        orders = ["ymd"]
    elif not _is_open(match):
        orders = ["dmy" if fields[0].isdecimal() else "mdy"]
    days = {order: _day(**dict(zip(order, fields, strict=True))) for order in orders}
    return {order: day for order, day in days.items() if day}


def _day(y: str, m: str, d: str) -> date | None:
    month = next((n for n, name in enumerate(_MONTHS, 1) if re.match(name, m)), m)
    with suppress(ValueError):
        if len(y) == 4 and y[0] in "12":
            return date(int(y), int(month), int(d))
        # Two digits are a year only where the market has one.
        if len(y) == 2 and calendar.FIRST_DAY.year <= 2000 + int(y) <= calendar.today().year + 1:
            return date(2000 + int(y), int(month), int(d))
    return None


def _clock(match: re.Match[str]) -> str:
    zone = match["offset"] or _OFFSETS.get(match["zone"], "")
    if zone.startswith("-") and match["minute"] and not match["second"]:
        raise ValueError("11:00-11:15 is more likely an interval than an offset")
    if match["packed"]:
        return match["packed"].lstrip("t") + zone
    hour = int(match["hour"] or 0)
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    return f"{hour:02}:{match['minute'] or '00'}:{match['second'] or '00'}{zone}"
