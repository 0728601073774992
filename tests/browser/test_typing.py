"""Dates, numbers, names and dropdowns, typed as in Oslo or Helsinki."""

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from dashboard.market.datasets import FINAL_DOMAIN
from tests.one_mtu import stock
from tests.serving import eventually
from tests.triangle import triangle_rows
from tests.typed_names import CASES

DAY = "2026-02-03"


@pytest.fixture(autouse=True)
def _today(clock):
    clock("2026-03-10T11:20Z")


def box(browser, name):
    return browser.find_element(f"[data-control={name}] input").get_attribute("value")


def slip(browser, name):
    return browser.text(f"[data-control={name}] .slip")


def keys(browser, *pressed):
    """To wherever the focus is at each key."""
    ActionChains(browser.driver, duration=0).send_keys(*pressed).perform()
    browser.settle()


def test_a_date_is_read_day_first_and_a_slip_is_named_at_its_box(offline_site, browser):
    browser.open(f"{offline_site}/congestion?date=3.2.2026")
    assert (browser.query, box(browser, "date")) == ({"date": DAY}, DAY)
    browser.type("date", "01.12.2025" + Keys.ENTER)
    assert (browser.query["date"], box(browser, "date")) == ("2025-12-01", "2025-12-01")
    address, page = browser.driver.current_url, browser.text()
    for typed, words in (("2026-02-30", "is not a day"), ("1.1.2020", "choose a day from 2024-10-30")):
        browser.type("date", typed + Keys.ENTER)
        assert words in slip(browser, "date")
        assert (browser.driver.current_url, browser.text(), box(browser, "date")) == (address, page, typed)
    browser.press(Keys.ESCAPE)
    assert (slip(browser, "date"), box(browser, "date")) == ("", "2025-12-01")

    # A period is moved past its own end, one box at a time.
    browser.type("from", "5/1/2026" + Keys.TAB)
    assert "leaves no time" in slip(browser, "from") and "from" not in browser.query
    browser.type("to", "20260109" + Keys.ENTER)
    assert (browser.query["from"], browser.query["to"]) == ("2026-01-05", "2026-01-09")
    assert (slip(browser, "from"), box(browser, "to")) == ("", "2026-01-09")

    browser.click("[data-control=to] .calendar")
    browser.driver.find_element("xpath", "//*[@class='calendar']//td[.='20']").click()
    eventually(lambda: browser.query["to"] == box(browser, "to") == "2026-01-20")


def test_a_what_if_takes_a_bare_name_and_nordic_numbers(offline, offline_site, browser):
    rows = triangle_rows()
    rows.loc[0, "cnecName"] = "420 Drømmeheim-Tovåsen"
    stock(offline.store, {FINAL_DOMAIN: rows})
    browser.open(f"{offline_site}/domain-explorer?date={DAY}&mtu=12:00")
    found = "return arguments[0].map(([typed, name]) => nordflow.names.matcher(typed)(name))"
    assert browser.run(found, CASES) == [is_found for *_, is_found in CASES]

    browser.type("cnec", "nowhere" + Keys.ENTER)
    assert "'nowhere'" in slip(browser, "cnec") and browser.state is None
    browser.type("cnec", "tovasen droemme")
    assert "420 Drømmeheim-Tovåsen" in browser.text(".suggestions")
    browser.press(Keys.ENTER)
    assert browser.query["cnec"] == "id-Line SE2-SE3"

    browser.type("ram_change", "−1 200,5" + Keys.ENTER)
    assert browser.query["ram_change"] == box(browser, "ram_change") == "-1200.5"
    page = browser.text(".headline")
    for typed, words in (("2oo", "'2oo' is not a number"), ("9 000 000", "is not a number from -100000")):
        browser.type("ram_change", typed + Keys.ENTER)
        assert words in slip(browser, "ram_change")
        assert (browser.query["ram_change"], browser.text(".headline")) == ("-1200.5", page)
    browser.click("#next-mtu")
    browser.click("#previous-mtu")
    assert (slip(browser, "ram_change"), box(browser, "ram_change")) == ("", "-1200.5")


def test_a_dropdown_with_a_value_takes_typing(offline_site, browser):
    browser.open(f"{offline_site}/flow-based-domain?date={DAY}&mtu=12:00&hub=SE3&border=SE2-SE3&tso=SVK")
    for name, typed, value in [
        ("hub", "NO3", "NO3"),
        ("hub", "no3", "NO3"),
        ("mtu", "18:00", "18:00"),
        ("mtu", "7.45", "07:45"),
        ("border", "se3 se2", "SE3-SE2"),
        ("tso", "fin", "SVK,FINGRID"),
    ]:
        browser.click(f"[data-control={name}] .dash-dropdown-trigger-icon")
        keys(browser, typed, Keys.ENTER)
        assert browser.query[name] == value
        assert not browser.find_elements(".dash-dropdown-content")
    # The focus is back on the closed dropdown, which a key opens.
    keys(browser, "stat", Keys.ENTER)
    assert browser.query["tso"] == "SVK,FINGRID,STATNETT"
