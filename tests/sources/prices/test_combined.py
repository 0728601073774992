from datetime import date

import pytest
from werkzeug import Response

from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.errors import FetchFailed
from tests.price_stand_ins import period, series

TOMORROW = date(2026, 3, 10)


def publish(energinet, entsoe, *days):
    energinet.prices = {(mtu.start, "DK1"): 10.0 for day in days for mtu in calendar.mtus(day)}
    for zone, price in {"DK1": 11, "FI": 20}.items():
        entsoe.series[zone] = [series(period(calendar.at(day), 24, {1: price})) for day in days]


def held(rows):
    return {(row["zone"], row["price"], row["source"]) for row in rows.to_pylist()}


BOTH = {("DK1", 10, "Energinet"), ("FI", 20, "ENTSO-E")}


def test_energinet_s_price_is_kept_and_a_difference_is_logged(energinet, entsoe, fetcher, caplog):
    publish(energinet, entsoe, TOMORROW)
    answer = fetcher()(TOMORROW)
    assert (held(answer.rows), len(answer.rows), answer.problem) == (BOTH, 192, "")
    assert "the sources differ for DK1" in caplog.text


def test_one_failing_costs_only_its_own_prices(energinet, entsoe, fetcher):
    publish(energinet, entsoe, TOMORROW)
    energinet.faults.append(Response("", 500))
    answer = fetcher()(TOMORROW)
    assert held(answer.rows) == {("DK1", 11, "ENTSO-E"), ("FI", 20, "ENTSO-E")}
    assert answer.problem == "Energinet answered HTTP 500"
    answer = fetcher(token="wrong")(TOMORROW)
    assert held(answer.rows) == {("DK1", 10, "Energinet")} and "ENTSO-E refuses" in answer.problem


def test_one_failing_and_the_other_empty_is_a_failure(energinet, fetcher):
    assert not len(fetcher()(TOMORROW).rows)
    energinet.faults.append(Response("", 500))
    with pytest.raises(FetchFailed, match="Energinet answered HTTP 500"):
        fetcher()(TOMORROW)


def test_history_is_handed_over_once_both_have_sent_it(energinet, entsoe, fetcher, seconds):
    january, february = date(2025, 1, 14), date(2025, 2, 14)
    publish(energinet, entsoe, january, january + DAY, february, february + DAY)
    fetch = fetcher()
    entsoe.replies["FI"] = Response("", 500)
    answer = fetch(january)
    assert "FI could not be had" in answer.problem and not answer.other_days
    del entsoe.replies["FI"]
    for day in (january, february):
        answer = fetch(day)
        assert held(answer.rows) == BOTH
        assert {other: held(rows) for other, rows in answer.other_days.items()} == {day + DAY: BOTH}
    assert len(energinet.requests) == 1

    seconds.sleep(400)
    energinet.prices[calendar.at(january), "DK1"] = 12.0
    assert ("DK1", 12, "Energinet") in held(fetch(january).rows)
