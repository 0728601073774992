"""The invented grid obeys Kirchhoff, and its names can be told apart."""

import re

import numpy as np
import pytest

from dashboard.sources.demo import grid
from dashboard.sources.demo.constraints import CONSTRAINTS, sensitivities
from dashboard.sources.demo.grid import LINES, SUBSTATIONS


def test_power_goes_from_where_it_is_fed_in_to_where_it_is_taken_out():
    names = [station.name for station in SUBSTATIONS]
    fed = np.zeros(len(names))
    fed[[names.index("Sagojaur"), names.index("Liksomsand")]] = 100, -100
    leaving = np.zeros(len(names))
    for line, flow in zip(LINES, grid.nodal_ptdf() @ fed, strict=True):
        leaving[[line.start, line.end]] += flow, -flow
    assert leaving == pytest.approx(fed, abs=1e-8)


def test_a_contingency_gives_the_flow_of_a_grid_without_that_line():
    out = [40, 120]
    nodal = sensitivities(out)
    checked = [(n, row) for n, row in enumerate(CONSTRAINTS) if row.lost not in (None, *out)][::25]
    assert len(checked) > 20
    for n, row in checked:
        assert nodal[n] == pytest.approx(row.lines @ grid.nodal_ptdf([*out, row.lost]), abs=1e-9)


def test_names_are_unique_and_some_are_anonymised_or_nordic():
    fields = [row.fields() for row in CONSTRAINTS]
    names = {row["cnecName"] for row in fields}
    assert len(names) == len({row["mrId"] for row in fields}) == len(fields)
    anonymised = [row for row in fields if re.fullmatch(r"[0-9a-f-]{36}", row["cnecName"])]
    assert {(row["tso"], row["substationFrom"]) for row in anonymised} == {("SVK", "")}
    assert set("åäöæø") <= set("".join(names))
    assert {"Border_CNEC_NO2_NSL-NO2", "Border_CNEC_DK1-DK1_VL", "AC_Minimum_SE3_SWL"} <= names
