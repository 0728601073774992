import json
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.verification.day import verify
from dashboard.analysis.verification.findings import CHECKS, FLOWS, compare
from dashboard.analysis.verification.rows import inside_domain
from dashboard.analysis.verification.summary import per_check, remarks, verdict
from dashboard.flowbased.domain import Domain
from dashboard.flowbased.extremes import flow_range, net_position_range
from dashboard.market import calendar
from dashboard.market.columns import TIME
from dashboard.market.datasets import (
    FINAL_DOMAIN,
    MAX_BORDER_FLOW,
    MAX_EXCHANGES,
    MAX_NET_POSITIONS,
    SHADOW_PRICES,
)
from dashboard.market.zones import ZONES
from dashboard.sources.demo import backups
from tests.one_mtu import DAY, MTU, a_line, demo_tables
from tests.recordings import recording
from tests.result_rows import row as result_row
from tests.result_rows import table


def checked(tables, mtu=MTU):
    entries = verify(mtu.day, tables, excerpts=tables)
    return entries[entries["mtu"] == mtu.label]


def having(entries, outcome, *columns):
    return set(entries.loc[entries["outcome"] == outcome, list(columns)].itertuples(index=False, name=None))


def as_jao_rounds(seed):
    """The demo computes from rounded figures. JAO computes from exact ones, and rounds each on its own."""
    tables, random = demo_tables(), np.random.default_rng(seed)
    rows = tables[SHADOW_PRICES]
    published = PublishedDomain.of(rows)
    is_line = (rows["cnecType"] == "BRANCH").to_numpy() & (rows["cneType"] == "CNE").to_numpy()
    ptdf = published.ptdf + random.uniform(-5e-6, 5e-6, published.ptdf.shape) * is_line[:, None]
    ram, f0 = (
        rows[name].to_numpy() + random.uniform(-0.5, 0.5, len(rows)) * is_line for name in ("ram", "fall")
    )
    exact = Domain(published.zones, ptdf[published.limiting], ram[published.limiting])
    rows["minFlow"], rows["maxFlow"] = np.round(flow_range(exact, ptdf, f0))
    rows["flowFb"] = np.where(is_line, (ptdf @ published.market_point + f0).round(), rows["flowFb"])
    rows["fmax"] += random.integers(-4, 5, len(rows))
    for side, values in zip(("min", "max"), net_position_range(exact), strict=True):
        tables[MAX_NET_POSITIONS][[f"{side}_{zone}" for zone in exact.zones]] = values.round()[None]
    for name, row in published.border_rows.items():
        tables[MAX_BORDER_FLOW]["border_" + name.replace("-", "_")] = rows.at[row, "maxFlow"]
    return tables


def test_a_sound_mtu_passes_every_check():
    entries = checked(demo_tables())
    assert having(entries, "passed", "check") == {(check.title,) for check in CHECKS}
    assert set(entries["outcome"]) == {"passed"}
    rows = len(demo_tables()[FINAL_DOMAIN])
    assert entries.loc[entries["check"] == FLOWS.title, "figures"].sum() == 2 * 2 * rows


@pytest.mark.parametrize("seed", range(2))
def test_rounding_as_jao_does_it_is_no_mismatch(seed):
    tables = as_jao_rounds(seed)
    moved = (tables[SHADOW_PRICES]["minFlow"] - demo_tables()[SHADOW_PRICES]["minFlow"]).abs()
    assert moved.max() >= 1
    assert set(checked(tables)["outcome"]) == {"passed"}


@pytest.mark.parametrize("by", [50, -50])
def test_every_extreme_that_is_50_mw_off_is_named(by):
    tables = as_jao_rounds(0)
    tables[SHADOW_PRICES][["minFlow", "maxFlow"]] += by
    for dataset in (MAX_NET_POSITIONS, MAX_BORDER_FLOW):
        tables[dataset][[c.name for c in dataset.known_columns if c.kind == "quantity"]] += by
    wrong = checked(tables).query("outcome == 'mismatch'")
    expected = {"fbDomainShadowPrice": 2 * len(tables[SHADOW_PRICES]), "maxNetPos": 62, "maxBorderFlow": 62}
    assert wrong["dataset"].value_counts().to_dict() == expected
    assert wrong["difference"].to_numpy() == pytest.approx(by, abs=15)


@pytest.mark.parametrize(
    ("column", "check"), [("frm", "RAM identity"), ("maxFlow", FLOWS.title), ("flowFb", "Flow_FB")]
)
def test_one_wrong_figure_is_named_alone(column, check):
    tables = demo_tables()
    row, name = a_line(tables[SHADOW_PRICES], nonRedundant=False)
    tables[SHADOW_PRICES].loc[row, column] -= 50
    assert having(checked(tables), "mismatch", "mtu", "check", "subject") == {("12:15", check, name)}


def test_a_wrong_net_position_is_blamed_on_its_own_row():
    tables = demo_tables()
    rows = tables[SHADOW_PRICES]
    rows.loc[rows["cnecName"] == "NetPosition_NO3", "flowFb"] += 50
    assert having(checked(tables), "mismatch", "subject") == {
        ("NetPosition_NO3",),
        ("Nordic synchronous area",),
    }


def test_an_overload_and_a_price_on_a_slack_row_are_named():
    tables = demo_tables()
    rows = tables[SHADOW_PRICES]
    (slack, slack_name), (edge, edge_name) = a_line(rows, nonRedundant=False), a_line(rows, nonRedundant=True)
    rows.loc[slack, "shadowPrice"] = 12.5
    rows.loc[edge, "flowFb"] = rows.at[edge, "ram"] + rows.at[edge, "fall"] + 50
    found = having(checked(tables), "mismatch", "check", "subject")
    assert {("Shadow prices", slack_name), ("Result inside the domain", edge_name)} <= found


@pytest.mark.parametrize(
    ("ends", "sent", "arrived", "allowed"),
    [
        (("NO2_SK", "DK1_SK"), 1000, 971, True),
        (("DK1_SK", "NO2_SK"), 1000, 1000, True),
        (("SE3_KS", "DK1_KS"), 600, 585, True),
        (("NO2_SK", "DK1_SK"), 1000, 965, False),
        (("NO2_SK", "DK1_SK"), 971, 1000, False),
        (("SE3_FS", "FI_FS"), 1000, 971, False),
    ],
)
def test_a_link_may_lose_its_published_share_in_the_direction_of_flow(ends, sent, arrived, allowed):
    positions = dict(zip(ends, (-sent, arrived), strict=True))
    rows = table(*(result_row(f"NetPosition_{zone}", flowFb=positions.get(zone, 0)) for zone in ZONES))
    differing = [
        entry.subject for entry in inside_domain(PublishedDomain.of(rows), "") if entry.outcome == "differs"
    ]
    assert differing == ([] if allowed else [" + ".join(sorted(ends))])


def test_maxbex_and_redundancy_differ_without_failing():
    tables = demo_tables()
    row, name = a_line(tables[FINAL_DOMAIN], nonRedundant=False)
    tables[FINAL_DOMAIN].loc[row, "nonRedundant"] = True
    tables[MAX_EXCHANGES]["border_SE2_SE3"] += 50
    entries = checked(tables)
    assert having(entries, "differs", "check", "subject") == {("Redundancy", name), ("MaxBex", "SE2-SE3")}
    assert verdict(entries).startswith("No mismatch") and "2 differences" in verdict(entries)


@pytest.mark.parametrize("change", [{"cneStatus": "OUT"}, {"significant": False}])
def test_rows_that_are_not_in_force_do_not_limit(change):
    tables = demo_tables()
    rows = tables[FINAL_DOMAIN]
    row, _ = a_line(rows, nonRedundant=False)
    rows.loc[row, ["ram", "fmax"]] -= 90_000
    rows.loc[row, list(change)] = list(change.values())
    assert not having(checked(tables), "mismatch", "check")


def test_a_spanning_mtu_is_checked_on_both_sets_together():
    days = (DAY + timedelta(days=n) for n in range(20))
    mtu = next(backup.mtu for day in days for backup in backups(day) if backup.is_spanning)
    assert set(checked(demo_tables(mtu), mtu)["outcome"]) == {"passed"}


@pytest.mark.parametrize(
    ("day", "count"), [(date(2025, 10, 26), 100), (date(2026, 3, 29), 92), (date(2025, 3, 30), 23)]
)
def test_a_missing_mtu_is_named_on_clock_change_days(day, count):
    mtus = calendar.mtus(day)
    held = pd.DataFrame({TIME: [mtu.start for mtu in mtus if mtu is not mtus[13]]})
    entries = verify(day, {MAX_NET_POSITIONS: held})
    assert entries["mtu"].nunique() == count
    label = {100: "02:15B", 92: "04:15", 23: "14:00"}[count]
    assert having(entries, "mismatch", "mtu", "check", "dataset") == {(label, "Missing MTUs", "maxNetPos")}
    assert having(entries, "passed", "check") == {("Missing MTUs",)}
    assert verdict(entries[entries["mtu"] != label]).startswith("No figure could be checked")


def test_without_a_market_result_its_checks_are_unchecked():
    tables = demo_tables()
    del tables[SHADOW_PRICES]
    outcomes = per_check(checked(tables)).set_index("check")["tally"]
    assert set(outcomes[["Flow_FB", "Result inside the domain", "Shadow prices"]]) == {"unchecked in 1 MTU"}
    assert outcomes["MaxBflow"] == "62 passed"


def test_binding_rows_alone_leave_the_extremes_unchecked():
    tables = demo_tables()
    del tables[FINAL_DOMAIN]
    rows = tables[SHADOW_PRICES]
    tables[SHADOW_PRICES] = rows[rows["shadowPrice"].notna() | rows["cnecName"].str.match("Border|NetPos")]
    entries = checked(tables)
    assert not having(entries, "mismatch", "check")
    passed = {check for (check,) in having(entries, "passed", "check")}
    assert passed == {"Missing MTUs", "RAM identity", "Flow_FB", "Shadow prices", "Significance"}


def test_a_null_ptdf_is_never_read_as_zero():
    for is_edge in (True, False):
        rows = demo_tables()[FINAL_DOMAIN]
        row, name = a_line(rows, nonRedundant=is_edge)
        rows.loc[row, "ptdf_SE2"] = np.nan
        flows = checked({FINAL_DOMAIN: rows}).query("check == @FLOWS.title and dataset == 'finalComputation'")
        assert set(flows["outcome"]) == ({"unchecked"} if is_edge else {"unchecked", "passed"})
        assert all(name in why for (why,) in having(flows, "unchecked", "detail"))


@pytest.mark.parametrize(("excess", "is_empty"), [(1, False), (50, True)])
def test_an_empty_domain_is_a_mismatch_unless_rounding_explains_it(excess, is_empty):
    rows = demo_tables()[FINAL_DOMAIN]
    limits = rows.set_index("cnecName")["ram"]
    rows.loc[rows["cnecName"] == "AC_Maximum_SE4_SP", "ram"] = -limits["AC_Minimum_SE4_SP"] - excess
    details = checked({FINAL_DOMAIN: rows}).query("outcome == 'mismatch'")["detail"]
    assert details.str.contains("the domain is empty").any() == is_empty


def test_a_large_difference_never_passes_as_rounding():
    entries = compare(FLOWS, "Max flow", ["a", "b", "c"], np.array([20.0, 50, 90]), np.zeros(3), 80)
    assert [(entry.subject, entry.outcome) for entry in entries] == [
        ("b", "unchecked"),
        ("c", "mismatch"),
        ("", "passed"),
    ]


def test_the_same_finding_in_several_mtus_is_one_remark():
    rows = demo_tables()[FINAL_DOMAIN].head(3)
    rows.loc[0, "fmax"] += 50
    later = rows.assign(**{TIME: MTU.end})
    found = remarks(verify(DAY, {FINAL_DOMAIN: pd.concat([rows, later])}, [FINAL_DOMAIN]))
    assert having(found, "mismatch", "mtus", "difference") == {("12:15–12:45", -50)}
    assert found["outcome"].iloc[0] == "mismatch"


def test_the_recorded_binding_rows_hold_and_the_rest_is_unchecked():
    rows = pd.DataFrame(json.loads(recording("fbDomainShadowPrice.json").read_bytes())["data"])
    rows[TIME] = pd.to_datetime(rows[TIME])
    entries = verify(rows[TIME].iloc[0].date(), {SHADOW_PRICES: rows}, [SHADOW_PRICES])
    assert set(entries["outcome"]) == {"passed", "unchecked"}
    counts = entries[entries["outcome"] == "passed"].groupby("check")["figures"].sum().to_dict()
    assert counts == {"Missing MTUs": 2} | dict.fromkeys(
        ["RAM identity", "Shadow prices", "Significance"], len(rows)
    )
