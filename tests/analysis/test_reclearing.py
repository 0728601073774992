import pandas as pd
import pytest

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.reclearing import clear_again
from dashboard.analysis.spreads import relative_prices
from dashboard.market import calendar
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import Unavailable
from tests.days import ORDINARY
from tests.triangle import triangle_rows


def test_demo_results_come_back_from_their_own_domains(demo):
    demo.ensure(SHADOW_PRICES, ORDINARY)
    for mtu in calendar.mtus(ORDINARY)[::9]:
        rows = demo.store.read(SHADOW_PRICES, ORDINARY, mtu).to_pandas()
        published, expected = PublishedDomain.of(rows), relative_prices(rows, "SE3").iloc[0]
        prices = pd.Series(clear_again(published, published.domain).after.prices, published.zones)
        assert list(prices[expected.index] - prices["SE3"]) == pytest.approx(list(expected), abs=0.001)


def test_rows_without_a_whole_result_are_refused():
    rows = triangle_rows()
    for lacking, why in (
        (rows[rows["cnecName"] != "NetPosition_SE2"], "net position"),
        (rows.assign(ram=rows["ram"].mask(rows["shadowPrice"] > 0)), "lacks its RAM"),
    ):
        published = PublishedDomain.of(lacking)
        with pytest.raises(Unavailable, match=why):
            clear_again(published, published.domain)
