from dataclasses import replace

import pytest

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.reclearing import clear_again
from dashboard.analysis.spreads import relative_prices
from dashboard.market import calendar
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import Unavailable
from tests.days import ORDINARY
from tests.triangle import triangle, triangle_rows


def test_a_cut_on_the_triangle_by_hand():
    """10 MW off the full line is 15 MW less from SE2 to SE3, so each of their prices moves by 15/50."""
    published = triangle()
    ram = published.domain.ram.copy()
    ram[0] -= 10
    zones = clear_again(published, replace(published.domain, ram=ram)).by_zone("SE3").set_index("zone")
    assert list(zones["netPosition"]) == pytest.approx([135, -135, 0, 0], abs=0.01)
    assert zones.loc["SE2", ["relativePriceBefore", "relativePrice"]].tolist() == pytest.approx(
        [-6, -6.6], abs=0.001
    )
    assert zones["relativePrice"].isna().tolist() == [False, False, False, True]


def test_demo_results_come_back_from_their_own_domains(demo):
    demo.ensure(SHADOW_PRICES, ORDINARY)
    for mtu in calendar.mtus(ORDINARY)[::9]:
        rows = demo.store.read(SHADOW_PRICES, ORDINARY, mtu).to_pandas()
        published, expected = PublishedDomain.of(rows), relative_prices(rows, "SE3").iloc[0]
        zones = clear_again(published, published.domain).by_zone().set_index("zone")
        assert zones["relativePrice"].dropna().to_dict() == pytest.approx(expected.to_dict(), abs=0.001)


def test_rows_without_a_whole_result_are_refused():
    rows = triangle_rows()
    for lacking, why in (
        (rows[rows["cnecName"] != "NetPosition_SE2"], "net position"),
        (rows.assign(ram=rows["ram"].mask(rows["shadowPrice"] > 0)), "lacks its RAM"),
    ):
        published = PublishedDomain.of(lacking)
        with pytest.raises(Unavailable, match=why):
            clear_again(published, published.domain)
