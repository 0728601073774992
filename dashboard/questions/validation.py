"""The report on validation: where TSOs cut or raised margins, by how much and why."""

from datetime import date

import pandas as pd

from dashboard.analysis.durations import episodes
from dashboard.archive.periods import history
from dashboard.archive.periods.coverage import ADJUSTMENTS, DOMAINS, runs
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.market.calendar import HOUR, MARKET_TIME
from dashboard.market.columns import TIME, Column, domain_column, megawatts
from dashboard.market.numbers import counted, percent, written
from dashboard.market.tsos import NO_TSO, tso_title
from dashboard.questions import period as periods
from dashboard.questions.period import PeriodFinding, found, hours_column
from dashboard.questions.query import Query
from dashboard.questions.question import Question

LEVELS = {"cnec": "Per CNEC", "tso": "Per TSO", "adjustment": "Each adjustment"}

_SUMS = (
    Column("reductionMwh", "Reductions", "quantity", "MWh", "IVA × hours, where the IVA cuts the margin"),
    hours_column("reductionHours", "Hours reduced", "Summed over CNECs"),
    megawatts("largestReduction", "Largest reduction"),
    Column("increaseMwh", "Increases", "quantity", "MWh", "The same, where the IVA raises the margin"),
    hours_column("increaseHours", "Hours increased", "Summed over CNECs"),
    Column("justification", "Justification", help="Each of the reasons that the TSO gave"),
)
_PLACE = (periods.NAME, periods.TSO, periods.ZONES)
_COLUMNS = {
    "cnec": (*_PLACE, *_SUMS, periods.MRID),
    "tso": (periods.TSO, Column("cnecs", "CNECs", "quantity", help="How many it adjusted"), *_SUMS),
    "adjustment": (
        *_PLACE,
        periods.START,
        periods.END,
        Column("direction", "Direction", help="A reduction or an increase of the margin"),
        domain_column("iva"),
        hours_column("hours", "Hours", "For how long the adjustment held"),
        Column("mwh", "Amount", "quantity", "MWh", "The size of the IVA × hours"),
        Column("justification", "Justification", help="The reason that the TSO gave"),
        periods.MRID,
    ),
}


def validation(reader: Reader, query: Query) -> PeriodFinding:
    by, span = query.choice("per", LEVELS, "cnec"), periods.span_of(query)
    period = Period(reader, ADJUSTMENTS, span)
    listed = history.adjustments(period)
    rows = _located(listed.dropna(subset="iva"), Period(reader, DOMAINS, span, fetch=False))
    each = episodes(rows, ["key", "iva", "justification"])
    each = each.assign(
        direction=(each["iva"] > 0).map({True: "reduction", False: "increase"}).astype("str"),
        mwh=each["iva"].abs() * each["hours"],
    )
    tables = {"adjustment": each, "cnec": _summed(each, "key"), "tso": _summed(each, "tso")}
    lacking = {
        "without an amount: left out": (int(listed["iva"].isna().sum()), "row"),
        "without zones: they are read from the domain, and no day held has them": (
            int(tables["cnec"]["zones"].isna().sum()),
            "CNEC",
        ),
    }
    remarks = [f"{counted(*amount)} {text}." for text, amount in lacking.items() if amount[0]]
    if hourly := _seemingly_hourly(listed):
        remarks.append(
            f"The rows of {runs(hourly)} all start on the hour, in runs an hour apart. Each is counted as a"
            " quarter-hour; if they stand for whole hours, their hours and MWh are four times as large."
        )
    headline = _headline(each, tables["tso"], int(listed["iva"].isna().sum()))
    cnecs, tsos = tables["cnec"], tables["tso"]
    return found(period.coverage, headline, tables[by], _COLUMNS[by], remarks=remarks, cnecs=cnecs, tsos=tsos)


def _seemingly_hourly(listed: pd.DataFrame) -> list[date]:
    rows = listed[listed["hours"] < 1].sort_values(TIME)
    days = rows[TIME].dt.tz_convert(MARKET_TIME).dt.date
    on_the_hour = (rows[TIME].dt.minute == 0).groupby(days).all()
    in_runs = (rows.groupby([days, "key"])[TIME].diff() == HOUR).groupby(days).any()
    return list(on_the_hour.index[on_the_hour & in_runs])


def _located(rows: pd.DataFrame, domains: Period) -> pd.DataFrame:
    """The validation table has no zones, and may leave out TSO and mRID; the domain has them."""
    if not (domains.tables and len(rows)):
        return rows.assign(zones=pd.Series(dtype="str"), tso=rows["tso"].fillna(NO_TSO))
    known = history.directory(domains).set_index("key")
    by_name = history.names(domains).drop_duplicates("cnecName", keep=False).set_index("cnecName")["key"]
    keys = rows["mrId"].fillna(rows["cnecName"].map(by_name)).fillna(rows["key"])
    own = known.reindex(keys).set_axis(rows.index)
    tsos = rows["tso"].fillna(own["tso"]).fillna(NO_TSO)
    return rows.assign(key=keys, mrId=rows["mrId"].fillna(own["mrId"]), tso=tsos, zones=own["zones"])


def _summed(each: pd.DataFrame, by: str) -> pd.DataFrame:
    cuts = each["iva"] > 0
    sides = each.assign(
        reductionMwh=each["mwh"].where(cuts, 0),
        reductionHours=each["hours"].where(cuts, 0),
        increaseMwh=each["mwh"].mask(cuts, 0),
        increaseHours=each["hours"].mask(cuts, 0),
        largestReduction=each["iva"].where(cuts),
    )
    table = sides.groupby(by, as_index=False).agg(
        **{name: (name, "last") for name in ("cnecName", "mrId", "tso", "zones") if name != by},
        **{
            name: (name, "sum") for name in ("reductionMwh", "reductionHours", "increaseMwh", "increaseHours")
        },
        largestReduction=("largestReduction", "max"),
        cnecs=("key", "nunique"),
        justification=("justification", lambda reasons: "; ".join(reasons.dropna().unique()) or None),
    )
    return table.sort_values(["reductionMwh", "increaseMwh"], ascending=False, ignore_index=True)


def _headline(each: pd.DataFrame, tsos: pd.DataFrame, unknown: int) -> str:
    cuts, raises = (each[each["direction"] == way] for way in ("reduction", "increase"))
    if each.empty and unknown:
        return f"TSOs listed {counted(unknown, 'adjustment')} in the days held, but the amount is unknown."
    if each.empty:
        return "No TSO adjusted a margin in the days held."
    raised = f"They raised margins by {_amount(raises)}." if len(raises) else "They raised none."
    if cuts.empty:
        return f"TSOs cut no margin. {raised}"
    share = tsos["reductionMwh"].iloc[0] / cuts["mwh"].sum()
    most = (
        ""
        if tsos["tso"].iloc[0] == NO_TSO
        else f", {percent(share)} of it by {tso_title(tsos['tso'].iloc[0])}"
    )
    return f"TSOs cut margins by {_amount(cuts)}{most}. {raised}"


def _amount(each: pd.DataFrame) -> str:
    return f"{written(each['mwh'].sum())} MWh on {counted(each['key'].nunique(), 'CNEC')}"


VALIDATION = Question(
    "validation-reductions",
    "Validation reductions and increases: per CNEC, per TSO or each one",
    (*periods.PARAMETERS, "per"),
    validation,
)
