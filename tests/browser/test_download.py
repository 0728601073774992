"""The download dialog."""

from pathlib import Path

import pandas as pd
from flask import request
from selenium.webdriver import Keys

from tests import wire
from tests.days import ORDINARY
from tests.serving import eventually, serving


def test_a_filtered_range_shows_its_size_and_is_saved_once_the_server_is_ready(jao, server, browser):
    jao.rows["finalComputation"] = wire.domain_rows(ORDINARY)
    busy = [("", 503, {"Retry-After": "1", "X-Nordflow-Problem": "It is being fetched."})]
    server.before_request(lambda: busy.pop() if busy and request.method == "HEAD" else None)
    with serving(server) as site:
        browser.open(f"{site}/flow-based-domain?date={ORDINARY}&mtu=12:00&tso=SVK")
        browser.click("#download")
        eventually(lambda: browser.text("#download-size") == "About 380 rows, with every column.")
        assert browser.text("#download-panel .primary").startswith("Excel\n≈ ")
        start = browser.find_element("#download-from")
        start.send_keys(Keys.CONTROL, "a")
        start.send_keys("10.3.2026 18.00", Keys.TAB)
        eventually(lambda: start.get_attribute("value") == "2026-03-10 18:00")
        browser.click("#download-filtered")
        browser.click("#download-market-time")
        eventually(lambda: browser.text("#download-size") == "About 24 rows, marked as a selection.")
        browser.click("#download-panel .primary")
        [saved] = eventually(lambda: list(Path(browser.download_path).glob("*T1800_*_selection.xlsx")))
        assert all("503" in entry["message"] for entry in browser.get_logs()) and not busy
        browser.driver.get("about:blank")
    rows = pd.read_excel(saved)
    assert list(rows["tso"]) == ["SVK"] * 24 and str(rows["dateTimeMarket"][0]) == "2026-03-10 18:00:00"
