from urllib.parse import urlsplit

from dashboard.app import build_server
from dashboard.archive.labels import set_label
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, SHADOW_PRICES
from dashboard.pages.wall.page import PANELS
from tests.days import AUTUMN, ORDINARY
from tests.price_days import hold_prices
from tests.result_rows import row
from tests.serving import eventually, serving
from tests.small_days import hold, hold_market

PANEL = "return document.querySelector('.wall .panel')?.dataset.panel"
SCROLLING = """const boxes = "html, #content, .wall, .panel, .board, .card, .result, .wall-day, .wall-zones";
    return [...document.querySelectorAll(boxes)]
        .filter((b) => b.scrollHeight > b.clientHeight + 1 || b.scrollWidth > b.clientWidth + 1)
        .map((box) => box.className || box.tagName)"""
# Of each list, the rows in sight; or null if one of those is cut off.
ROWS = """return [...document.querySelectorAll(".glance-list")].map((list) => {
        const box = list.getBoundingClientRect();
        const rows = [...list.children].map((row) => row.getBoundingClientRect())
            .filter((r) => r.left < box.right);
        return rows.every((r) => r.right <= box.right + 1 && r.bottom <= box.bottom + 1) ? rows.length : null;
    })"""
TITLES = "return [...document.querySelectorAll('.card > header h2')].map((title) => title.textContent)"
SMALLEST_TEXT = """const texts = [...document.querySelectorAll(".wall *:not(.chart *, i)")]
        .filter((e) => e.offsetHeight && [...e.childNodes].some((n) => n.nodeType === 3 && n.data.trim()));
    return Math.min(...texts.map((e) => parseFloat(getComputedStyle(e).fontSize))) / innerHeight"""


def redraw(browser):
    """Without waiting for the wall's own timer, which the test of a restart does."""
    browser.driver.execute_async_script("nordflow.draw().then(arguments[0])")
    browser.settle()


def hold_around(archive, day):
    for shift in (-1, 0, 1):
        hold_market(archive, day + shift * DAY)


def test_it_follows_midnight_and_the_clock_changes_whatever_date_the_address_has(
    clock, offline, offline_site, browser
):
    for day in (AUTUMN - DAY, AUTUMN):
        hold(offline, SHADOW_PRICES, day, lambda mtu: [row(f"Binds {mtu.day} {mtu.label}", 5.0)])
    clock("2025-10-25T21:50Z")
    browser.open(f"{offline_site}/wall?panels=constraints&date={ORDINARY}&mtu=12:00")
    for instant, interval, time, binds in [
        ("2025-10-25T21:59Z", "23:45–24:00", "CEST 23:59", "2025-10-25 23:45"),
        ("2025-10-25T22:00Z", "00:00–00:15", "CEST 00:00", "2025-10-26 00:00"),
        ("2025-10-26T00:59Z", "02:45A–02:00B", "CEST 02:59", "2025-10-26 02:45A"),
        ("2025-10-26T01:00Z", "02:00B–02:15B", "CET 02:00", "2025-10-26 02:00B"),
        ("2026-03-29T00:59Z", "01:45–03:00", "CET 01:59", ""),
        ("2026-03-29T01:00Z", "03:00–03:15", "CEST 03:00", ""),
    ]:
        clock(instant)
        redraw(browser)
        assert browser.text("#wall-mtu") == interval
        eventually(lambda time=time: time in " ".join(browser.text("[role=timer]").split()))
        assert browser.text(".glance-list .name") == (binds and f"Binds {binds}")


def test_panels_take_turns_and_each_fits_in_large_type_on_a_dark_screen(
    clock, offline, offline_site, browser
):
    clock("2025-10-26T00:51Z")
    hold_around(offline, AUTUMN)
    hold_prices(offline, AUTUMN, lambda mtu: {"SE3": 50.0})
    hold(offline, DOMAIN_BACKUP, AUTUMN, lambda mtu: [{"type": "backup"}])
    set_label(offline.store, "id-North cut", starred=True)
    browser.open(f"{offline_site}/wall?panels={','.join(PANELS)}&every=5")
    assert browser.run("return document.documentElement.dataset.theme") == "dark"
    assert not browser.find_element("#sidebar").is_displayed()
    assert "Backup" in browser.text(".wall header") and "DEMO" not in browser.text()
    for size, turns in (((1920, 1080), len(PANELS)), ((3840, 2160), 2)):
        browser.size(*size)
        for turn, name in enumerate(list(PANELS)[:turns]):
            clock(f"2025-10-26T00:51:{5 * turn:02}Z")
            redraw(browser)
            assert browser.run(PANEL) == name
            assert browser.run(SCROLLING) == [] and all(browser.run(ROWS))
            assert not browser.find_elements(".wall-alarms p")
            # Tomorrow has its result.
            assert bool(browser.find_elements(".state")) == (name == "outlook")
            assert browser.run(SMALLEST_TEXT) > 0.029


def test_the_board_is_usual_from_4k_up_and_its_lists_use_their_height(clock, offline, offline_site, browser):
    clock("2026-03-10T15:00+01:00")
    hold_around(offline, ORDINARY)
    many = [row(f"Line {n} after Line {n + 1}", 1.0 + n) for n in range(14)]
    hold(offline, SHADOW_PRICES, ORDINARY, lambda mtu: many)
    hold_prices(offline, ORDINARY, lambda mtu: {"SE3": 1234.5})
    browser.open(f"{offline_site}/wall")
    assert browser.run(PANEL)
    browser.size(3840, 2160)
    eventually(lambda: browser.find_elements(".board"))
    browser.settle()
    titles = ["Prices", "Through the day", "Flows against limits", "Binding constraints: 14"]
    assert browser.run(TITLES) == [*titles, "Today, Tuesday 10 March", "Tomorrow, Wednesday 11 March"]
    assert browser.run(SCROLLING) == [] and min(browser.run(ROWS)) > 10
    assert browser.run(SMALLEST_TEXT) > 0.013
    browser.size(1920, 1080)
    eventually(lambda: browser.run(PANEL))
    browser.click(".wall footer a")
    assert browser.query == {"layout": "board"} and browser.run(TITLES)[:4] == titles


def test_a_bad_panel_gets_the_list_of_good_ones(offline_site, browser):
    browser.open(f"{offline_site}/wall?panels=prices,weather")
    assert browser.state == "bad-input"
    assert f"'weather' is not one of {', '.join(PANELS)}" in browser.text()


def test_untouched_it_raises_the_alarm_outlives_a_restart_and_takes_new_data(
    clock, offline, offline_server, browser
):
    clock("2026-03-10T15:00+01:00")
    hold_around(offline, ORDINARY)
    with serving(offline_server) as url:
        browser.open(f"{url}/wall?panels=constraints")
        browser.run("window.sameLoad = true")
        assert browser.text(".wall-alarms") == ""
        clock("2026-03-10T15:45+01:00")
        eventually(lambda: "STALE FOR 45 MIN today’s final domain" in browser.text(".wall-alarms"))
    eventually(lambda: "No contact with the server since 2026-03-10 15:45" in browser.text("#contact"))
    assert browser.find_element("#contact").size["height"] > 150
    assert browser.run(SCROLLING) == []
    stopped_at = browser.text("#wall-clock")
    eventually(lambda: browser.text("#wall-clock") > stopped_at)

    hold_around(offline, ORDINARY)
    hold(offline, SHADOW_PRICES, ORDINARY, lambda mtu: [row("Revised", 7.0)])
    with serving(build_server(offline_server.config["SETTINGS"], offline), urlsplit(url).port):
        eventually(lambda: browser.text(".glance-list .name") == "Revised")
        assert browser.text("#contact") == browser.text(".wall-alarms") == ""
        assert browser.run("return window.sameLoad")
        browser.driver.get("about:blank")
    assert all("net::ERR_" in error["message"] for error in browser.get_logs())
