from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.market import calendar
from dashboard.market.errors import BadInput
from tests.days import AUTUMN, LAST_HOURLY, MTU_COUNTS
from tests.wire import starts

DAYS = st.one_of(st.sampled_from(list(MTU_COUNTS)), st.dates(date(2024, 1, 1), date(2030, 1, 1)))


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(("day", "count"), MTU_COUNTS.items())
def test_a_day_has_its_real_length(day, count):
    assert [f"{mtu.start:%Y-%m-%dT%H:%M:%SZ}" for mtu in calendar.mtus(day)] == starts(day)
    assert len(calendar.mtus(day)) == count


@settings(max_examples=15)
@given(DAYS)
def test_labels_and_steps_lead_back_to_each_mtu(day):
    mtus = calendar.mtus(day)
    assert all(calendar.parse_mtu(day, mtu.label) == mtu for mtu in mtus)
    assert all(a.step(1) == b and b.step(-1) == a for a, b in pairwise(mtus))
    assert all(calendar.parse_instant(f"{day}T{mtu.label}", "from") == mtu.start for mtu in mtus)


@given(DAYS)
def test_a_day_is_read_day_first_or_year_first(day):
    forms = ("%d.%m.%Y", "%d/%m/%Y", "%d-%m-%Y", "%Y%m%d", " %Y-%m-%d ", f"{day.day}.{day.month}.%Y")
    assert {calendar.parse_day(day.strftime(form)) for form in forms} == {day}


@pytest.mark.parametrize("text", ["2026-02-30", "12/13/2026", "1.12.26", "1.12", "1.12/2026", "2026121", ""])
def test_what_is_no_day_or_could_be_two_is_refused(text):
    with pytest.raises(BadInput, match="is not a day"):
        calendar.parse_day(text)


@pytest.mark.parametrize(
    ("day", "text", "label"),
    [
        (LAST_HOURLY, "07:45", "07:00"),
        (AUTUMN, "7.50", "07:45"),
        (AUTUMN, "18", "18:00"),
        (AUTUMN, "02:20", "02:15A"),
        (AUTUMN, "02:20b", "02:15B"),
        (LAST_HOURLY, "02:15B", "02:00"),
        (date(2026, 3, 29), "02:30", "01:45"),
        (AUTUMN, "24:00", None),
        (AUTUMN, "noon", None),
    ],
)
def test_a_time_of_day_has_an_mtu_near_it(day, text, label):
    near = calendar.mtu_near(day, text)
    assert (near and near.label) == label


def test_the_doubled_hour_is_a_then_b():
    assert calendar.parse_mtu(AUTUMN, "02:15A").start == utc("2025-10-26T00:15")
    assert calendar.parse_mtu(AUTUMN, "02:15b").start == utc("2025-10-26T01:15")
    with pytest.raises(BadInput, match="02:15A or 02:15B"):
        calendar.parse_mtu(AUTUMN, "02:15")


def test_stepping_over_midnight_changes_resolution():
    following = calendar.mtus(LAST_HOURLY)[-1].step(1)
    assert (following.start, following.interval) == (utc("2025-09-30T22:00"), "00:00–00:15")
    assert following.step(-1).interval == "23:00–24:00"


@pytest.mark.parametrize(
    ("day", "label"), [(LAST_HOURLY, "12:15"), (date(2026, 3, 29), "02:00"), (AUTUMN, "24:00")]
)
def test_an_mtu_that_the_day_lacks_is_named(day, label):
    with pytest.raises(BadInput, match=f"mtu: '{label}'"):
        calendar.parse_mtu(day, label)


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("2026-03-10", "2026-03-10", ("2026-03-09T23:00", "2026-03-10T23:00")),
        ("2026-03-10T06:00", "2026-03-10T07:00Z", ("2026-03-10T05:00", "2026-03-10T07:00")),
        ("1.3.2026", "20260310", ("2026-02-28T23:00", "2026-03-10T23:00")),
        ("1.3.2026 6.30", "01/03/2026T07:00Z", ("2026-03-01T05:30", "2026-03-01T07:00")),
        ("1. 3. 2026 06:30", "10. 11. 2026", ("2026-03-01T05:30", "2026-11-10T23:00")),
        ("26.10.2025 02:15B", "20251026T0300", ("2025-10-26T01:15", "2025-10-26T02:00")),
        ("2026-07-01T06:00 03:00", "2026-07-01", ("2026-07-01T03:00", "2026-07-01T22:00")),
    ],
)
def test_a_range_takes_days_whole_and_times_in_market_time(start, end, expected):
    assert calendar.parse_span(start, end) == calendar.Span(*map(utc, expected))


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        (None, "2026-03-10", "from: is missing"),
        ("2026-02-30", "2026-03-10", "from: '2026-02-30'"),
        ("10032026", "2026-03-10", "from: '10032026'"),
        ("2026-03-10", "9999-12-31", "to: '9999-12-31'"),
        ("2026-03-10", "2026-03-09", "to: .* leaves no time"),
        ("2026-03-29T02:30", "2026-03-30", "does not exist"),
        ("2025-10-26T02:30", "2025-10-27", "comes twice"),
        ("2026-01-01", "2026-03-10", "69 days; the limit is 31"),
    ],
)
def test_a_bad_range_names_its_parameter(start, end, message):
    with pytest.raises(BadInput, match=message):
        calendar.parse_span(start, end, max_days=31)


def test_gaps_are_described_as_runs():
    mtus = calendar.mtus(date(2026, 3, 10))
    assert calendar.describe([*mtus[:8], mtus[95]]) == "00:00–02:00, 23:45–24:00"
    assert calendar.inferred_length(date(2026, 3, 10), [mtu.start for mtu in mtus[::4]]) == timedelta(hours=1)
