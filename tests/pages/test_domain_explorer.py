from dashboard.market.datasets import FINAL_DOMAIN
from tests.one_mtu import stock
from tests.period_days import drawn
from tests.triangle import bordered_rows


def test_a_default_pair_that_gives_a_rectangle_leads_to_another(offline, offline_server):
    def page(**query):
        return drawn(offline_server, "/domain-explorer", date="2026-02-03", mtu="12:00", **query)

    rows = bordered_rows()
    stock(offline.store, {FINAL_DOMAIN: rows})
    assert "allows at most" in page() and "A rectangle" not in page()
    # The third line and the cable are what ties the two flows together.
    rows.loc[rows["cnecName"].str.startswith(("Line SE2-SE4", "AC_")), "ram"] = 5000.0
    stock(offline.store, {FINAL_DOMAIN: rows})
    assert "A rectangle" in page() and "?x=NO3-NO1&y=NO3-NO5" in page()
    assert "A rectangle" not in page(y="SE3-SE4")
