import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from tests.one_mtu import stock
from tests.serving import eventually
from tests.triangle import bordered_rows, stock_triangle, triangle_rows

_PIXELS = """
    const plot = document.querySelector('.chart .js-plotly-plot'), {xaxis, yaxis} = plot._fullLayout;
    const {left, top} = plot.getBoundingClientRect(), [x, y] = arguments;
    return [left + xaxis._offset + xaxis.d2p(x), top + yaxis._offset + yaxis.d2p(y)];
"""


@pytest.fixture
def page(offline, offline_site):
    stock_triangle(offline.store)
    return f"{offline_site}/domain-explorer?date=2026-02-03&mtu=12:00&view=slice"


def point_at(browser, x, y):
    """Move the mouse to a place in the first chart, given in MW."""
    actions = ActionChains(browser.driver, duration=0)
    actions.w3c_actions.pointer_action.move_to_location(*map(round, browser.run(_PIXELS, x, y)))
    actions.perform()
    return eventually(lambda: browser.run("return document.querySelector('.hovertext')?.textContent"))


def max_exchange(browser):
    [row] = [r for r in browser.rows("extremes") if (r["figure"], r["subject"]) == ("MaxBex", "SE2-SE3")]
    return round(row["before"]), round(row["after"])


def test_an_edge_is_named_on_hover_and_a_click_starts_a_what_if(page, browser):
    browser.open(page)
    assert "Market point" in browser.text(".legend") and "Scenario" not in browser.text()
    assert [row["cnecName"] for row in browser.rows("edges") if row["marked"]] == ["Line SE2-SE3"]
    assert "Line SE2-SE3" in point_at(browser, 25, 50)

    ActionChains(browser.driver).click().perform()
    eventually(lambda: browser.find_elements("[data-control=ram_change] input"))
    browser.type("ram_change", "-40" + Keys.ENTER)
    assert {"cnec": "id-Line SE2-SE3", "ram_change": "-40"}.items() <= browser.query.items()
    assert "Scenario: RAM of Line SE2-SE3 −40 MW" in browser.text()
    assert max_exchange(browser) == (150, 90)

    browser.click("[data-control=drop] a")
    assert max_exchange(browser) == (150, 300)
    browser.click("#content .banner.warn span > a")
    assert "drop" not in browser.query and "Scenario" not in browser.text()


def test_a_trader_goes_from_a_border_to_its_projection_and_a_what_if(offline, offline_site, browser):
    rows = bordered_rows()
    rows.loc[0, "cnecName"] = "<b>Tovåsen</b> %{x}"
    stock(offline.store, {FINAL_DOMAIN: rows, SHADOW_PRICES: rows})
    browser.size(1280, 720)
    browser.open(f"{offline_site}/border?date=2026-02-03&mtu=12:00&border=SE3-SE2")
    assert "at most 70 MW" in browser.text()
    browser.click("#border-segments a")
    assert "at most 130 MW" in browser.text() and "Closed by <b>Tovåsen</b>" in browser.text(".room-ways")
    browser.type("threshold", "70,5" + Keys.ENTER)
    assert "no constraint reaches the threshold" in browser.text(".room-ways")

    browser.click(".border-cards a[href*=domain-explorer]")
    assert "<b>Tovåsen</b> %{x}: 1.00 × 100 MW" in point_at(browser, 130, -85)
    browser.type("cnec", "tovasen" + Keys.ENTER)
    browser.type("ram_change", "−10,0" + Keys.ENTER)
    assert browser.text(".headline").startswith("Estimate: 10 MW of trade is lost on SE2 → SE3")
    assert [row["border"] for row in browser.rows("estimate")] == ["SE2-SE3", "SE4-SE3"]

    browser.type("ram_change", "ten" + Keys.ENTER)
    assert "is not a number" in browser.text("[data-control=ram_change]")
    assert browser.text(".headline").startswith("Estimate: 10 MW") and browser.state is None


def test_an_empty_slice_says_so_and_names_stay_text(page, offline, browser):
    rows = triangle_rows()
    rows.loc[0, "cnecName"] = "<b>bold</b> %{x}"
    stock(offline.store, {FINAL_DOMAIN: rows})
    browser.open(page + "&through=zero")
    assert "<b>bold</b> %{x}" in point_at(browser, 175, 50)

    rows.loc[rows["cnecName"] == "AC_Maximum_SE4_SP", "ram"] = -10
    stock(offline.store, {FINAL_DOMAIN: rows})
    browser.open(page + "&through=zero")
    assert "The slice is empty" in browser.text()
    assert [row["cnecName"] for row in browser.rows("edges")] == ["AC_Maximum_SE4_SP"]
