import pytest
import requests
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from tests.days import ORDINARY
from tests.serving import eventually

WHEN = f"date={ORDINARY}&mtu=17:15"


def texts(browser, selector):
    return browser.run(
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
    )


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def test_the_result_follows_the_chosen_zone_and_the_slider_and_plays_to_the_end(demo_site, browser):
    browser.open(f"{demo_site}/market-result?{WHEN}")
    browser.click(".segments a[href*='hub=NO4']")
    prices = {row["zone"]: row["relativePrice"] for row in browser.rows("zones")}
    assert (prices["NO4"], prices["DK1"]) == (0, None)
    assert browser.run("return document.documentElement.scrollHeight <= innerHeight")
    slider = browser.find_element(".player input")
    slider.send_keys(Keys.END)
    eventually(lambda: "At 23:45" in browser.text(".headline"))
    slider.send_keys(Keys.LEFT, Keys.LEFT)
    eventually(lambda: "At 23:15" in browser.text(".headline"))
    browser.click("#play")
    eventually(lambda: "At 23:45" in browser.text(".headline") and "Play" in browser.text("#play"))
    assert browser.query == {"date": str(ORDINARY), "mtu": "23:45", "hub": "NO4"}


def test_a_cell_of_the_matrix_leads_to_a_waterfall_that_adds_up_to_it(demo_site, browser):
    browser.open(f"{demo_site}/spreads?{WHEN}")
    browser.click(".matrix a[href*='from=NO4&to=DK2']")
    twin = requests.get(f"{demo_site}/api/analysis/spread.json", browser.query, timeout=60).json()
    *steps, total = map(number, texts(browser, ".waterfall .amount"))
    assert abs(total) > 1
    assert total == number(browser.text(".matrix [aria-current=true]")) == round(twin["spread"], 2)
    assert sum(steps) == pytest.approx(total, abs=0.05)
    assert browser.text(".headline") == twin["headline"]
    assert "/cnec?" in browser.find_element(".headline a").get_attribute("href")
    plot = browser.find_element("#spread-day-chart .nsewdrag")
    pointer = ActionChains(browser.driver, duration=0)
    pointer.move_to_element_with_offset(plot, round(plot.rect["width"] / 96 * 0.8), 0).pause(
        0.1
    ).click().perform()
    eventually(lambda: "At 12:00" in browser.text(".headline"), 20)
    browser.choose("to", "DK1")
    assert "losses and ramping" in browser.text()
    assert "EUR" not in browser.text()
