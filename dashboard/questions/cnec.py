"""One constraint: its margin in an MTU, and its history over a period."""

from dataclasses import dataclass
from math import nan
from typing import Any

import pandas as pd

from dashboard.analysis.constraints import METERS
from dashboard.analysis.durations import episodes
from dashboard.analysis.loading import loading_borders, ptdfs_of
from dashboard.archive.periods import history
from dashboard.archive.periods.coverage import ADJUSTMENTS, HISTORY, Coverage
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Absent, Reader
from dashboard.market.calendar import Mtu
from dashboard.market.cnecs import read_name
from dashboard.market.columns import RAM_TERMS, TIME, Column, domain_column
from dashboard.market.errors import BadInput
from dashboard.market.numbers import in_hours, mw, percent, price
from dashboard.questions import period as periods
from dashboard.questions.cnec_search import NoSuchConstraint, key_of, mtu_domain
from dashboard.questions.congestion import RENT
from dashboard.questions.period import PeriodFinding, found, hours_column, mean_over_time
from dashboard.questions.query import Query
from dashboard.questions.question import Question

COLUMNS = (
    domain_column(TIME),
    *map(domain_column, ("ram", "flowFb", "shadowPrice")),
    Column("binding", "Binding", "flag", help="Whether it has a shadow price; not known before the auction"),
    domain_column("nonRedundant"),
    *map(domain_column, RAM_TERMS),
    RENT,
    Column("spanning", "Spanning", "flag", help="The row stands for both halves of a spanning backup"),
    domain_column("cnecName", "Name at the time"),
    periods.MRID,
)
IVA_COLUMNS = (
    periods.START,
    periods.END,
    hours_column("hours", "Hours", "For how long the adjustment held"),
    domain_column("iva"),
    Column("justification", "Reason", help="As the TSO gave it in the validation table"),
)
_IDENTITY = ["key", "mrId", "cnecName", "tso", "zones", "contName"]
_KEPT = [TIME, "hours", "iva", "justification"]


@dataclass(frozen=True)
class Constraint:
    identity: dict[str, Any]
    is_meter: bool  # a border or net-position row, whose RAM is a placeholder
    row: pd.Series | None  # in the MTU asked for
    absence: Absent | None  # of that MTU's whole domain
    record: dict[str, float]  # over the period; NaN where it is not known
    ivas: pd.DataFrame
    reasons: Coverage  # of the validation table
    finding: PeriodFinding  # its table is the history


def constraint(reader: Reader, query: Query) -> Constraint:
    if "cnec" not in query:
        raise BadInput("cnec", "is missing; give a constraint's mRID or name, which cnec-search finds")
    span, domain = periods.span_of(query), mtu_domain(reader, query.mtu)
    period = Period(reader, HISTORY, span)
    key = key_of(reader, query.text("cnec"), domain, period)
    own = domain.rows[domain.rows["key"] == key] if domain.rows is not None else ()
    row = own.iloc[0] if isinstance(own, pd.DataFrame) and len(own) else None
    rows = _history(period, key)
    if row is None and rows.empty:
        raise NoSuchConstraint("cnec", f"that constraint is not in the days held of {period.coverage.dates}")
    names = tuple(rows["cnecName"].unique())
    identity = _known((rows.iloc[-1] if row is None else row).reindex(_IDENTITY).to_dict())
    identity["otherNames"] = [name for name in names if name != identity["cnecName"]]
    # Reasons are an extra, which an offline archive may lack.
    validation = Period(reader, ADJUSTMENTS, span, fetch=not reader.archive.offline)
    ivas, record = _ivas(rows, validation, key, names), _record(rows, period)
    title = reader.labels.shown(identity).text
    is_meter = read_name(identity["cnecName"]).role in METERS and not record["hoursBinding"] > 0
    told = _metered(row, query.mtu) if is_meter else f"{_over_period(record, rows)} {_in_mtu(row, query.mtu)}"
    finding = found(
        period.coverage,
        f"{title} {told}".strip(),
        rows,
        COLUMNS,
        lacking=periods.unpriced(period),
        method=[*validation.coverage.notes, *([str(domain.absence)] if domain.absence else [])],
        facts={
            "constraint": {name: value for name, value in identity.items() if name != "key"},
            **record,
            "mtu": None if row is None else _mtu_facts(row),
            "ivas": ivas[[column.name for column in IVA_COLUMNS]].to_dict("records"),
        },
    )
    return Constraint(identity, is_meter, row, domain.absence, record, ivas, validation.coverage, finding)


def _history(period: Period, key: str) -> pd.DataFrame:
    if not period.tables:
        names = [*(column.name for column in COLUMNS), "hours"]
        return pd.DataFrame(columns=names, dtype="float64").astype({TIME: "datetime64[us, UTC]"})
    rows = history.history(period, key)
    binding = rows["shadowPrice"].notna().astype("boolean").where(rows["priced"])
    return rows.assign(binding=binding, rent=rows["rent"].where(rows["priced"]))


def _record(rows: pd.DataFrame, period: Period) -> dict[str, float]:
    """Shares are of the hours held: a constraint that is not in the domain neither binds nor is an edge."""
    hours, bound = rows["hours"], rows[rows["shadowPrice"].notna()]
    priced, flagged = period.cleared_hours() or nan, period.hours_with("nonRedundant") or nan
    edge = hours[rows["nonRedundant"].fillna(False).astype(bool)].sum() if flagged > 0 else nan
    binding = bound["hours"].sum() if priced > 0 else nan
    return {
        "hoursInDomain": hours.sum() if period.tables else nan,
        "hoursNonRedundant": edge,
        "shareNonRedundant": edge / flagged,
        "hoursBinding": binding,
        "shareBinding": binding / priced,
        "meanShadowPrice": mean_over_time(bound, "shadowPrice"),
        "meanRam": mean_over_time(rows, "ram"),
        "rent": bound["rent"].sum(skipna=False) if priced > 0 else nan,
    }


def _ivas(rows: pd.DataFrame, validation: Period, key: str, names: tuple[str, ...]) -> pd.DataFrame:
    """Those of the validation table, and any further ones in the domain, which gives no reason."""
    adjusted = rows[rows["iva"].fillna(0) != 0].reindex(columns=_KEPT).astype({"justification": "str"})
    if validation.tables:
        listed = history.adjustments(validation, key, names)[_KEPT]
        adjusted = pd.concat([listed, adjusted[~adjusted[TIME].isin(listed[TIME])]], ignore_index=True)
    return episodes(adjusted, ["iva", "justification"])


def _over_period(record: dict[str, float], rows: pd.DataFrame) -> str:
    if rows.empty:
        return "has no history in the days held."
    if record["hoursBinding"] > 0:
        bound = f"{in_hours(record['hoursBinding'])}, {percent(record['shareBinding'])} of the time"
        return f"bound for {bound}, at a mean {price(record['meanShadowPrice'])}."
    edge = f"was non-redundant for {percent(record['shareNonRedundant'])} of the time"
    return f"never bound, and {edge}." if record["hoursBinding"] == 0 else f"{edge}."


def is_out(row: pd.Series) -> bool:
    return str(row.get("cneStatus")) == "OUT"


def _in_mtu(row: pd.Series | None, mtu: Mtu) -> str:
    if row is None:
        return ""
    if is_out(row):
        return f"At {mtu.label} on {mtu.day} its status is OUT, so it does not limit trade."
    binds = f", and it binds at {price(row['shadowPrice'])}" if pd.notna(row["shadowPrice"]) else ""
    return f"At {mtu.label} on {mtu.day} its RAM is {mw(row['ram'])}{binds}."


def _metered(row: pd.Series | None, mtu: Mtu) -> str:
    flow = nan if row is None else row["flowFb"]
    now = f" At {mtu.label} on {mtu.day} the flow is {mw(flow)}." if pd.notna(flow) else ""
    return f"is there to measure a flow, so its RAM is no real limit.{now}"


def _mtu_facts(row: pd.Series) -> dict[str, Any]:
    figures = row[[TIME, "dataset", *RAM_TERMS, "ram", "flowFb", "shadowPrice", "nonRedundant", "spanning"]]
    return _known(figures.to_dict()) | {
        **_known({"cneStatus": row.get("cneStatus")}),
        "ptdfs": ptdfs_of(row),
        "borders": loading_borders(row).to_dict("records"),
    }


def _known(values: dict[str, Any]) -> dict[str, Any]:
    return {name: None if pd.isna(value) else value for name, value in values.items()}


def _ask(reader: Reader, query: Query) -> PeriodFinding:
    return constraint(reader, query).finding


CNEC = Question(
    "cnec",
    "One constraint's RAM, flow and shadow price over a period, and its margin in one MTU",
    ("cnec", *periods.PARAMETERS, "date", "mtu"),
    _ask,
)
