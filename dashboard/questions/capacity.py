"""The reports on cross-zonal capacity: its spread per border, and how often it rested on a backup domain."""

import pandas as pd

from dashboard.analysis.durations import PERCENTILES, distributions, duration_curve, episodes
from dashboard.archive.periods import statistics
from dashboard.archive.periods.coverage import BACKUPS, BORDER_FLOWS, EXCHANGES
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.columns import Column, megawatts
from dashboard.market.numbers import counted, in_hours, mw, percent
from dashboard.questions import period as periods
from dashboard.questions.margins import percentile_title
from dashboard.questions.period import PeriodFinding, found, hours_column
from dashboard.questions.query import Query
from dashboard.questions.question import Question

MEASURES = {need.name: need for need in (BORDER_FLOWS, EXCHANGES)}

_CAPACITY_COLUMNS = (
    Column("border", "Border", help="From the first zone to the second"),
    megawatts("mean", "Mean", "Weighted by MTU length"),
    *(
        megawatts(name, percentile_title(name), f"It was at or under this for {share:.0%} of the time")
        for name, share in PERCENTILES.items()
    ),
    hours_column("hours", "Hours", "For which a figure is held"),
)
_BACKUP_COLUMNS = (
    periods.START,
    periods.END,
    hours_column("hours", "Hours", "For how long the backup was used"),
    Column("kind", "Kind", help="A spanning backup joins two other MTUs' domains; the other kind copies one"),
    Column("takenFrom", "First MTU taken from", help="In market time"),
)


def measure_of(query: Query) -> str:
    return query.choice("measure", MEASURES, BORDER_FLOWS.name)


def capacity(reader: Reader, query: Query) -> PeriodFinding:
    need = MEASURES[measure_of(query)]
    period = Period(reader, need, periods.span_of(query))
    rows = statistics.capacities(period)
    table = distributions(rows, "border")
    headline = "The days held give no border's capacity."
    if len(table):
        widest = table.loc[(table["p95"] - table["p5"]).idxmax()]
        headline = f"Capacity varied most on {widest['border']}: {_usual(widest)}."
    if border := query.border:
        own = table[table["border"] == border.name]
        headline = (
            f"Capacity on {border.name} ran {_usual(own.iloc[0])}."
            if len(own)
            else f"The days held give no capacity for {border.name}."
        )
    curves = {border: duration_curve(own) for border, own in rows.groupby("border")}
    facts = {"dataset": need.datasets[0].name, "durationCurves": curves}
    return found(period.coverage, headline, table, _CAPACITY_COLUMNS, facts=facts)


def _usual(row: pd.Series) -> str:
    return (
        f"from {mw(row['p5'])} to {mw(row['p95'])} for 90% of the time, with a median of {mw(row['median'])}"
    )


def backup_share(reader: Reader, query: Query) -> PeriodFinding:
    period = Period(reader, BACKUPS, periods.span_of(query))
    rows, coverage = statistics.backup_mtus(period), period.coverage
    hours, held = rows["hours"].sum(), sum(len(calendar.mtus(day)) for day in coverage.held)
    share = hours / coverage.hours
    headline = f"None of {counted(held, 'MTU')} ran on a backup domain."
    if len(rows):
        headline = (
            f"{len(rows):,} of {counted(held, 'MTU')} ran on a backup domain:"
            f" {in_hours(hours)}, or {percent(share, 2)} of the time."
        )
    facts = {"mtus": held, "backupMtus": len(rows), "backupHours": hours, "share": share}
    days = rows.groupby(["day", "kind"], as_index=False)["hours"].sum()
    return found(coverage, headline, episodes(rows, ["kind"]), _BACKUP_COLUMNS, facts=facts, days=days)


CAPACITY = Question(
    "border-capacity",
    "Percentiles and duration curves of each border's capacity",
    (*periods.PARAMETERS, "measure", "border"),
    capacity,
)
BACKUP_SHARE = Question(
    "backup-share", "The share of MTUs on a backup domain", periods.PARAMETERS, backup_share
)
