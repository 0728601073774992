"""The filters, the address and the states, on small days from the stand-in."""

from datetime import timedelta
from threading import Event

import pytest
from selenium.webdriver.common.keys import Keys

from dashboard.market.datasets import MAX_NET_POSITIONS
from tests.days import AUTUMN, LAST_HOURLY, MTU_COUNTS, ORDINARY
from tests.serving import eventually
from tests.stand_in import Reply
from tests.wire import domain_rows, series_rows

DOMAIN = "/flow-based-domain"


@pytest.fixture(autouse=True)
def published(jao):
    days = [*MTU_COUNTS, LAST_HOURLY + timedelta(days=1)]
    jao.rows["finalComputation"] = [row for day in days for row in domain_rows(day)]
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=-900, min_NO1=-500)


def first_ram(browser):
    return browser.cells("domain", "ram")[0]


def test_the_mtu_list_follows_each_days_length(site, browser):
    for day, count in MTU_COUNTS.items():
        browser.open(f"{site}/domain-backup?date={day}")
        assert (
            len(browser.run("return dash_component_api.getLayout({parameter: 'mtu'}).props.options")) == count
        )


def test_buttons_and_arrow_keys_step_through_the_doubled_hour(site, browser):
    browser.open(f"{site}{DOMAIN}?date={AUTUMN}&mtu=02:30A")
    browser.click("#next-mtu")
    browser.press(Keys.ARROW_RIGHT)
    assert (browser.query["mtu"], first_ram(browser)) == ("02:00B", "512")
    assert "02:00B" in browser.text("#mtu-filter")
    browser.press(Keys.ARROW_LEFT, Keys.ARROW_LEFT, Keys.ARROW_LEFT)
    assert (browser.query["mtu"], first_ram(browser)) == ("02:15A", "509")


def test_stepping_crosses_midnight_and_the_change_of_resolution(site, browser):
    browser.open(f"{site}{DOMAIN}?date={LAST_HOURLY}&mtu=23:00")
    browser.click("#next-mtu")
    assert browser.query == {"date": "2025-10-01", "mtu": "00:00"}
    browser.choose("mtu", "12:45–13:00")
    assert first_ram(browser) == "551"
    browser.click("#previous-day")
    assert (browser.query, first_ram(browser)) == ({"date": "2025-09-30", "mtu": "12:00"}, "512")


def test_a_typed_date_keeps_the_time_and_now_follows_the_clock(site, browser, clock):
    clock("2026-03-10T11:20Z")
    browser.open(f"{site}{DOMAIN}?date={AUTUMN}&mtu=06:00")
    browser.type("date", f"{LAST_HOURLY}{Keys.ENTER}{Keys.ESCAPE}")
    assert browser.query == {"date": "2025-09-30", "mtu": "06:00"}
    browser.click("#now")
    assert (browser.query, first_ram(browser)) == ({}, "549")
    clock("2026-03-10T11:30Z")
    browser.run("nordflow.draw({ifChanged: true})")
    eventually(lambda: first_ram(browser) == "550")


def test_state_survives_page_changes_reload_and_back(site, browser):
    browser.open(f"{site}{DOMAIN}?date={ORDINARY}&mtu=12:15")
    browser.choose("hub", "SE3")
    browser.choose("border", "SE2 → SE3")
    browser.type("name", "norrby")
    state = {"date": "2026-03-10", "mtu": "12:15", "hub": "SE3", "border": "SE2-SE3", "name": "norrby"}
    browser.click("nav a[data-page='/max-net-positions']")
    browser.open(browser.driver.current_url)
    assert (browser.query, browser.text("h1")) == (state, "Max and Min Net Positions")
    assert [key for key in browser.rows("series")[0] if key.startswith("min_")] == ["min_SE3"]
    assert not browser.find_element("[data-control=border] .dash-dropdown").is_enabled()
    browser.driver.back()
    browser.settle()
    assert (browser.query, len(browser.rows("domain"))) == (state, 1)
    browser.driver.back()
    browser.settle()
    assert browser.find_element("[data-control=name] input").get_attribute("value") == ""
    assert len(browser.rows("domain")) == 4


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("date", "2026-13-40"),
        ("mtu", "25:00"),
        ("hub", "<b>XX</b>"),
        ("border", "SE1-DK1"),
        ("tso", "ACME"),
        ("non_redundant", "2"),
    ],
)
def test_a_bad_value_is_named_and_can_be_removed(site, browser, name, value):
    query = {"date": ORDINARY} | {name: value}
    browser.open(f"{site}{DOMAIN}?" + "&".join(f"{key}={text}" for key, text in query.items()))
    assert browser.state == "bad-input"
    assert f"{name}: '{value}'" in browser.text()
    browser.click(".state .button")
    assert name not in browser.query
    assert browser.state != "bad-input"


def test_the_mtu_shows_first_and_the_day_follows_with_progress(jao, site, browser):
    glance, rest, jao.most_per_page = Event(), Event(), 100
    jao.before = lambda request: not (rest if request.query.get("skip") == "100" else glance).wait(60)
    browser.driver.get(f"{site}{DOMAIN}?date={ORDINARY}&mtu=12:15")
    eventually(lambda: browser.state == "loading")
    glance.set()
    eventually(lambda: "100 of 384 rows" in browser.text() and browser.find_elements(".ag-row"))
    assert first_ram(browser) == "549"
    rest.set()
    browser.settle()
    assert browser.text("#content .banners") == ""


def test_each_state_says_why_and_what_to_do(jao, site, browser, clock):
    clock("2026-03-10T06:00Z")
    del jao.rows["maxNetPos"][:4]
    for path, state, words in [
        (f"{DOMAIN}?date=2026-03-11", "unpublished", "due by 2026-03-10 11:00"),
        ("/domain-backup", "empty", "No backup was used"),
        ("/nowhere", "nothing", "no page at '/nowhere'"),
        ("/max-net-positions", None, "4 of 96 MTUs are missing (00:00–01:00)"),
    ]:
        browser.open(site + path)
        assert browser.state == state
        assert words in browser.text("main")
    jao.before = Reply(503)
    clock("2026-03-10T08:00Z")
    browser.open(site + "/max-net-positions")
    assert browser.text("#fresh") == "Stale: 2 h old"
    browser.open(site + "/max-exchanges")
    assert (browser.state, "HTTP 503" in browser.text()) == ("failed", True)
    jao.before, jao.rows["maxExchanges"] = None, series_rows(ORDINARY, border_SE2_SE3=7000)
    browser.click(".state .button")
    eventually(lambda: browser.find_elements(".ag-row"))


def test_an_open_page_notices_a_day_published_again(jao, archive, site, browser):
    browser.open(f"{site}/max-net-positions?date={ORDINARY}&hub=NO1")
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_NO1=-4321)
    archive.ensure(MAX_NET_POSITIONS, ORDINARY, force=True)
    eventually(lambda: browser.cells("series", "min_NO1")[0] == "-4,321")


def test_the_theme_follows_the_system_until_the_user_chooses_and_charts_follow_it(site, browser):
    def inks():
        script = (
            "return [getComputedStyle(document.body).color, document.querySelector('.legendtext').style.fill]"
        )
        return set(browser.run(script))

    browser.prefer("dark")
    browser.open(f"{site}/max-net-positions?date={ORDINARY}")
    (dark,) = inks()
    browser.click("#theme")
    eventually(lambda: len(inks()) == 1 and inks() != {dark})
    browser.open(browser.driver.current_url)
    assert dark not in inks()
