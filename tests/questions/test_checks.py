from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.ui.blocks import cnec_href
from tests.one_mtu import DAY, a_line, demo_tables, stock
from tests.period_days import drawn

ROUTE = f"/api/analysis/checks.json?date={DAY}"


def test_a_day_is_checked_again_when_its_file_changes(offline, offline_server):
    rows = demo_tables()[FINAL_DOMAIN].head(40)
    stock(offline.store, {FINAL_DOMAIN: rows})
    answer = offline_server.test_client().get(ROUTE).json
    assert (answer["mismatches"], answer["complete"], len(answer["notes"])) == (0, False, 4)

    row, name = a_line(rows)
    stock(offline.store, {FINAL_DOMAIN: rows.assign(ram=rows["ram"] + 50 * (rows.index == row))})
    answer = offline_server.test_client().get(ROUTE).json
    [wrong] = [entry for entry in answer["data"] if entry["outcome"] == "mismatch"]
    assert (wrong["dateTimeUtc"], wrong["subject"], wrong["difference"]) == ("2026-03-10T11:15:00Z", name, 50)
    assert cnec_href(None, name) in drawn(offline_server, "/checks")


def test_a_day_without_any_table_is_an_error(offline_server):
    response = offline_server.test_client().get(ROUTE)
    assert response.status_code >= 500 and str(DAY) in response.text
