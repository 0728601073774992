import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from dashboard.analysis import spreads
from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.market.errors import BadInput, Unavailable
from tests.recordings import recording
from tests.result_rows import LATER, NOON, row, table, two_cuts


def test_the_recordings_seven_rows_give_all_55_real_spreads():
    rows = pd.DataFrame(json.loads(recording("fbDomainShadowPrice.json").read_text("utf-8"))["data"])
    prices = pd.read_csv(recording("prices.csv"), index_col="zone")
    rows = rows[rows["dateTimeUtc"] == prices["dateTimeUtc"].iloc[0]]
    pairs, matrix = list(combinations(PRICED_ZONES, 2)), spreads.spread_matrix(rows)
    assert (len(rows), len(pairs)) == (7, 55)
    for start, end in pairs:
        real = pytest.approx(prices["price_eur_mwh"][end] - prices["price_eur_mwh"][start], abs=0.02)
        assert matrix.loc[start, end] == real


@pytest.mark.parametrize("seed", range(5))
def test_relative_prices_equal_the_marginal_costs_of_a_market_that_scipy_cleared(seed):
    random, size = np.random.default_rng(seed), len(PRICED_ZONES)
    ptdfs = random.uniform(-0.5, 0.5, (25, size))
    # Variables: each zone's production, then its net position. A zone's price is the dual of its balance.
    balances = np.block([[np.eye(size), -np.eye(size)], [np.zeros(size), np.ones(size)]])
    cleared = linprog(
        np.r_[random.uniform(10, 150, size), np.zeros(size)],
        np.c_[np.zeros_like(ptdfs), ptdfs],
        random.uniform(100, 400, 25),
        balances,
        np.r_[np.full(size, 1000), 0],
        bounds=[(0, 3000)] * size + [(None, None)] * size,
    )
    prices = pd.Series(cleared.eqlin.marginals[:size], PRICED_ZONES)
    limits = zip(-cleared.ineqlin.marginals, ptdfs, strict=True)
    rows = table(*(row("Line", price, dict(zip(PRICED_ZONES, line, strict=True))) for price, line in limits))
    assert np.ptp(prices) > 10
    np.testing.assert_allclose(
        spreads.relative_prices(rows, "NO2").iloc[0], prices - prices["NO2"], atol=1e-6
    )


def test_contributions_list_the_binding_rows_largest_first():
    parts = spreads.contributions(table(*two_cuts()[::-1]), "SE4", "se1")
    assert parts[["cnecName", "contribution"]].to_numpy().tolist() == [["North cut", -30], ["South cut", -8]]


def test_an_mtu_in_which_nothing_binds_has_one_price_and_an_absent_mtu_has_none():
    prices = spreads.relative_prices(table(*two_cuts(), row("Idle", 0, {"SE1": 1}, LATER)), "SE3")
    assert prices["SE1"].to_dict() == {NOON: -30, LATER: 0}


def test_a_missing_ptdf_leaves_only_that_zone_without_a_price():
    rows = table(*two_cuts(), row("Gap", 5, {"FI": None}), row("Idle", None, {"SE1": None}))
    prices = spreads.relative_prices(rows.drop(columns="ptdf_NO4"), "SE3").iloc[0]
    assert list(prices.index[prices.isna()]) == ["FI", "NO4"]
    assert np.isnan(spreads.spread_matrix(rows).loc["SE1", "FI"])
    assert spreads.contributions(rows, "SE1", "FI")["contribution"].isna().sum() == 1


def test_both_halves_of_a_spanning_backup_count_and_belong_to_one_constraint():
    halves = [("Cut_MTU06_ab-1", 10, 0.5), ("Cut [MTU08] [ab-1]", 4, 0.25)]
    rows = table(*(row(name, price, {"SE2": ptdf}, mrId="ab-1") for name, price, ptdf in halves))
    merged = spreads.by_constraint(spreads.contributions(rows, "SE2", "SE3"))
    assert merged[["cnecName", "contribution"]].to_numpy().tolist() == [["Cut", 6]]


def test_widest_spreads_are_means_with_their_main_cause():
    widest = spreads.widest_spreads(
        table(*two_cuts(), row("Idle", at=LATER)), 2, [("SE3", "SE4"), ("SE4", "SE1")]
    )
    assert widest.drop(columns="mrId").to_numpy().tolist() == [
        ["SE1", "SE4", 19, "North cut", 15],
        ["SE3", "SE4", 4, "South cut", 4],
    ]
    assert spreads.widest_spreads(table(row("Idle"))).empty


@pytest.mark.parametrize(("zone", "cause"), [("DK1", "HVDC"), ("SE3_FS", "choose from"), ("", "choose from")])
def test_a_zone_without_a_price_is_refused_with_the_cause(zone, cause):
    with pytest.raises(BadInput, match=f"to: .*{cause}"):
        spreads.contributions(table(*two_cuts()), "SE2", zone)


def test_rows_with_no_mrid_are_told_apart_by_name():
    rows = table(*two_cuts()).drop(columns=["mrId", "tso"])
    assert spreads.main_cause(spreads.contributions(rows, "SE1", "SE4"))["cnecName"] == "North cut"


def test_rows_without_the_price_column_are_not_read_as_one_price():
    with pytest.raises(Unavailable, match="shadowPrice"):
        spreads.relative_prices(table(*two_cuts()).drop(columns="shadowPrice"), "SE3")
