import threading

import pytest

from dashboard.archive.periods import period
from dashboard.market.calendar import DAY
from tests.outlook_days import HOURLY, hold_domain, hold_result, line
from tests.period_days import drawn
from tests.serving import eventually


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([line(900)], "no constraint binds"),
        ([line(-100), line(-100, "Back", share=-0.5, mrId="back")], "has no estimate: the domain is empty"),
    ],
)
def test_days_without_congestion_or_without_an_estimate_are_drawn(offline, offline_server, rows, said):
    for day in (HOURLY - 7 * DAY, HOURLY):
        hold_result(offline, day, line(900), price=None)
    hold_domain(offline, HOURLY, *rows)
    client = offline_server.test_client()

    def finished():
        text = client.get(f"/_nordflow/draw/outlook?date={HOURLY}").text
        return "" if "state loading" in text else text

    page = eventually(finished)
    assert said in page.lower() and "Overloaded by 2025-06-13’s trade" in page
    for name in ("outlook", "outlook-prices"):
        assert client.get(f"/api/analysis/{name}.json?date={HOURLY}").status_code == 200


def test_it_tells_how_many_of_the_earlier_days_are_summarised(offline, offline_server, monkeypatch):
    for day in (HOURLY - 2 * DAY, HOURLY - DAY):
        hold_result(offline, day)
    hold_domain(offline, HOURLY, line())
    go, summarise = threading.Event(), period.summarise

    def slowly(store, dataset, day):
        if day == HOURLY - DAY:
            go.wait(60)
        return summarise(store, dataset, day)

    monkeypatch.setattr(period, "summarise", slowly)
    try:
        eventually(lambda: "1 of 2 earlier days summarised" in drawn(offline_server, "/outlook", date=HOURLY))
    finally:
        go.set()
    eventually(lambda: "Overloaded by" in drawn(offline_server, "/outlook", date=HOURLY))
