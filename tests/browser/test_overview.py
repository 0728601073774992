from urllib.parse import urlsplit

from dashboard.archive.labels import set_label
from dashboard.discovery import defined_in
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, SHADOW_PRICES, VALIDATION_REDUCTIONS
from dashboard.ui.page import Page
from tests.days import ORDINARY
from tests.price_days import hold_prices
from tests.serving import eventually
from tests.small_days import hold, hold_market

CARDS = """return Object.fromEntries([...document.querySelectorAll("#content .card")].map((card) =>
    [card.querySelector("h2").textContent, card.lastChild.innerText.replace(/\\s+/g, " ")]))"""
BAR_IS = """const probe = document.body.appendChild(document.createElement("i"));
    probe.style.background = `var(${arguments[0]})`;
    const bar = document.querySelector("[aria-label=Changes] .bar i");
    return getComputedStyle(bar).backgroundColor === getComputedStyle(probe).backgroundColor"""
CLIPPED = """return [...document.querySelectorAll("#content *:not(.chart *, .glance-list, .glance-list *)")]
    .filter((e) => e.clientWidth && e.scrollWidth > e.clientWidth + 1).map((e) => e.className || e.tagName)"""
FITS = "const box = document.getElementById('content'); return box.scrollHeight <= box.clientHeight"


def test_it_shows_the_day_and_everything_leads_to_a_page(clock, offline, offline_site, browser):
    clock("2026-03-10T10:20+01:00")
    for day in (ORDINARY - DAY, ORDINARY):
        hold_market(offline, day)
    hold(
        offline,
        DOMAIN_BACKUP,
        ORDINARY,
        lambda mtu: [{"type": "backup"}] if mtu.label.startswith("05") else [],
    )
    hold(offline, VALIDATION_REDUCTIONS, ORDINARY, lambda mtu: [{"cnecName": "North cut", "iva": 120.0}])
    set_label(offline.store, "id-South cut", starred=True, alias="<i>Ours</i>")
    set_label(offline.store, "id-lost", starred=True)
    browser.open(offline_site)
    cards = browser.run(CARDS)
    assert "At 10:15–10:30 SE4 is dearest and SE1 cheapest, 38.00 EUR/MWh apart" in browser.text(".headline")
    assert "4 MTUs 05:00–06:00 IVAs ! 1 CNEC up to 120 MW" in cards["Today, Tuesday 10 March"]
    assert "Final domain Awaited due Tue 11:00" in cards["Tomorrow, Wednesday 11 March"]
    assert "SE2 → SE3 Why? 20.00 20.00 from North cut" in cards["Widest spreads"]
    # 40 EUR/MWh × 1,000 MW × 24 h
    assert cards["Dearest constraints"].startswith(
        "North cut 960,000 SE2 → SE3 · 24 h, on average 40.00 EUR/MWh"
    )
    assert cards["Changes since yesterday"].startswith("North cut +100 ")
    assert cards["Changes since yesterday"].endswith(" 900 → 1,000 MW, mostly from Fmax")
    assert cards["Starred constraints"] == (
        "<i>Ours</i> South cut – SE3 → SE4 · Flow – of 500 MW; binding at 10.00 EUR/MWh "
        "id-lost – Not in this MTU’s domain"
    )
    assert browser.run(BAR_IS, "--more-capacity")
    assert browser.run(FITS)
    links = browser.run("return [...document.querySelectorAll('#content a')].map((a) => a.href)")
    assert {urlsplit(link).path for link in links} <= {
        page.path for page in defined_in("dashboard.pages", Page)
    }
    browser.click(".glance-list a[href*='from=SE2&to=SE3']")
    assert "SE3 is 20.00 EUR/MWh dearer than SE2" in browser.text(".headline")


def test_a_table_that_is_lacking_or_broken_takes_only_its_own_panels(clock, offline, offline_site, browser):
    clock("2026-03-10T10:20+01:00")
    for day in (ORDINARY - DAY, ORDINARY):
        hold_market(offline, day, [FINAL_DOMAIN])
    set_label(offline.store, "id-South cut", starred=True)
    browser.open(offline_site)
    cards = browser.run(CARDS)
    for title in ("Market result", "Widest spreads", "Dearest constraints"):
        assert "Flow_FB for 2026-03-10 could not be had" in cards[title]
    assert "North cut +100" in cards["Changes since yesterday"]
    assert cards["Starred constraints"] == "South cut – SE3 → SE4 · RAM 500 MW; no market result"
    assert "Backups × Late" in cards["Today, Tuesday 10 March"]

    hold_market(offline, ORDINARY, [SHADOW_PRICES])
    offline.store.path(FINAL_DOMAIN, ORDINARY - DAY).write_bytes(b"damaged")
    browser.open(offline_site)
    cards = browser.run(CARDS)
    assert "for 2026-03-09 could not be had" in cards["Changes since yesterday"]
    assert "SE2 → SE3" in cards["Widest spreads"]


def test_levels_are_a_click_from_relative_prices_and_nothing_is_clipped(
    clock, offline, offline_site, browser
):
    clock("2026-03-10T10:20+01:00")
    hold_market(offline, ORDINARY)
    hold_market(offline, ORDINARY + DAY, [FINAL_DOMAIN])
    hold_prices(offline, ORDINARY, lambda mtu: {"SE3": 50.0, "DK1": 53.0})
    browser.open(offline_site)
    assert "from 20.00 EUR/MWh in SE1 (derived) to 58.00 in SE4" in browser.text(".headline")
    assert "20.00*" in browser.find_element("#result-chart").text
    for size in ((1280, 720), (390, 844)):
        browser.size(*size)
        browser.settle()
        eventually(lambda: browser.run(CLIPPED) == [])
    browser.size(1920, 1080)
    browser.click(".glance-switch [aria-current=false]")
    assert browser.query == {"prices": "relative"}
    assert "−30.00" in browser.find_element("#result-chart").text
    browser.click(".glance-list a.border-name")
    assert urlsplit(browser.driver.current_url).path == "/border" and "border" in browser.query
