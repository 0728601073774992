"""JAO's recorded answers, from the stand-in to the screen, value for value."""

import json

import pytest

from tests.recordings import recording


def publish(jao, name):
    jao.rows[name] = json.loads(recording(f"{name}.json").read_bytes())["data"]
    return jao.rows[name]


@pytest.mark.parametrize(
    ("name", "path"), [("maxBorderFlow", "/max-border-flow"), ("maxExchanges", "/max-exchanges")]
)
def test_border_tables(jao, site, browser, name, path):
    sent = [row for row in publish(jao, name) if "2026-04-20T22" <= row["dateTimeUtc"] < "2026-04-21T22"]
    browser.open(f"{site}{path}?date=2026-04-21")
    borders = [key for key in sent[0] if key.startswith("border_")]
    assert [[row[key] for key in borders] for row in browser.rows("series")] == [
        [row[key] for key in borders] for row in sent
    ]
    assert browser.cells("series", "border_SE2_SE3")[0] == f"{sent[0]['border_SE2_SE3']:,.0f}"
    assert browser.text("#notices") == ""
    browser.click("#previous-day")
    assert "8 of 96 MTUs are missing" in browser.text("#notices")


def test_shadow_prices(jao, site, browser):
    sent = [
        row for row in publish(jao, "fbDomainShadowPrice") if row["dateTimeUtc"] == "2026-03-10T11:00:00Z"
    ]
    browser.open(f"{site}/shadow-prices?date=2026-03-10&mtu=12:00&layout=handbook")
    keys = sent[0].keys() - {"dateTimeUtc", "lastModifiedOn", "contingencies"}
    dearest_first = sorted(sent, key=lambda row: -row["shadowPrice"])
    assert [{key: row[key] for key in keys} for row in browser.rows("handbook")] == [
        {key: row[key] for key in keys} for row in dearest_first
    ]
    assert "incomplete" in browser.text("#notices")
