import gzip
import re
from datetime import date

import pytest
from werkzeug import Response

from dashboard.market import calendar
from dashboard.market.calendar import DAY, HOUR, QUARTER, Span
from dashboard.market.errors import FetchFailed, Throttled
from dashboard.sources.prices import entsoe_documents
from dashboard.sources.prices.days import PricedDays
from tests.price_stand_ins import EICS, TOKEN, acknowledgement, document, period, series
from tests.recordings import recording

TOMORROW, HOURLY = date(2026, 3, 10), date(2025, 3, 10)
START = calendar.at(TOMORROW)


def decoded(content, day=TOMORROW, eic=EICS["NO1"]):
    """By MTU, with None where there is no price; and the day's problems."""
    days = PricedDays(Span.of_days(day))
    entsoe_documents.add_prices(days, entsoe_documents.series_in(content), "NO1", eic)
    return [days.quotes(day).get((mtu.start, "NO1")) for mtu in calendar.mtus(day)], days.problems[day]


@pytest.mark.parametrize(
    ("sent", "first"),
    [
        pytest.param([series(period(START, 1, {3: -0.12, 1: 103}))], [103, 103, -0.12, -0.12], id="repeats"),
        pytest.param([series(period(START, 1, {1: 5, 3: 0}), curve="A01")], [5, None, 0], id="A01 does not"),
        pytest.param([series(period(START, 1, {1: 5, 2: None, 4: 6}))], [5, None, None, 6], id="no amount"),
        pytest.param([series(period(START, 1, {3: 5}))], [None, None, 5, 5], id="late start"),
        pytest.param(
            [series(period(START, 0.25, {1: 5}), period(START + HOUR, 1, {1: 6}, "PT60M"))],
            [5, None, None, None, 6, 6, 6, 6],
            id="a gap between periods of two resolutions",
        ),
        pytest.param([series(period(START - DAY, 24.25, {1: 4, 97: 5}))], [5], id="cut to the window"),
        pytest.param([series(period(START, 0.25, {1: 5}))] * 2, [5], id="sent twice"),
        pytest.param(
            [
                series(period(START, 0.25, {1: 9}), sequence=2),
                series(period(START, 0.25, {1: 5}), sequence=1),
            ],
            [5],
            id="two auctions",
        ),
        pytest.param([series(period(START, 1, {1: 9}), sequence=2)], [], id="only the morning auction"),
        pytest.param([series(period(START, 1, {1: 9}), contract="A07")], [], id="intraday"),
    ],
)
def test_curves(sent, first):
    assert decoded(document(*sent).encode()) == (first + [None] * (96 - len(first)), [])


def test_an_hour_sent_as_quarters_needs_one_price_throughout():
    start = calendar.at(HOURLY)
    prices, problems = decoded(document(series(period(start, 2.5, {1: 5, 5: 6}))).encode(), HOURLY)
    assert (prices[:3], problems) == ([5, 6, None], [])
    prices, problems = decoded(document(series(period(start, 2, {1: 5, 6: 6}))).encode(), HOURLY)
    assert (set(prices), problems) == ({None}, ["NO1 has two different prices at 2025-03-10 01:00"])


def test_all_zones_and_neighbours_and_more_than_a_page(entsoe, fetcher):
    entsoe.series = {zone: [series(period(START, 24, {1: n}), eic=EICS[zone])] for n, zone in enumerate(EICS)}
    entsoe.series["DK1"] = [series(period(START + n // 2 * QUARTER, 0.25, {1: 0})) for n in range(192)]
    answer = fetcher()(TOMORROW)
    assert (len(answer.rows), answer.problem) == (96 * 17, "")
    found = {(row["zone"], row["price"], row["source"]) for row in answer.rows.to_pylist()}
    assert found == {(zone, n, "ENTSO-E") for n, zone in enumerate(EICS)}
    asked = entsoe.requests[0].args
    assert (asked["periodStart"], asked["periodEnd"]) == ("202603092300", "202603102300")


def priced(*periods, **options):
    return Response(document(series(*periods, **options)))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Response(acknowledgement(f"Bad {TOKEN}"), 400), r"\(HTTP 400\) is a refusal: Bad \*\*\*"),
        (Response(acknowledgement("Try later")), "is a refusal: Try later"),
        (Response("<html>Maintenance</html>"), "not a price document"),
        (Response(document()[:-9]), "cut short"),
        (Response(b"PK\x03\x04"), "ZIP"),
        (Response('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "declares a DTD"),
        (Response(gzip.compress(b" " * 9_000_000), headers={"Content-Encoding": "gzip"}), "larger than 8 MB"),
        (Response("", 302, {"Location": "/elsewhere"}), "HTTP 302"),
        (Response("", 503), "HTTP 503"),
        (priced(period(START, 1, {1: 5}), currency="PLN"), "not in EUR/MWh"),
        (priced(period(START, 1, {1: 5}), eic=EICS["FI"]), "another zone"),
        (priced(period(START, 1, {5: 5})), "outside its period"),
        (priced(period(START, 1, {1: 5}, "PT5M")), "whole quarter-hours"),
        (priced(period(START, 1, {1: "1,5"})), "cannot be read"),
        (priced(period(START, 1, {1: "NaN"})), "no number"),
        (priced(period(START, 1, {1: 5}), period(START, 1, {1: 6})), "two different prices"),
    ],
)
def test_a_bad_answer_costs_that_zone_alone_and_is_named(entsoe, fetcher, reply, cause):
    entsoe.replies["DK1"], entsoe.series["EE"] = reply, [series(period(START, 24, {1: 5}))]
    answer = fetcher()(TOMORROW)
    assert set(answer.rows["zone"].to_pylist()) == {"EE"}
    assert re.match(f"ENTSO-E: DK1 .*{cause}", answer.problem)
    assert {request.path for request in entsoe.requests} == {"/api"}


def test_a_refused_token_a_ban_or_an_outage_ends_the_round(entsoe, fetcher, seconds):
    with pytest.raises(FetchFailed, match="refuses NORDFLOW_ENTSOE_TOKEN") as failure:
        fetcher(token="wrong-token")(TOMORROW)
    assert "wrong-token" not in str(failure.value) and len(entsoe.requests) == 1
    entsoe.faults.append(Response("", 429))
    for left in (600, 596):  # Energinet's turn comes first, and takes 4 s
        with pytest.raises(Throttled) as pause:
            fetcher()(TOMORROW)
        assert (round(pause.value.seconds), len(entsoe.requests)) == (left, 2)
    seconds.sleep(600)
    entsoe.faults.extend([Response("", 500)] * 17)
    with pytest.raises(FetchFailed, match="ENTSO-E answered HTTP 500"):
        fetcher()(TOMORROW)
    assert len(entsoe.requests) == 5


def test_the_recorded_day_equals_energinet_s_to_the_cent(energinet, fetcher):
    day = date(2025, 10, 26)
    energinet.faults.append(Response(recording("energinet/DayAheadPrices-2025-10-26.json").read_bytes()))
    theirs = [row["price"] for row in fetcher(token="")(day).rows.to_pylist() if row["zone"] == "DK1"]
    assert len(theirs) == 100
    assert decoded(recording("entsoe/a44-DK1-2025-10-26.xml").read_bytes(), day, EICS["DK1"]) == (theirs, [])


@pytest.mark.parametrize(
    ("name", "eic", "day"),
    [
        ("NO2-2026-08-08-twice", EICS["NO2"], date(2026, 8, 8)),
        ("DE_LU-2024-10-06-two-auctions", EICS["DE"], date(2024, 10, 6)),
        ("BE-2024-10-mixed-resolution", "10YBE----------2", date(2024, 10, 6)),
        ("BE-2024-10-mixed-resolution", "10YBE----------2", date(2024, 10, 8)),
    ],
)
def test_recorded_days_are_whole(name, eic, day):
    content = recording(f"entsoe/a44-{name}.xml").read_bytes()
    prices, problems = decoded(content, day, eic)
    assert None not in prices and not problems
    assert set(prices) <= set(map(float, re.findall(rb"<price.amount>([^<]+)", content)))


def test_the_recorded_lack_of_data_is_no_failure():
    assert entsoe_documents.series_in(recording("entsoe/a44-no-data.xml").read_bytes()) == []
