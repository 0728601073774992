"""Business days and market time units (MTUs). Instants are UTC; labels are market time (CET/CEST)."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from dashboard.market.errors import BadInput, quoted

MARKET_TIME = ZoneInfo("Europe/Stockholm")
FIRST_DAY = date(2024, 10, 30)
FIRST_QUARTER_HOUR_DAY = date(2025, 10, 1)
DAY = timedelta(days=1)
HOUR = timedelta(hours=1)
QUARTER = timedelta(minutes=15)

# The year has four digits, since 26.12.01 is one day in Oslo and another in Stockholm.
_DAY_FORMS = (
    r"(?P<year>2\d{3})([-./])(?P<month>\d\d?)\2(?P<day>\d\d?)",
    r"(?P<year>2\d{3})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)([-./]) ?(?P<month>\d\d?)\2 ?(?P<year>2\d{3})",
)


def now() -> datetime:
    """The one clock. Call it as `calendar.now()`, so that tests can set the time."""
    return datetime.now(UTC)


def today() -> date:
    return day_of(now())


def in_utc(moment: datetime) -> datetime:
    """For a source whose times are UTC, also where they do not say so."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def day_of(instant: datetime) -> date:
    return instant.astimezone(MARKET_TIME).date()


def at(day: date, clock: time = time(0)) -> datetime:
    """The instant at which market clocks show `clock` on `day`."""
    return datetime.combine(day, clock, MARKET_TIME).astimezone(UTC)


def clock_label(instant: datetime) -> str:
    """`12:15`; in the autumn's doubled hour `02:15A`, then `02:15B`."""
    local = datetime.fromtimestamp(instant.timestamp(), MARKET_TIME)
    doubled = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{local:%H:%M}" + ("AB"[local.fold] if doubled else "")


def zone_name(day: date) -> str:
    """`CET`, `CEST`, or on a day when the clocks change `CET/CEST` in the order that they apply."""
    names = (f"{datetime.combine(day, clock, MARKET_TIME):%Z}" for clock in (time.min, time.max))
    return "/".join(dict.fromkeys(names))


def stamp_label(instant: datetime) -> str:
    return f"{day_of(instant)} {clock_label(instant)}"


@dataclass(frozen=True, order=True)
class Span:
    """A stretch of time; the end is excluded."""

    start: datetime
    end: datetime

    @staticmethod
    def of_days(first: date, last: date | None = None) -> "Span":
        return Span(at(first), at((last or first) + DAY))

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR

    @property
    def days(self) -> list[date]:
        """The business days that it touches."""
        first, last = day_of(self.start), day_of(self.end - timedelta.resolution)
        return [first + n * DAY for n in range((last - first).days + 1)]

    @property
    def name(self) -> str:
        """As a file's name has it: `2026-03-10_2026-03-11`, or `2026-03-10T0600_2026-03-10T0700`."""
        first, last = self.days[0], self.days[-1]
        if (self.start, self.end) == (at(first), at(last + DAY)):
            return str(first) if first == last else f"{first}_{last}"
        return "_".join(stamp_label(t).replace(" ", "T").replace(":", "") for t in (self.start, self.end))

    def within(self, other: "Span") -> "Span":
        """Its part in a span that it overlaps."""
        return Span(max(self.start, other.start), min(self.end, other.end))

    def __contains__(self, instant: datetime) -> bool:
        return self.start <= instant < self.end


@dataclass(frozen=True, order=True)
class Mtu(Span):
    @cached_property
    def day(self) -> date:
        return day_of(self.start)

    @cached_property
    def label(self) -> str:
        return clock_label(self.start)

    @cached_property
    def interval(self) -> str:
        end = "24:00" if day_of(self.end) != self.day else clock_label(self.end)
        return f"{self.label}–{end}"

    def step(self, direction: int) -> "Mtu":
        """The next MTU (+1) or the one before (-1), across midnight too."""
        return mtu_at(self.end if direction > 0 else self.start - timedelta.resolution)


def mtu_length(day: date) -> timedelta:
    return QUARTER if day >= FIRST_QUARTER_HOUR_DAY else HOUR


@lru_cache(maxsize=2048)
def mtus(day: date, length: timedelta | None = None) -> tuple[Mtu, ...]:
    """The day's 23, 24, 25, 92, 96 or 100 MTUs."""
    span, step = Span.of_days(day), length or mtu_length(day)
    count = (span.end - span.start) // step
    return tuple(Mtu(span.start + n * step, span.start + (n + 1) * step) for n in range(count))


def mtu_at(instant: datetime, length: timedelta | None = None) -> Mtu:
    day = day_of(instant)
    return mtus(day, length)[(instant - at(day)) // (length or mtu_length(day))]


def inferred_length(day: date, starts: Collection[datetime]) -> timedelta:
    """The resolution that a table's own times show, for tables where JAO does not state one."""
    if any(start.minute for start in starts):
        return QUARTER
    return HOUR if len(starts) > 1 else mtu_length(day)


def describe(some: Collection[Mtu], most: int = 4) -> str:
    """MTUs of one day as runs: `00:00–02:00, 13:15–13:30`."""
    runs: list[Mtu] = []
    for mtu in sorted(some):
        if runs and runs[-1].end == mtu.start:
            runs[-1] = Mtu(runs[-1].start, mtu.end)
        else:
            runs.append(mtu)
    more = f" and {len(runs) - most} more" if len(runs) > most else ""
    return ", ".join(run.interval for run in runs[:most]) + more


def parse_day(text: str, parameter: str = "date") -> date:
    """Year first or day first, and never month first: `2026-12-01`, `20261201`, `1.12.2026`, `01/12/2026`."""
    for form in _DAY_FORMS:
        if parts := re.fullmatch(form, text.strip(), re.ASCII):
            with suppress(ValueError):
                return date(int(parts["year"]), int(parts["month"]), int(parts["day"]))
    raise BadInput(parameter, f"{quoted(text)} is not a day; write it like 2026-03-10 or 10.3.2026")


def day_and_time(text: str) -> tuple[str, str]:
    """The two parts of `2026-03-10T06:00` or `10.3.2026 06:00`. A day alone has an empty time."""
    parts = re.fullmatch(r"(.{7,}?\d)(?:[Tt]| +)(\d.*)", text.strip())
    return (parts[1], parts[2]) if parts else (text, "")


def parse_mtu(day: date, text: str, parameter: str = "mtu") -> Mtu:
    """The MTU of `day` that starts at the market time `text`."""
    labels = {mtu.label: mtu for mtu in mtus(day)}
    label = text.strip().upper()
    if label in labels:
        return labels[label]
    if f"{label}A" in labels:
        raise BadInput(parameter, f"{quoted(text)} comes twice on {day}; write {label}A or {label}B")
    size = "quarter-hours" if mtu_length(day) == QUARTER else "hours"
    raise BadInput(parameter, f"{quoted(text)} is not the start of one of the {len(labels)} {size} of {day}")


def mtu_near(day: date, text: str) -> Mtu | None:
    """The MTU of `day` that holds a time of day, or the last before it if the clocks skip that time."""
    parts = re.fullmatch(r"([01]?\d|2[0-3])(?:[:.]?([0-5]\d))?([AB]?)", text.strip().upper(), re.ASCII)
    if not parts:
        return None
    hour, minute, half = parts.groups("00")
    other_half = "A" if half == "B" else "B"
    begun = [mtu for mtu in mtus(day) if mtu.label[:5] <= f"{hour:0>2}:{minute}"]
    return [mtu for mtu in begun if not mtu.label.endswith(other_half)][-1]


def parse_instant(text: str, parameter: str) -> datetime:
    """A date and time: market time, unless it has an offset."""
    day, clock = day_and_time(text)
    # A "+" that was not escaped in a URL arrives as a space.
    clock = re.sub(r"^([\d:.]+) (\d\d:?\d\d)$", r"\1+\2", clock)
    # Finns and Danes write 6.30.
    clock = re.sub(r"^(\d\d?)[:.](?=\d\d)", lambda hour: f"{hour[1]:0>2}:", clock)
    half = clock[-1] if clock.endswith(("A", "B")) else ""
    try:
        moment = datetime.fromisoformat(f"{parse_day(day)}T{clock.removesuffix(half) or '00:00'}")
    except ValueError:
        problem = f"{quoted(text)} is not a day or a time; write it like 2026-03-10 or 2026-03-10T06:00"
        raise BadInput(parameter, problem) from None
    if moment.tzinfo:
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=MARKET_TIME, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise BadInput(parameter, f"{quoted(text)} does not exist: the clocks go forward in that hour")
    if first < second and not half:
        raise BadInput(parameter, f"{quoted(text)} comes twice: add A or B, or an offset such as +02:00")
    return second if half == "B" else first


def parse_span(start: str | None, end: str | None, max_days: int | None = None) -> Span:
    """`from` and `to` as days (both included) or as times (the end excluded)."""
    span = Span(_bound(start, "from", timedelta(0)), _bound(end, "to", DAY))
    if span.end <= span.start:
        raise BadInput("to", f"{quoted(end)} leaves no time after from, {quoted(start)}")
    if max_days and len(span.days) > max_days:
        raise BadInput("to", f"the range covers {len(span.days)} days; the limit is {max_days}")
    return span


def _bound(text: str | None, parameter: str, day_shift: timedelta) -> datetime:
    if not text:
        raise BadInput(parameter, "is missing; give a day such as 2026-03-10")
    if not day_and_time(text)[1]:
        return at(parse_day(text, parameter) + day_shift)
    return parse_instant(text, parameter)
