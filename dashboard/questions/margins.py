"""The reports on shares of Fmax: the margin available for cross-zonal trade, and the reliability margin."""

from dataclasses import replace

import pandas as pd

from dashboard.analysis.durations import PERCENTILES, distributions
from dashboard.archive.periods import statistics
from dashboard.archive.periods.coverage import MARGINS, RELIABILITY
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.market.columns import Column, megawatts
from dashboard.market.numbers import in_hours, percent
from dashboard.market.tsos import tso_title
from dashboard.questions import period as periods
from dashboard.questions.period import PeriodFinding, found, hours_column, share_column
from dashboard.questions.query import Query
from dashboard.questions.question import Question

MAPPING = (
    "An estimate by Nordflow's own reading of JAO's figures, and no finding on compliance. MACZT = MCCC +"
    " MNCC, with MCCC = RAM + FAAC. MNCC excluding third countries is 0, because trade with EU neighbours"
    " enters through virtual zones. MNCC including third countries needs PTDFs for the GB links, which JAO"
    " does not publish, so it stays empty."
)
_NO_CNECS = "The days held have no real CNEC."
_TITLES = {"min": "Lowest", "median": "Median", "max": "Highest"}
_CNEC_HOURS = hours_column("hours", "CNEC-hours", "Each real CNEC counts for as long as it is in the domain")
_MEAN_RAM = share_column("ramShare", "Mean RAM/Fmax", "The margin without FAAC")


def percentile_title(name: str) -> str:
    return _TITLES.get(name, name.upper())


def _percentiles(of: str) -> list[Column]:
    return [
        share_column(
            name, percentile_title(name), f"{of}: {share:.0%} of the CNEC-hours are at or under this"
        )
        for name, share in PERCENTILES.items()
    ]


TSO_COLUMNS = (
    periods.TSO,
    share_column("shareOfTime", "Time all at target", "In which even its worst CNEC reaches it"),
    share_column("meanWorst", "Worst CNEC, mean", "MACZT/Fmax of each MTU's worst CNEC, over time"),
    share_column("shareAtTarget", "CNEC-hours at target", "The share of all its CNEC-hours that reach it"),
    *_percentiles("MACZT/Fmax"),
    share_column("mean", "Mean MACZT/Fmax", "Margin available for cross-zonal trade: (RAM + FAAC) / Fmax"),
    _MEAN_RAM,
)
OFFENDER_COLUMNS = (
    periods.NAME,
    periods.TSO,
    periods.ZONES,
    hours_column("hoursBelow", "Hours below target", "In which its MACZT/Fmax is under the target"),
    share_column("shareBelow", "Share of its time", "Of the hours for which it is in the domain"),
    share_column("lowest", "Lowest MACZT/Fmax", "In any one MTU"),
    share_column("maczt", "Mean MACZT/Fmax", "(RAM + FAAC) / Fmax"),
    _MEAN_RAM,
    megawatts("mccc", "Mean MCCC", "Margin from coordinated capacity calculation: RAM + FAAC"),
    periods.MRID,
)
_FRM_COLUMNS = (
    periods.TSO,
    share_column("mean", "Mean", "FRM/Fmax, weighted by MTU length"),
    *_percentiles("FRM/Fmax"),
    _CNEC_HOURS,
)


def target_of(query: Query) -> float:
    """In percent of Fmax."""
    return query.number("target", 70, 0, 100)


def maczt(reader: Reader, query: Query) -> PeriodFinding:
    target, by = target_of(query) / 100, query.choice("by", ("tso", "cnec"), "tso")
    period = Period(reader, MARGINS, periods.span_of(query))
    shares, cnecs = statistics.shares_of_fmax(period, "maczt"), statistics.margins(period, target)
    worst = statistics.worst_cnecs(period, target).set_index("tso")
    tsos = distributions(shares, "tso").join(worst, on="tso")
    offenders = cnecs[cnecs["hoursBelow"] > 0].assign(shareBelow=lambda own: own["hoursBelow"] / own["hours"])
    finding = found(
        period.coverage,
        _maczt_headline(tsos, target),
        *((tsos, (*TSO_COLUMNS, _CNEC_HOURS)) if by == "tso" else (offenders, OFFENDER_COLUMNS)),
        remarks=_left_out(shares, "RAM or FAAC"),
        method=[MAPPING],
        facts={"target": target, "mnccExcludingThirdCountries": 0, "mnccIncludingThirdCountries": None},
        tsos=tsos,
        offenders=offenders,
    )
    return replace(finding, estimate=MAPPING)


def _maczt_headline(tsos: pd.DataFrame, target: float) -> str:
    if tsos.empty:
        return _NO_CNECS
    ordered = tsos.sort_values("shareOfTime", ascending=False, kind="stable")
    shares = ", ".join(f"{tso_title(row.tso)} {percent(row.shareOfTime, 1)}" for row in ordered.itertuples())
    return f"Estimated share of the time with every CNEC at {target * 100:g}% of Fmax or more: {shares}."


def reliability(reader: Reader, query: Query) -> PeriodFinding:
    period = Period(reader, RELIABILITY, periods.span_of(query))
    shares = statistics.shares_of_fmax(period, "frm")
    table = distributions(shares, "tso")
    ordered = table.sort_values("mean", ascending=False).itertuples()
    means = ", ".join(f"{tso_title(row.tso)} {percent(row.mean, 1)}" for row in ordered)
    headline = f"The mean share of Fmax held back as reliability margin: {means}." if means else _NO_CNECS
    return found(period.coverage, headline, table, _FRM_COLUMNS, remarks=_left_out(shares, "FRM"))


def _left_out(shares: pd.DataFrame, terms: str) -> list[str]:
    hours = shares.loc[shares["value"].isna(), "hours"].sum()
    return [f"CNECs without {terms} are left out, for {in_hours(hours)} in all."] if hours else []


MACZT = Question(
    "maczt",
    "The margin available for cross-zonal trade per TSO, or the CNECs below the target",
    (*periods.PARAMETERS, "target", "by"),
    maczt,
)
RELIABILITY_MARGINS = Question("reliability-margins", "FRM/Fmax per TSO", periods.PARAMETERS, reliability)
