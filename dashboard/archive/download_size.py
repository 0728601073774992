"""Roughly how large a download would be, from a sample of what is held. Nothing is waited for."""

from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from dashboard.archive.download import Select, of_sample
from dashboard.archive.reader import Reader
from dashboard.formats import FORMATS, Format
from dashboard.market import calendar
from dashboard.market.calendar import DAY, HOUR, Span
from dashboard.market.datasets import Dataset


@dataclass(frozen=True)
class Size:
    unheld_days: int  # these are fetched first
    rows: int | None = None  # None where no day is held to judge by
    bytes: dict[str, int] | None = None  # by format


def rough_size(
    reader: Reader, dataset: Dataset, span: Span, near: date, select: Select | None, market_time: bool
) -> Size:
    """If no day of the range is held, the day `near` or one of the last few stands in for them."""
    store, today = reader.archive.store, calendar.today()
    holdings = {day: store.holding(dataset, day) for day in (*span.days, near, today, today - DAY)}
    unheld = [day for day in span.days if not holdings[day]]
    counts = {start: n for held in holdings.values() if held for start, n in held.counts.items()}
    inside = [start for start in counts if start in span]
    if not counts:
        return Size(len(unheld))
    starts = inside or list(counts)
    middle = starts[len(starts) // 2]
    sample_day = Span.of_days(calendar.day_of(middle))
    hour = calendar.mtu_at(middle, HOUR)
    sample = Span(hour.start, hour.end) if dataset.is_domain else sample_day
    hourly = sum(n for start, n in counts.items() if start in sample_day) / sample_day.hours
    if dataset.is_domain:  # its day may be only partly held
        hourly = counts[middle] * (HOUR / calendar.mtu_length(hour.day))
    total = sum(counts[start] for start in inside)
    total += round(hourly * sum(span.within(Span.of_days(day)).hours for day in unheld))

    def sampled(stretch: Span) -> tuple[pa.Table, float]:
        """Its rows, and how many times as many the download has."""
        rows = select(stretch) if select else reader.table(dataset, stretch)
        return rows, total / sum(n for start, n in counts.items() if start in stretch)

    def scaled(kind: Format, rows: pa.Table, scale: float) -> int:
        bare, whole = (of_sample(dataset, kind, some, market_time) for some in (rows[:0], rows))
        return round(bare + (whole - bare) * scale)

    rows, scale = usual = sampled(sample)
    # Parquet stores once what the hours of a day have in common, so one hour would tell little.
    samples = {"parquet": sampled(span.within(sample_day) if inside else sample_day)}
    sizes = {name: scaled(kind, *samples.get(name, usual)) for name, kind in FORMATS.items()}
    return Size(len(unheld), round(len(rows) * scale), sizes)
