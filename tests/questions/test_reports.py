"""The regulatory reports against days worked by hand."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.analysis.durations import percentiles
from dashboard.market import datasets
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, VALIDATION_REDUCTIONS
from tests.days import AUTUMN, LAST_HOURLY
from tests.period_days import DAY, NEXT, ask, by, cut, drawn, get, halves, hold, line

QUARTERS = date(2025, 10, 1)
NOT_REAL = [
    cut(mrId="b", cnecName="Border_CNEC_SE2-SE3", ram=1.0),
    cut(mrId="n", cnecName="Netposition_SE2", ram=1.0),
    cut(mrId="a", cnecName="Cable limit", cnecType="ALLOCATION_CONSTRAINT", ram=1.0),
    cut(mrId="z", cnecName="Out of service", fmax=0.0, ram=0.0),
]


def test_maczt_is_ram_and_faac_over_real_cnecs(offline, offline_server):
    def rows(n):
        """The weak CNEC is at 50% for 6 h and at exactly 70% for the rest."""
        return [cut(), cut(mrId="weak", cnecName="Weak", ram=450.0 if n < 24 else 650.0), line(), *NOT_REAL]

    hold(offline, DAY, rows, FINAL_DOMAIN)
    answer = ask(offline_server, "maczt")
    swedish, norwegian = (by("tso", answer)[name] for name in ("SVK", "STATNETT"))
    expected = {"shareOfTime": 0.75, "meanWorst": 0.65, "shareAtTarget": 0.875, "mean": 0.7, "ramShare": 0.65}
    expected |= {"min": 0.5, "p5": 0.5, "p25": 0.7, "median": 0.7, "p75": 0.75, "max": 0.75, "hours": 48}
    assert {name: swedish[name] for name in expected} == pytest.approx(expected)
    assert (norwegian["shareOfTime"], norwegian["median"]) == (0, 0.4)
    assert (answer["mnccExcludingThirdCountries"], answer["mnccIncludingThirdCountries"]) == (0, None)
    assert "no finding on compliance" in answer["notes"][0]
    assert answer["estimate"] and " ".join(answer["notes"]).count("An estimate by Nordflow") == 1
    assert "ESTIMATE" not in get(offline_server, "maczt.csv").headers["Content-Disposition"]
    offenders = ask(offline_server, "maczt", by="cnec")["data"]
    assert [(r["mrId"], r["hoursBelow"], r["lowest"]) for r in offenders] == [
        ("line", 24, 0.4),
        ("weak", 6, 0.5),
    ]
    assert {row["shareOfTime"] for row in ask(offline_server, "maczt", target=40)["data"]} == {1}
    assert "target" in get(offline_server, "maczt.json", target="101").json["errors"]


def test_margins_weigh_hours_and_count_a_spanning_mtu_once(offline, offline_server):
    hold(offline, LAST_HOURLY, lambda n: [cut(frm=200.0)])
    hold(offline, QUARTERS, lambda n: halves(cut(), cut(ram=100.0)) if n < 48 else [cut()])
    [margin] = ask(offline_server, "maczt", LAST_HOURLY, QUARTERS)["data"]
    assert (margin["shareOfTime"], margin["hours"], margin["min"]) == (0.75, 48, 0.15)
    [frm] = ask(offline_server, "reliability-margins", LAST_HOURLY, QUARTERS)["data"]
    assert (frm["mean"], frm["p25"], frm["p75"]) == pytest.approx((0.15, 0.1, 0.2))


def test_a_missing_faac_is_left_out_and_not_taken_for_zero(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(aac=None if n < 4 else 50.0)])
    answer = ask(offline_server, "maczt")
    assert (answer["data"][0]["min"], answer["data"][0]["hours"]) == (0.75, 23)
    assert "left out, for 1 h" in answer["notes"][0]


def iva(amount, name="Norrby cut", why="Outage", **more):
    return {"cnecName": name, "mrId": "", "tso": "", "iva": amount, "justification": why, **more}


def test_validation_keeps_increases_apart_and_finds_the_place_in_the_domain(offline, offline_server):
    def listed(n):
        swedish = [iva(100.0)] if n < 8 else [iva(-40.0, why="Back early")] if n < 12 else []
        spanning = halves(iva(20.0, "Fjell line", mrId="line"), iva(60.0, "Fjell line", mrId="line"))
        return swedish + (spanning if n == 50 else [])

    hold(offline, DAY, listed, VALIDATION_REDUCTIONS)
    hold(offline, NEXT, lambda n: [], VALIDATION_REDUCTIONS)
    assert "2 CNECs without zones" in ask(offline_server, "validation-reductions")["notes"][0]
    hold(offline, DAY, lambda n: [cut(), line()], FINAL_DOMAIN)
    answer = ask(offline_server, "validation-reductions", DAY, NEXT)
    names = ("mrId", "tso", "zones", "reductionMwh", "increaseMwh", "largestReduction", "justification")
    assert [tuple(row[name] for name in names) for row in answer["data"]] == [
        ("cut", "SVK", "SE2-SE3", 200, 40, 100, "Outage; Back early"),
        ("line", "STATNETT", "NO5-NO1", 15, 0, 60, "Outage"),
    ]
    assert answer["coverage"]["complete"] and answer["headline"].startswith(
        "TSOs cut margins by 215 MWh on 2"
    )
    assert by("tso", ask(offline_server, "validation-reductions", per="tso"))["SVK"]["reductionHours"] == 2
    each = ask(offline_server, "validation-reductions", per="adjustment")["data"]
    assert [(row["direction"], row["end"][11:16], row["mwh"]) for row in each] == [
        ("reduction", "01:00", 200),
        ("increase", "02:00", 40),
        ("reduction", "11:45", 15),
    ]
    assert ask(offline_server, "validation-reductions", NEXT)["headline"].startswith("No TSO adjusted")


def test_validation_rows_last_one_mtu_and_a_note_tells_if_they_look_hourly(offline, offline_server):
    hold(offline, DAY, lambda n: [iva(100.0, tso="SVK")] if n in (8, 40) else [], VALIDATION_REDUCTIONS)
    hold(offline, AUTUMN, lambda n: [iva(10.0, tso="SVK")], VALIDATION_REDUCTIONS, minutes=60)
    hold(offline, LAST_HOURLY, lambda n: [iva(10.0, tso="SVK")], VALIDATION_REDUCTIONS)
    for day, mwh, is_doubted in ((DAY, 50, False), (AUTUMN, 62.5, True), (LAST_HOURLY, 240, False)):
        answer = ask(offline_server, "validation-reductions", day)
        assert answer["data"][0]["reductionMwh"] == mwh
        assert any("four times" in note for note in answer["notes"]) == is_doubted


def test_an_adjustment_without_an_amount_is_not_called_none(offline, offline_server):
    hold(offline, DAY, lambda n: [iva(None, tso="SVK")] if n == 8 else [], VALIDATION_REDUCTIONS)
    assert "the amount is unknown" in ask(offline_server, "validation-reductions")["headline"]


@pytest.mark.parametrize(("measure", "dataset"), [("maxbflow", "maxBorderFlow"), ("maxbex", "maxExchanges")])
def test_capacity_percentiles_weigh_by_time(offline, offline_server, measure, dataset):
    table = datasets.DATASETS[dataset]
    hold(offline, LAST_HOURLY, lambda n: [{"border_SE2_SE3": 1000.0, "border_SE3_SE2": None}], table)
    hold(
        offline,
        QUARTERS,
        lambda n: [{"border_SE2_SE3": 3000.0 + (2000 if n < 48 else 0), "border_XX_SE3": 5.0}],
        table,
    )
    answer = ask(offline_server, "border-capacity", LAST_HOURLY, QUARTERS, measure=measure)
    borders = by("border", answer)
    assert [borders["SE2-SE3"][name] for name in ("mean", "median", "p75", "p95")] == [2500, 1000, 3000, 5000]
    assert {name: row["hours"] for name, row in borders.items()} == {"SE2-SE3": 48, "XX-SE3": 24}
    assert answer["durationCurves"]["SE2-SE3"] == [5000] * 25 + [3000] * 25 + [1000] * 51


@given(st.lists(st.tuples(st.integers(-5, 50), st.sampled_from([1, 4])), min_size=1), st.integers(0, 16))
def test_a_percentile_is_that_of_the_quarter_hours_written_out(rows, sixteenths):
    values, quarters = np.array(rows).T
    expected = np.quantile(np.repeat(values, quarters), sixteenths / 16, method="inverted_cdf")
    assert percentiles(pd.DataFrame({"value": values, "hours": quarters / 4}), [sixteenths / 16]) == [
        expected
    ]


def test_the_share_on_a_backup_domain(offline, offline_server):
    copied = {"reference": "2025-09-28T22:00Z/2025-09-28T23:00Z"}
    spanned = [{"reference": f"2025-09-30T{hour}:15Z/2025-09-30T{hour}:30Z"} for hour in (21, 23)]
    hold(offline, LAST_HOURLY, lambda n: [copied] if n < 2 else [], DOMAIN_BACKUP)
    hold(offline, QUARTERS, lambda n: spanned if n < 4 else [], DOMAIN_BACKUP)
    answer = ask(offline_server, "backup-share", LAST_HOURLY, QUARTERS)
    assert (answer["backupMtus"], answer["mtus"], answer["share"]) == (6, 120, 3 / 48)
    assert [(r["kind"], r["hours"]) for r in answer["data"]] == [
        ("reference-MTU backup", 2),
        ("spanning backup", 1),
    ]
    assert "Grey days are not held" in drawn(
        offline_server, "/reports", LAST_HOURLY, AUTUMN, report="backup-share"
    )


@pytest.mark.parametrize(
    "report",
    [
        "maczt",
        "validation-reductions",
        "reliability-margins",
        "border-capacity",
        "backup-share",
        "structural-congestions",
    ],
)
def test_each_report_says_when_it_has_no_days_or_nothing_to_report(offline, offline_server, report):
    assert "No day of this period is held" in drawn(offline_server, "/reports", report=report)
    hold(offline, DAY, lambda n: NOT_REAL)
    hold(offline, DAY, lambda n: [{"border_SE2_SE3": None}], datasets.MAX_BORDER_FLOW)
    for sparse in (VALIDATION_REDUCTIONS, DOMAIN_BACKUP):
        hold(offline, DAY, lambda n: [], sparse)
    assert "Nothing to report" in drawn(offline_server, "/reports", report=report)
    assert get(offline_server, f"{report}.csv").text.count("\n") == 1
