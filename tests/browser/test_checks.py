from dashboard.market.datasets import FINAL_DOMAIN
from tests.one_mtu import DAY, a_line, demo_tables, stock


def test_a_mismatch_comes_first_and_a_check_can_be_listed_alone(offline, offline_site, browser):
    rows = demo_tables()[FINAL_DOMAIN]
    row, name = a_line(rows)
    rows.loc[row, "maxFlow"] += 50
    stock(offline.store, {FINAL_DOMAIN: rows})
    browser.open(f"{offline_site}/checks?date={DAY}")
    assert browser.text(".headline").startswith("1 mismatch in 1 MTU")
    first = browser.rows("findings")[0]
    assert (first["mtus"], first["subject"], round(first["difference"])) == ("12:15–12:30", name, 50)

    browser.choose("check", "Flow_FB")
    assert {(row["check"], row["outcome"]) for row in browser.rows("findings")} == {("Flow_FB", "unchecked")}
