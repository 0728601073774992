"""A constraint is placed by what it limits, whatever zones are published and wherever the slack is."""

import json

import pandas as pd
import pytest

from dashboard.analysis.constraints import constraints
from dashboard.market.places import place_label, places
from dashboard.market.zones import ZONES, is_continental
from tests.recordings import recording
from tests.result_rows import row, table

CASES = [
    (row("FI_PTC_FI_EL_EXPORT", ptdfs={"FI_EL": -1}, between=("FI", "FI")), "FI-EE", "Estlink"),
    (row("FI_PTC_FI_FS_IMPORT", ptdfs={"FI_FS": 1}, between=("FI", "FI")), "SE3-FI", "Fenno-Skan"),
    (row("SVK_KONTI-SKAN (DK1>SE3)", ptdfs={"SE3_KS": 1}, between=("SE3", "SE3")), "DK1-SE3", "Konti-Skan"),
    (row("DK1_NL_IMP", ptdfs={"DK1_CO": 1}, between=("DK1", "DK1")), "NL-DK1", "COBRA Cable"),
    (row("AC_Minimum_SE3_SWL", ptdfs={"SE3_SWL": -1}), "SE3-SE4SWL", "SouthWest Link"),
    (row("Corridor", ptdfs={"DK2": -1, "DK2_KO": -1, "DK2_SB": -1}, between=("SE4", "DK2")), "SE4-DK2", None),
    (row("Backwards", ptdfs={"SE2": 0.4}, between=("SE3", "SE2")), "SE2-SE3", None),
    (row("Two links", ptdfs={"NO2_ND": -1, "NO2_NK": -1}, between=("NO2", "NO2")), "NO2", None),
    (row("Near a link", ptdfs={"NO2_SK": -1, "NO5": 0.2}, between=("NO2", "NO2")), "NO2", None),
    (row("Unknown", ptdfs={"FI_EL": -1, "SE1": None}, between=("FI", "FI")), "FI", None),
    (row("NetPosition_FI_EL", ptdfs={"FI_EL": 1}), "FI_EL", None),
    (row("Nowhere"), None, None),
]


@pytest.mark.parametrize(("nordic", "danish"), [(0, 0), (1, 0), (-0.37, 0.6)])
def test_the_place_is_what_a_row_limits_wherever_the_slack_is(nordic, danish):
    rows = table(*(case[0] for case in CASES))
    for zone in ZONES:
        rows[f"ptdf_{zone}"] += danish if is_continental(zone) else nordic
    assert places(rows).to_numpy(object, na_value=None).tolist() == [list(case[1:]) for case in CASES]


def test_without_ptdfs_the_names_and_zones_tell():
    rows = table(
        row("AC_Maximum_FI_EL"), row("Limit", between=("SE4_SP", "SE4")), row("Line", between=("SE4", "DK2"))
    )
    assert list(places(rows.filter(regex="^(?!ptdf)"))["place"]) == ["EE-FI", "PL-SE4", "SE4-DK2"]


def test_a_links_limit_is_no_real_cnec():
    rows = table(CASES[0][0], CASES[5][0]).assign(fmax=1000.0)
    assert list(constraints(rows)["real"]) == [False, True]


def test_the_recorded_rows():
    rows = pd.DataFrame(json.loads(recording("fbDomainShadowPrice.json").read_bytes())["data"][:7])
    assert list(places(rows)["place"].map(place_label)) == [
        *("SE1 → FI", "SE2 → SE3", "SE4 → PL (SwePol)", "SE4 → DK2"),
        *("NO5", "NO4 → NO3", "SE3 → SE4 (SouthWest Link)"),
    ]
