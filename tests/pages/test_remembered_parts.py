"""What a page keeps from one MTU of a day to the next gives way to all that it shows."""

from datetime import date

import pytest

from dashboard.archive.labels import set_label
from dashboard.discovery import defined_in
from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from dashboard.questions import memo
from dashboard.questions.query import Query
from dashboard.ui.page import Page
from dashboard.ui.shell.views import View
from tests.price_days import hold_prices
from tests.result_rows import row
from tests.small_days import cnec, hold, hold_market

PAGES = {page.path: page for page in defined_in("dashboard.pages", Page)}
TODAY = date(2026, 2, 3)


@pytest.mark.parametrize("path", ["/", "/spreads", "/market-result"])
def test_after_each_change_a_page_is_what_it_would_be_with_nothing_remembered(offline, path):
    for day in (TODAY - DAY, TODAY):
        hold_market(offline, day)
    changes = [
        lambda: hold_prices(offline, TODAY, lambda mtu: {"SE3": 50.0, "DK1": 70.0}),
        lambda: hold_prices(offline, TODAY, lambda mtu: {"SE3": 55.0, "DK1": 40.0}),
        lambda: set_label(offline.store, "id-North cut", alias="Snitt 2"),
        lambda: hold(offline, FINAL_DOMAIN, TODAY - DAY, lambda mtu: [cnec("North cut", 7.0)]),
        lambda: hold(offline, SHADOW_PRICES, TODAY, lambda mtu: [row("Lone", 9, {"SE2": 0.5})], ram=100.0),
    ]

    def stamp():
        return View(PAGES[path], offline, Query({"date": str(TODAY), "mtu": "12:00"}), build="").stamp

    shown = {stamp()}
    for change in changes:
        change()
        shown.add(kept := stamp())
        memo._answers.clear()
        memo._mtu_answers.clear()
        assert stamp() == kept
    assert len(shown) >= 4
