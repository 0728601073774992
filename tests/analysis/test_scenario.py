import pandas as pd
import pytest

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import CABLES, Constraints, Scenario, before_and_after
from dashboard.market.errors import BadInput
from tests.triangle import triangle, triangle_rows

LINE = "id-Line SE2-SE3"


def outcome(scenario, published=None):
    published = published or triangle()
    changed = Constraints.of(published).under(scenario).domain
    return before_and_after(published, changed).set_index(["figure", "subject"])


def pair(table, *key):
    return pytest.approx(table.loc[key, ["before", "after"]].tolist(), abs=0.02)


def test_less_ram_lowers_the_extremes():
    table = outcome(Scenario(ram_changes={LINE: -40}))
    assert pair(table, "MaxBflow", "SE2-SE3") == [100, 60]
    assert pair(table, "MaxBex", "SE2-SE3") == [150, 90]
    assert pair(table, "Max net position", "SE2") == [200, 160]
    assert pair(table, "Min net position", "SE2") == [-200, -200]
    assert table.index[0] == ("MaxBex", "SE2-SE3")


def test_a_dropped_cnec_leaves_the_next_limit():
    assert pair(outcome(Scenario(dropped=(LINE,))), "MaxBex", "SE2-SE3") == [150, 300]


@pytest.mark.parametrize(("capacity", "left"), [(25, 25), (0, 0), (500, 60)])
def test_derating_limits_a_cable_both_ways_and_never_raises_it(capacity, left):
    table = outcome(Scenario(capacities={CABLES["SE4-PL"]: capacity}))
    assert pair(table, "MaxBex", "SE4-PL") == [60, left] == pair(table, "MaxBex", "PL-SE4")
    assert pair(table, "Max net position", "SE4") == [260, 200 + left]


def test_an_empty_or_unbounded_domain_is_named_and_has_no_number():
    empty = outcome(Scenario(ram_changes={LINE: -201}))
    assert empty["after"].isna().all() and set(empty["remark"]) == {"empty domain after"}
    open_ = outcome(Scenario(dropped=("id-AC_Maximum_SE4_SP",)))
    assert open_.at[("Max net position", "SE4_SP"), "remark"] == "unbounded after"
    assert (open_["after"].isna() == open_["remark"].notna()).all()
    assert pair(open_, "Max net position", "SE2") == [200, 200]


def test_both_copies_of_a_spanning_cnec_change():
    halves = [triangle_rows(suffix=" [MTU06] [a]"), triangle_rows(suffix=" [MTU08] [a]", ram=90)]
    table = outcome(Scenario(ram_changes={LINE: 20}), PublishedDomain.of(pd.concat(halves)))
    assert pair(table, "MaxBflow", "SE2-SE3") == [90, 110]


def test_a_cnec_is_found_by_mrid_or_name():
    constraints = Constraints.of(triangle())
    assert constraints.find(LINE, "cnec") == constraints.find("Line SE2-SE3", "cnec") == LINE
    with pytest.raises(BadInput, match="drop: 'NetPosition_SE2' is not"):
        constraints.find("NetPosition_SE2", "drop")
