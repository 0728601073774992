from datetime import date

import pytest
import requests
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from dashboard.market.datasets import SHADOW_PRICES
from tests.days import ORDINARY
from tests.price_days import ENERGINETS, hold_prices, hold_recorded_prices
from tests.serving import eventually
from tests.small_days import hold_market

WHEN = f"date={ORDINARY}&mtu=17:15"
LABELS = """return [...document.querySelectorAll('[class*="tracemap-"] text')].map((text) => {
    const { x, y, width } = text.getBoundingClientRect();
    return { text: text.textContent, x: x + width / 2, y, isName: !!text.closest('[class*="-name-"]') };
})"""
CLIPPED = """return [...document.querySelectorAll(".card, .card > header *, .headline, .field, .waterfall *")]
    .filter((part) => part.getBoundingClientRect().right > innerWidth + 1).map((part) => part.className)"""


def texts(browser, selector):
    return browser.run(
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector
    )


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def test_the_result_follows_the_chosen_zone_and_the_slider_and_plays_to_the_end(demo_site, browser):
    requests.get(f"{demo_site}/api/analysis/prices.json?{WHEN}", timeout=60)
    browser.open(f"{demo_site}/market-result?{WHEN}")
    browser.click(".segments a[href*='hub=NO4']")
    prices = {row["zone"]: row["relativePrice"] for row in browser.rows("zones")}
    assert prices["NO4"] == 0
    assert "EUR/MWh vs NO4" in browser.text("#result-chart")
    assert browser.run("return document.documentElement.scrollHeight <= innerHeight")
    slider = browser.find_element(".player input")
    slider.send_keys(Keys.END)
    eventually(lambda: "At 23:45" in browser.text(".headline"))
    slider.send_keys(Keys.LEFT, Keys.LEFT)
    eventually(lambda: "At 23:15" in browser.text(".headline"))
    browser.click("#play")
    eventually(lambda: "At 23:45" in browser.text(".headline") and "Play" in browser.text("#play"))
    assert browser.query == {"date": str(ORDINARY), "mtu": "23:45", "hub": "NO4", "prices": "relative"}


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
    assert "Skagerrak (its limit, losses and ramping)" in browser.text(".waterfall")
    browser.choose("border", "SE3 → SE4")
    assert "From SE3's price to SE4's" in browser.text()


def test_the_twelve_real_prices_are_on_the_map_from_energinets_five(offline, offline_site, browser):
    real = hold_recorded_prices(offline)
    browser.open(f"{offline_site}/market-result?date=2026-03-10&mtu=12:00")
    labels = browser.run(LABELS)
    for zone, price in real.items():
        # A zone's card has its price right under its name.
        name = next(label for label in labels if label["text"] == zone and label["isName"])
        below = [label for label in labels if abs(label["x"] - name["x"]) < 3 and label["y"] > name["y"] + 3]
        shown = min(below, key=lambda label: label["y"])["text"]
        assert number(shown.rstrip("*")) == pytest.approx(price, abs=0.011)
        assert shown.endswith("*") == (zone not in ENERGINETS)
    assert "Energinet (www.energidataservice.dk), CC BY 4.0" in browser.text(".map-key")


def test_negative_prices_stand_out_and_nothing_is_clipped_on_a_phone(offline, offline_site, browser):
    day = date(2026, 2, 3)
    hold_market(offline, day, [SHADOW_PRICES])
    hold_prices(offline, day, lambda mtu: {"DK1": 31.0, "SE3": 25.0, "SE4": 33.0})
    browser.open(f"{offline_site}/prices?date={day}")
    assert set(map(number, texts(browser, "#prices .below-zero"))) == {-5}
    browser.size(390, 844)
    for page in ("prices?", f"prices?from={day}&", "spreads?", f"spreads?start={day}&"):
        browser.open(f"{offline_site}/{page}date={day}")
        assert browser.run(CLIPPED) == []
