from urllib.parse import urlsplit

from dashboard.archive.labels import set_label
from dashboard.discovery import defined_in
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, SHADOW_PRICES, VALIDATION_REDUCTIONS
from dashboard.ui.page import Page
from tests.days import ORDINARY
from tests.small_days import hold, hold_market

CARDS = """return Object.fromEntries([...document.querySelectorAll("#content .card")].map((card) =>
    [card.querySelector("h2").textContent, card.lastChild.innerText.replace(/\\s+/g, " ")]))"""
FITS = "const box = document.getElementById('content'); return box.scrollHeight <= box.clientHeight"


def test_it_shows_the_day_and_everything_leads_to_a_page(clock, offline, offline_site, browser):
    clock("2026-03-10T10:20+01:00")
    for day in (ORDINARY - DAY, ORDINARY):
        hold_market(offline, day)
    hold(offline, DOMAIN_BACKUP, ORDINARY, lambda mtu: [{"type": "backup"}] * mtu.label.startswith("05"))
    hold(offline, VALIDATION_REDUCTIONS, ORDINARY, lambda mtu: [{"cnecName": "North cut", "iva": 120.0}])
    set_label(offline.store, "id-South cut", starred=True, alias="<i>Ours</i>")
    set_label(offline.store, "id-lost", starred=True)
    browser.open(offline_site)
    cards = browser.run(CARDS)
    assert "At 10:15–10:30 SE4 is dearest and SE1 cheapest, 38.00 EUR/MWh apart" in browser.text(".headline")
    assert "4 MTUs 05:00–06:00 IVAs ! 1 CNEC up to 120 MW" in cards["Today, Tuesday 10 March"]
    assert "Final domain Awaited due Tue 11:00" in cards["Tomorrow, Wednesday 11 March"]
    assert "SE2 → SE3 20.00 20.00 from North cut" in cards["Widest spreads"]
    # 40 EUR/MWh × 1,000 MW × 24 h
    assert cards["Dearest constraints"].startswith("North cut 960,000 24 h, on average 40.00 EUR/MWh")
    assert cards["Changes since yesterday"] == "North cut +100 900 → 1,000 MW, mostly from Fmax"
    assert cards["Starred constraints"] == (
        "<i>Ours</i> 500 Binding at 10.00 EUR/MWh id-lost – Not in this MTU’s domain"
    )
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
    assert cards["Starred constraints"] == "South cut 500 No market result"
    assert "Backups – not held" in cards["Today, Tuesday 10 March"]

    hold_market(offline, ORDINARY, [SHADOW_PRICES])
    offline.store.path(FINAL_DOMAIN, ORDINARY - DAY).write_bytes(b"damaged")
    browser.open(offline_site)
    cards = browser.run(CARDS)
    assert "for 2026-03-09 could not be had" in cards["Changes since yesterday"]
    assert "SE2 → SE3" in cards["Widest spreads"]
