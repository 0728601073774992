import pandas as pd
import pytest

from dashboard.analysis.market_result import market_result
from tests.result_rows import row, table, two_cuts


def flow(border, mw, suffix=""):
    return row(f"Border_CNEC_{border}{suffix}", flowFb=mw, minFlow=-500, maxFlow=2000)


def borders_of(*rows):
    return market_result(table(*two_cuts(), *rows), "SE3").borders.set_index("border")


def test_zones_get_their_net_position_and_price_and_dk1_no_price():
    rows = table(*two_cuts(), row("Netposition_SE2", flowFb=4200.5), row("NetPosition_DK1", flowFb=-80))
    zones = market_result(rows, "SE4").zones.set_index("zone")
    assert zones.loc["SE2"].tolist() == [4200.5, -28]
    assert zones.loc["DK1", "netPosition"] == -80
    assert pd.isna(zones.loc["DK1", "relativePrice"])


def test_a_border_is_named_the_way_it_flows_and_set_against_that_ways_maximum():
    borders = borders_of(flow("SE2-SE3", 1500), flow("SE3-SE4", -250), flow("FI-FI_EL", -100))
    figures = borders[["flow", "maxFlow", "loading"]]
    assert figures.loc["SE2-SE3"].tolist() == [1500, 2000, 0.75]
    assert figures.loc["SE4-SE3"].tolist() == [250, 500, 0.5]
    assert figures.loc["EE-FI"].tolist() == [100, 500, 0.2]


def test_a_link_flowing_backwards_is_read_from_the_rows_at_its_first_end():
    assert borders_of(flow("SE3-SE3_FS", -300)).loc["FI-SE3", "flow"] == 300


def test_only_a_flow_from_dear_to_cheap_is_adverse_and_without_a_spread_that_is_unknown():
    rows = flow("SE2-SE3", 1500), flow("SE3-SE4", -250), flow("NO1-SE3", 90), flow("DK1-DK1_KS", 700)
    adverse = borders_of(*rows)["adverse"]
    assert adverse.dropna().to_dict() == {"SE2-SE3": False, "SE4-SE3": True, "NO1-SE3": False}


def test_a_spanning_backup_takes_flows_from_the_earlier_reference():
    rows = table(flow("NO1-NO2", 900, "_MTU08_ab-1"), flow("NO1-NO2", 950, "_MTU06_ab-1"))
    result = market_result(rows, "SE3")
    assert result.spanning
    assert result.borders.set_index("border").loc["NO1-NO2", "flow"] == 950


def test_binding_rows_alone_give_prices_but_no_flows():
    result = market_result(table(*two_cuts()[:2]), "SE3")
    assert result.zones["relativePrice"].count() == 11
    assert result.zones["netPosition"].count() == result.borders["flow"].count() == 0
    assert result.table()["kind"].value_counts().to_dict() == {"border": 30, "zone": 12, "constraint": 2}


@pytest.mark.parametrize(
    ("name", "between", "place"),
    [
        ("Line", ("SE3", "SE2"), "SE3-SE2"),
        ("Line", ("SE3", "SE4"), "SE3-SE4"),
        ("Line", ("NO5", "NO5"), "NO5"),
        ("Line", ("NO4", "SE4"), "NO4"),
        ("Line", ("SE4", "SE4_SP"), "SE4-PL"),
        ("AC_Maximum_SE4_SWL", ("", ""), "SE3-SE4SWL"),
        ("Line", (None, "XX9"), "nowhere"),
    ],
)
def test_a_binding_constraint_is_placed_at_its_link_border_or_zone(name, between, place):
    constraints = market_result(table(row(name, 3, between=between)), "SE3").constraints
    assert constraints["place"].fillna("nowhere").tolist() == [place]
