"""What must hold on every page, in the demo market."""

from importlib.resources import files

import pytest
from selenium.webdriver import ActionChains

from dashboard.discovery import defined_in
from dashboard.market.datasets import DOMAIN_BACKUP
from dashboard.ui.page import Page
from tests.days import ORDINARY
from tests.period_days import DAY, cut, hold
from tests.serving import eventually

PAGES = sorted(defined_in("dashboard.pages", Page), key=lambda page: page.path)
AXE = next((files("selenium_axe_python")).rglob("axe.min.js")).read_text()
AUDIT = """
    const [runOnly, done] = arguments;
    const told = ({ id, nodes: [first] }) => [id, first.html.slice(0, 200), first.failureSummary];
    axe.run({ runOnly, resultTypes: ["violations"] })
        .then(({ violations }) => done(violations.map(told)))
        .catch((error) => done(String(error)));
"""
# Dark differs from light in its colours alone.
RULES = {"light": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "dark": ["color-contrast"]}
SCROLLING = """
    const scrolls = (selector, side) => [...document.querySelectorAll(selector)]
        .some((box) => box[`scroll${side}`] > box[`client${side}`] + 1);
    return {
        window: scrolls("html", "Height"),
        sideways: scrolls("html, #content", "Width"),
        aroundGrid: scrolls("#content", "Height") && scrolls(".ag-body-viewport", "Height"),
    };
"""
SWIPED = "return [...document.querySelectorAll('.card')].some((c) => c.scrollWidth > c.clientWidth + 1)"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.path)
def test_it_has_content_says_demo_fits_the_window_and_passes_axe(demo_site, browser, clock, page):
    clock("2026-03-10T11:20Z")
    browser.size(1280, 720)
    browser.open(f"{demo_site}{page.path}")
    assert browser.state not in ("failed", "bad-input", "unpublished", "incomplete")
    assert "DEMO" in browser.text("main")
    assert browser.driver.title.startswith("DEMO")
    assert [where for where, scrolls in browser.run(SCROLLING).items() if scrolls] == []
    browser.run(AXE)
    for scheme, rules in RULES.items():
        browser.prefer(scheme)
        browser.settle()
        assert browser.driver.execute_async_script(AUDIT, rules) == [], scheme
    browser.size(820, 1180)
    eventually(lambda: not browser.run(SCROLLING)["sideways"] and not browser.run(SWIPED), 10)


def test_on_a_tablet_the_filters_stay_in_sight_and_the_pages_are_a_menu(demo_site, browser):
    browser.size(820, 1180)
    browser.open(f"{demo_site}/domain-backup?date={ORDINARY}")
    assert browser.find_element("#next-day").is_displayed() and not browser.find_element("nav").is_displayed()
    browser.click("#menu")
    browser.run(AXE)
    assert browser.driver.execute_async_script(AUDIT, RULES["light"]) == []
    browser.click("nav a[data-page='/max-exchanges']")
    assert browser.text("h1").startswith("Max Exchanges") and not browser.find_element("nav").is_displayed()


def test_the_states_without_figures_pass_axe(clock, offline, offline_site, browser):
    clock("2026-03-10T11:20Z")
    hold(offline, DAY, lambda n: [], DOMAIN_BACKUP)
    hold(offline, DAY, lambda n: [cut()] if n < 4 else [])
    browser.open(f"{offline_site}/domain-backup")
    browser.run(AXE)
    for state, address in {
        "empty": "/domain-backup",
        "incomplete": "/shadow-prices",
        "failed": "/max-exchanges",
        "unpublished": "/spreads?date=2026-03-12",
        "bad-input": "/spreads?hub=XX",
    }.items():
        browser.driver.execute_async_script(
            "nordflow.address.visit(arguments[0]).then(arguments[1])", address
        )
        assert browser.state == state
        for scheme, rules in RULES.items():
            browser.prefer(scheme)
            browser.settle()
            assert browser.driver.execute_async_script(AUDIT, rules) == [], (state, scheme)


def test_a_page_is_asked_for_while_its_link_is_pressed(demo_site, browser):
    asked = "return performance.getEntries().filter((e) => e.name.includes('draw/max-exchanges')).length"
    browser.open(f"{demo_site}/max-exchanges?date={ORDINARY}")
    browser.open(f"{demo_site}/domain-backup?date={ORDINARY}")
    link = browser.find_element("nav a[data-page='/max-exchanges']")
    ActionChains(browser.driver, duration=0).click_and_hold(link).perform()
    eventually(lambda: browser.run(asked) == 1)
    assert browser.text("h1") == DOMAIN_BACKUP.title
    ActionChains(browser.driver, duration=0).release().perform()
    eventually(lambda: browser.text("h1").startswith("Max Exchanges"))


def test_zones_are_switched_on_and_off_on_the_market_graphs(demo_site, browser):
    def titles():
        return [heading.text for heading in browser.find_elements(".card h2")]

    browser.open(f"{demo_site}/market-graphs?date={ORDINARY}&zones=NO4,SE3")
    browser.click("a[title='Show Finland']")
    browser.click("a[title='Hide Sweden 3']")
    assert titles() == ["FI", "NO4"]
    names = browser.run(
        "return document.querySelector('#FI-chart .js-plotly-plot').data.map((trace) => trace.name)"
    )
    neighbours = [f"{way} {zone}" for zone in ("NO4", "SE1", "SE3", "EE") for way in ("To", "From")]
    assert names == ["Max net position", "Min net position", *neighbours]
