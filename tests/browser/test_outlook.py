from selenium.webdriver.common.keys import Keys

from dashboard.market import calendar
from dashboard.market.calendar import DAY, HOUR
from tests.outlook_days import HOURLY, hold_domain, hold_result, line

MARKUP = "<b>A long line’s name</b> %{x} after the loss of another line with a long name"
_STICKING_OUT = """
    const box = (element) => element.getBoundingClientRect();
    const parts = [...document.querySelectorAll(".outlook-table td, .outlook-sentences, .chart")];
    return parts.filter(
        (part) => box(part).right > box(part.closest(".card")).right || part.scrollWidth > part.clientWidth
    ).length;
"""


def test_a_trader_reads_tomorrow_overrides_k_and_later_sees_what_cleared(
    offline, offline_site, browser, clock
):
    clock(calendar.at(HOURLY - DAY) + 10 * HOUR)
    hold_result(offline, HOURLY - DAY)
    hold_domain(offline, HOURLY, line(350, MARKUP))
    browser.open(f"{offline_site}/outlook")
    facts, estimate = (f".outlook-half.{half}" for half in ("facts", "estimate"))
    said = browser.text(".outlook-sentences")
    assert f"for {HOURLY}" in said and f"{MARKUP} (SE2 → SE3), by up to 150 MW all day" in said
    assert "Too few days to judge" in browser.text(".outlook-verdict")
    assert "144,000" in browser.text(facts) and "stimate" not in browser.text(facts)
    assert "SE2\t−20.00\t−26.39\t−6.39" in browser.text(estimate).replace("\n", "")
    assert f"date={HOURLY}" in browser.find_element("#twins a").get_attribute("href")

    browser.type("k", "12,5")
    browser.press(Keys.ENTER)
    assert "k 12.5 (yours)" in browser.text(estimate) and "−45.5" in browser.text(estimate)

    clock(calendar.at(HOURLY) + HOUR)
    hold_result(offline, HOURLY, line(350, MARKUP), export=700.0, price=60.0)
    browser.size(390, 800)
    browser.open(f"{offline_site}/outlook?date={HOURLY}&hub=DK1")
    assert "SE2\t−20.00\t−26.39\t−6.39\t−30.00" in browser.text(estimate).replace("\n", "")
    assert "This day: estimate" in browser.text(estimate) and "Prices are against SE3" in browser.text()
    assert browser.run(_STICKING_OUT) == 0
