from selenium.webdriver import ActionChains

from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN
from tests.days import ORDINARY
from tests.serving import eventually
from tests.small_days import cnec, hold

MARKUP = "<b>Line</b> %{x}"


def domain(fmax, *others):
    border = cnec("Border_CNEC_SE2-SE3", maxFlow=fmax)
    return lambda mtu: (
        [cnec(MARKUP, fmax, mrId="line"), border, *map(cnec, others)] if mtu.label != "01:00" else []
    )


def test_a_trader_changes_the_baseline_the_list_and_the_mtu(offline, offline_site, browser):
    hold(offline, FINAL_DOMAIN, ORDINARY - DAY, domain(1000.0, "Gone"))
    hold(offline, PRELIMINARY_DOMAIN, ORDINARY, domain(750.0))
    hold(offline, FINAL_DOMAIN, ORDINARY, domain(800.0, "Fresh"))
    browser.open(f"{offline_site}/changes?date={ORDINARY}&mtu=01:00")
    assert "01:00–01:15 is not compared" in browser.text()
    assert browser.find_element("#flows-chart .textpoint").get_attribute("textContent") == "×"

    cells = browser.find_element("#flows-chart .nsewdrag")
    ActionChains(browser.driver).move_to_element_with_offset(cells, 3, 0).pause(0.2).click().perform()
    eventually(lambda: browser.query["mtu"] == "12:00")
    browser.settle()
    assert f"−200 MW of RAM on {MARKUP}, mostly from Fmax" in browser.text(".headline")
    assert "cnec=line" in browser.find_element(".headline a").get_attribute("href")
    assert MARKUP in browser.find_element("#terms-chart").get_attribute("textContent")

    browser.click("a[href*='list=vanished']")
    assert browser.cells("changes-vanished", "cnecName") == ["Gone"]
    browser.click("a[href*='against=preliminary']")
    assert "+50 MW" in browser.text(".headline") and browser.rows("changes-vanished") == []
    browser.click("#toolbar a[href*='view=borders']")
    assert "+50 MW, on SE2 → SE3" in browser.text(".headline")
    assert "max-flow-changes.csv" in browser.find_element("#twins a").get_attribute("href")
