"""What must hold on every page, in the demo market."""

from importlib.resources import files

import pytest

from dashboard.discovery import defined_in
from dashboard.ui.page import Page
from tests.days import ORDINARY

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
