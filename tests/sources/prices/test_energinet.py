import json
from datetime import date

import pytest
from werkzeug import Response

from dashboard.market import calendar
from dashboard.market.calendar import DAY, Span
from dashboard.market.errors import FetchFailed, Throttled
from tests.recordings import recording

TOMORROW = date(2026, 3, 10)


@pytest.fixture
def fetch(fetcher):
    return fetcher(token="")


def publish(energinet, first, last=None, zones=("DK1",)):
    for day in Span.of_days(first, last).days:
        energinet.prices |= {
            (m.start, z): n - 0.700001 for n, m in enumerate(calendar.mtus(day)) for z in zones
        }


def test_a_day_comes_whole_and_in_cents(energinet, entsoe, fetch):
    assert not len(fetch(TOMORROW).rows)
    publish(energinet, TOMORROW - DAY, TOMORROW + DAY, zones=("SE3", "SYSTEM", "DE"))
    energinet.prices[calendar.at(TOMORROW), "DK2"] = None
    answer = fetch(TOMORROW)
    assert answer.rows.to_pylist() == [
        {"dateTimeUtc": mtu.start, "zone": zone, "price": (10 * n - 7) / 10, "source": "Energinet"}
        for n, mtu in enumerate(calendar.mtus(TOMORROW))
        for zone in ("DE", "SE3")
    ]
    assert not (answer.other_days or answer.problem or entsoe.requests)


def test_history_comes_in_bulk_from_the_dataset_of_its_time(energinet, fetch):
    publish(energinet, date(2024, 10, 30), date(2025, 11, 1))
    hourly, quarterly = fetch(date(2025, 3, 30)), fetch(date(2025, 10, 26))
    assert (len(hourly.rows), len(quarterly.rows), len(energinet.requests)) == (23, 100, 2)
    others = {**hourly.other_days, **quarterly.other_days}
    days = set(Span.of_days(date(2024, 10, 30), date(2025, 10, 31)).days) - {
        date(2025, 3, 30),
        date(2025, 10, 26),
    }
    assert {day: len(rows) for day, rows in others.items()} == {day: len(calendar.mtus(day)) for day in days}


def test_days_that_may_still_change_are_no_part_of_history(energinet, fetch):
    publish(energinet, date(2026, 3, 6), TOMORROW)
    assert list(fetch(date(2026, 3, 6)).other_days) == [date(2026, 3, 7)]


def test_history_that_fails_is_asked_for_by_the_month_after_the_pause(energinet, fetcher, seconds):
    publish(energinet, date(2025, 1, 31), date(2025, 3, 1))
    energinet.faults.append(Response("Too much", 500))
    with pytest.raises(FetchFailed, match="Energinet answered HTTP 500"):
        fetcher(token="")(date(2025, 2, 3))
    with pytest.raises(Throttled) as pause:
        fetcher(token="")(date(2025, 2, 3))
    assert len(energinet.requests) == 1
    seconds.sleep(pause.value.seconds)
    assert len(fetcher(token="")(date(2025, 2, 3)).other_days) == 27


def test_all_processes_keep_to_its_pace_and_to_a_pause_that_it_asks_for(energinet, fetcher, seconds):
    for _ in range(8):
        fetcher(token="")(TOMORROW)
    energinet.faults.append(Response("{}", 429, {"Retry-After": "90"}))
    for _ in range(2):
        with pytest.raises(Throttled) as pause:
            fetcher(token="")(TOMORROW)
        assert (pause.value.seconds, len(energinet.requests)) == (90, 9)
    seconds.sleep(90)
    assert not fetcher(token="")(TOMORROW).problem


def records(*changes, **envelope):
    row = {"TimeUTC": "2026-03-10T11:00:00", "PriceArea": "DK1", "DayAheadPriceEUR": 1}
    return Response(json.dumps({"records": [row | change for change in changes]} | envelope))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Response("Invalid\ndate", 400), "HTTP 400: Invalid date"),
        (Response("<html>Sign in</html>"), "not JSON"),
        (Response("[]"), "no list of rows"),
        (Response('{"records": [{"PriceArea": "DK1"}]}'), "no field 'DayAheadPriceEUR'"),
        (records({}, total=576), "only 1 of 576 rows"),
        (records({"DayAheadPriceEUR": "1,5"}), "wrong type"),
        (records({"TimeUTC": "2026-03-10T11:05:00"}), "where no MTU starts"),
        (records({}, {"DayAheadPriceEUR": 2}), "DK1 has two different prices at 2026-03-10 12:00"),
    ],
)
def test_a_bad_answer_never_passes_for_not_published(energinet, fetch, reply, cause):
    energinet.faults.append(reply)
    with pytest.raises(FetchFailed, match=cause):
        fetch(TOMORROW)


@pytest.mark.parametrize(
    ("name", "day", "count", "first"),
    [
        ("DayAheadPrices-2025-10-26", date(2025, 10, 26), 200, [7.17, 7.18]),
        ("Elspotprices-2024-10-27", date(2024, 10, 27), 50, [92.22, 92.22]),
        ("DayAheadPrices-empty", TOMORROW, 0, []),
    ],
)
def test_recorded_answers(energinet, fetch, name, day, count, first):
    energinet.faults.append(Response(recording(f"energinet/{name}.json").read_bytes()))
    rows = fetch(day).rows
    assert (len(rows), rows["price"].to_pylist()[:2]) == (count, first)
