"""The frame around the pages: its first moment, its sizes, and what it remembers."""

from functools import partial
from threading import Event

import pytest
from flask import request

from dashboard.app import build_server
from dashboard.settings import Settings
from tests.days import ORDINARY
from tests.serving import eventually, serving

CUT = """
    const isCut = (box) => box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth;
    return [...document.querySelectorAll(arguments[0])].filter(isCut).map((box) => box.textContent);
"""
SIDEWAYS = "const frame = document.getElementById('frame'); return frame.scrollWidth - frame.clientWidth"
COLOUR = "return getComputedStyle(document.getElementById('placeholder')).backgroundColor"


@pytest.fixture
def answering():
    """Drawings wait while this is cleared."""
    event = Event()
    event.set()
    yield event
    event.set()


@pytest.fixture
def desk(offline, tmp_path, answering):
    settings = Settings(store=tmp_path, offline=True, prefix="/desk", entsoe_token="token")
    server = build_server(settings, offline)

    @server.before_request
    def _wait():
        if "/draw/" in request.path:
            answering.wait(60)

    with serving(server) as url:
        yield f"{url}/desk"


def test_the_wall_starts_dark_and_quiet_even_where_the_system_is_light(desk, answering, browser):
    answering.clear()
    browser.driver.get(f"{desk}/wall")
    assert browser.run(COLOUR) == "rgb(13, 18, 25)"
    assert browser.text("body").strip() == ""
    answering.set()
    browser.settle()
    assert not browser.find_elements("#placeholder")


def test_the_sidebar_fits_a_laptop_and_folds_away_on_a_phone(desk, browser):
    browser.size(1280, 720)
    browser.open(f"{desk}/shadow-prices?date=2026-07-01&mtu=12:15&hub=SE3")
    assert browser.text(".credit") == "Data: JAO, Energinet, ENTSO-E. Internal use only."
    assert browser.run(CUT, "#sidebar, #pages, #pages a") == []

    browser.size(390, 800)
    controls = browser.find_elements("[data-control=date], [data-control=name]")
    assert [control.is_displayed() for control in controls] == [False, False]
    assert browser.text("#filter-summary") == "2026-07-01 · 12:15 CEST · SE3"
    browser.click("#fold")
    assert [control.is_displayed() for control in controls] == [True, True]
    assert browser.run(SIDEWAYS) == 0


def test_a_page_keeps_its_choices_until_a_newer_border_or_its_own_link(desk, browser):
    def visit(page):
        browser.click(f"nav a[data-page='{page}']")
        return browser.query

    day, pair = {"date": "2026-02-03"}, {"from": "NO1", "to": "FI"}
    browser.open(f"{desk}/spreads?date=2026-02-03&from=NO1&to=FI")
    assert visit("/congestion") == day
    browser.click("[data-control=rank] a:nth-child(2)")
    assert visit("/spreads") == day | pair
    assert visit("/congestion") == day | {"rank": "hours"}
    assert visit("/congestion") == day

    visit("/max-exchanges")
    browser.choose("border", "SE2 → SE3")
    assert visit("/spreads") == day | {"border": "SE2-SE3"}
    browser.choose("to", "FI")
    browser.choose("border", "SE1 → SE2")
    assert browser.query == day | {"border": "SE1-SE2"}

    view = browser.driver.current_url
    browser.driver.find_element("link text", "Primer").click()
    eventually(lambda: browser.text("h1") == "Flow-based in five minutes")
    browser.find_element("#to-dashboard").click()
    eventually(lambda: browser.driver.current_url == view)
    browser.settle()


def test_a_chart_is_drawn_though_plotly_first_fails_to_come_and_then_follows_its_card(demo_site, browser):
    sizes = """
        return [".chart", ".chart .main-svg"].map((selector) => document.querySelector(selector))
            .map((box) => box && [box.clientWidth, box.clientHeight]);
    """
    block = partial(browser.driver.execute_cdp_cmd, "Network.setBlockedURLs")
    browser.driver.execute_cdp_cmd("Network.enable", {})
    block({"urls": ["*plotly.min.js"]})
    try:
        browser.driver.get(f"{demo_site}/market-graphs?date={ORDINARY}&zones=FI")
        eventually(lambda: browser.run("return performance.getEntries().some((e) => /plotly/.test(e.name))"))
        assert browser.run(sizes)[1] is None
    finally:
        block({"urls": []})
    browser.settle()
    wide, drawn = browser.run(sizes)
    assert drawn == pytest.approx(wide, abs=1)
    browser.size(1280, 720)
    eventually(lambda: browser.run(sizes)[1][0] < wide[0])
    narrow, drawn = browser.run(sizes)
    assert drawn == pytest.approx(narrow, abs=1)


def test_a_chart_is_not_drawn_again_when_the_tables_under_it_come(demo_site, browser):
    count = """
        const react = (window.react ??= Plotly.react);
        window.drawings = 0;
        Plotly.react = (...given) => (window.drawings++, react(...given));
    """
    for path in ("prices", "spreads"):
        address = f"/{path}?date={ORDINARY}&mtu=12:00"
        browser.open(demo_site + address)
        for place in ("/nowhere", address):
            browser.run(f"{count} nordflow.address.visit(arguments[0])", place)
            browser.settle()
        assert (path, browser.run("return drawings")) == (path, 1)


def test_a_series_that_is_switched_off_stays_so_through_a_new_size_and_a_step(demo_site, browser):
    first = "return document.querySelector('.js-plotly-plot')._fullData[0].visible"
    width = "return document.querySelector('.main-svg').clientWidth"
    browser.open(f"{demo_site}/prices?date={ORDINARY}&mtu=10:00")
    browser.click(".legendtoggle")
    eventually(lambda: browser.run(first) == "legendonly")
    browser.size(1280, 720)
    eventually(lambda: browser.run(width) < 1280)
    browser.click("#next-mtu")
    assert (browser.query["mtu"], browser.run(first)) == ("10:15", "legendonly")
