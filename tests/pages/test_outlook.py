import pytest

from dashboard.market.calendar import DAY
from tests.outlook_days import HOURLY, hold_domain, hold_result, line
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

    def drawn():
        text = client.get(f"/_nordflow/draw/outlook?date={HOURLY}").text
        return "" if "state loading" in text else text

    page = eventually(drawn)
    assert said in page.lower() and "Overloaded by 2025-06-13’s trade" in page
    for name in ("outlook", "outlook-prices"):
        assert client.get(f"/api/analysis/{name}.json?date={HOURLY}").status_code == 200
