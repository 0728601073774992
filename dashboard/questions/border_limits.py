"""What limits a border? JAO publishes its highest flow, and never the reason."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.analysis.border_limits import Limit, limit_of, limits_of_many
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.rounding import FACTOR, MEGAWATT
from dashboard.archive.labels import Labels
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market import calendar
from dashboard.market.borders import Border
from dashboard.market.calendar import Mtu
from dashboard.market.columns import TIME, Column, domain_column, megawatts
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, SHADOW_PRICES, Dataset
from dashboard.market.errors import Unavailable
from dashboard.market.numbers import counted, mw, written
from dashboard.market.places import PTDF_COLUMNS
from dashboard.questions.border_room import DAY_COLUMNS, border_of
from dashboard.questions.memo import remembered_for
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.what_if import final_domain

WEIGHT = Column("weight", "Weight", "ptdf", help="MW of the highest flow per MW of this constraint's RAM")
METHOD = "MaxBflow = Σ weight × RAM + F0. A weight holds until another constraint takes over."
_COLUMNS = (
    domain_column("mrId"),
    domain_column("cnecName", "Constraint"),
    domain_column("tso"),
    domain_column("ram"),
    WEIGHT,
    megawatts("contribution", "Weight × RAM"),
)
_DAY_COLUMNS = (
    domain_column(TIME),
    *_COLUMNS,
    megawatts("f0", "F0", "The border's flow with all net positions at zero"),
    megawatts("maxBflow", "MaxBflow", "Σ weight × RAM + F0 over this MTU's rows"),
)
# MW by which rounding can move a row's limit: its RAM, and its PTDFs over 100,000 MW of net positions.
_ROW_ERROR = MEGAWATT + FACTOR * 100_000


@dataclass(frozen=True)
class _Day:
    table: pd.DataFrame
    doubts: dict[str, list[Mtu]]  # why some MTUs have no rows, or may have the wrong ones


def limits(reader: Reader, query: Query) -> Finding:
    border, published = border_of(query), final_domain(reader, query.mtu)
    limit = limit_of(published, border)
    official = _published_highest(reader, query.mtu, border, limit)
    doubts = [*published.warnings("final"), *_mismatch(limit, official)]
    facts = {
        "border": border.name,
        "f0": limit.meter.f0,
        "maxBflow": limit.highest,
        "publishedMaxBflow": None if np.isnan(official) else official,
        "doubts": doubts,
    }
    shown = limit.highest if np.isnan(official) or doubts else official
    lead = f"{border.label} can carry at most {mw(shown)} in {query.mtu.interval}"
    main = limit.rows.head(1)
    cnecs = list(zip(main["mrId"], main["cnecName"], strict=True))
    return Finding(
        f"{lead}{_cause(limit.rows, reader.labels)}.", limit.rows, _COLUMNS, [*doubts, METHOD], facts, cnecs
    )


def _published_highest(reader: Reader, mtu: Mtu, border: Border, limit: Limit) -> float:
    """From the MaxBflow table, or else from the border's CNEC."""
    table = reader.optional(MAX_BORDER_FLOW, mtu, [border.column])
    listed = table[border.column].dropna() if table is not None and border.column in table else []
    return float(next(iter(listed), limit.meter.highest))


def _mismatch(limit: Limit, official: float) -> list[str]:
    tolerance = MEGAWATT + _ROW_ERROR * (1 + limit.rows["weight"].sum())
    if not abs(limit.highest - official) > tolerance:
        return []
    return [
        f"The domain gives a MaxBflow of {mw(limit.highest)}, but {mw(official)} is published."
        " Rounding does not explain that, so these may not be the constraints behind the published figure."
    ]


def _cause(rows: pd.DataFrame, labels: Labels) -> str:
    if rows.empty:
        return ", since no trade moves its flow"
    main = rows.iloc[0]
    if len(rows) == 1:
        return f", set by {labels.shown(main).text} alone"
    return (
        f", set by {counted(len(rows), 'constraint')}; {labels.shown(main).text} weighs most,"
        f" at {written(main['weight'], 2)} MW per MW of its RAM"
    )


def limits_through_day(reader: Reader, query: Query) -> Finding:
    """A reader that does not wait may meet `UnderWay`."""
    border, day = border_of(query), query.day
    dataset = _domain_table(reader, day)
    found = remembered_for(_day, reader, [(dataset, day)], dataset, day, border)
    doubts = [f"{calendar.describe(mtus)}: {why}." for why, mtus in found.doubts.items()]
    if found.table.empty and doubts:
        raise Unavailable(f"Nothing can be said of what limits {border.label} on {day}. {' '.join(doubts)}")
    reader.lacks += [f"What limits {border.label} is in doubt on {day}, {doubt}" for doubt in doubts]
    heaviest = found.table.drop_duplicates(TIME)
    if heaviest.empty:
        return Finding(f"No trade moves the flow on {border.label}.", found.table, _DAY_COLUMNS)
    leading = heaviest[heaviest["key"] == heaviest["key"].value_counts().idxmax()]
    mrid, name = leading.iloc[0][["mrId", "cnecName"]]
    headline = (
        f"On {day}, {reader.labels.shown(leading.iloc[0]).text} weighs most on {border.label}"
        f" in {len(leading)} of {counted(len(heaviest), 'MTU')}."
    )
    return Finding(headline, found.table, _DAY_COLUMNS, [METHOD], {"border": border.name}, [(mrid, name)])


def _domain_table(reader: Reader, day: date) -> Dataset:
    """The final domain, or its replica in the shadow-price table if only that can be had."""
    try:
        reader.rely_on(FINAL_DOMAIN, day)
    except Absent as error:
        if isinstance(error, Loading) or not reader.status(SHADOW_PRICES, day).held:
            raise
        return SHADOW_PRICES
    return FINAL_DOMAIN


def _day(reader: Reader, dataset: Dataset, day: date, border: Border) -> _Day:
    distinct, twins = _distinct_domains(reader.table(dataset, day, [*DAY_COLUMNS, *PTDF_COLUMNS]))
    table, doubtful = limits_of_many(PublishedDomain.of(distinct.to_pandas()), border)
    doubts: dict[str, list[Mtu]] = {}
    for start, solved in zip(twins[TIME], twins["solved"], strict=True):
        if solved in doubtful:
            doubts.setdefault(doubtful[solved], []).append(calendar.mtu_at(start.to_pydatetime()))
    return _Day(twins.merge(table.rename(columns={TIME: "solved"}), on="solved"), doubts)


def _distinct_domains(rows: pa.Table) -> tuple[pa.Table, pd.DataFrame]:
    """The quarters of an hour usually share a domain. The table says which is `solved` for each MTU."""
    distinct: list[pa.Table] = []
    twins = []
    _, firsts, counts = np.unique(rows[TIME].to_numpy(), return_index=True, return_counts=True)
    for first, count in zip(firsts, counts, strict=True):
        own = rows.slice(first, count)
        if not (distinct and distinct[-1].drop_columns(TIME).equals(own.drop_columns(TIME))):
            distinct.append(own)
        twins.append((own[TIME][0].as_py(), distinct[-1][TIME][0].as_py()))
    return pa.concat_tables(distinct), pd.DataFrame(twins, columns=[TIME, "solved"])


LIMITS = Question(
    "border-limits",
    "The constraints behind a border's MaxBflow in one MTU, each with its weight",
    ("date", "mtu", "hub", "border"),
    limits,
)
LIMITS_THROUGH_DAY = Question(
    "border-limits-day",
    "The constraints behind a border's MaxBflow in each MTU of a day",
    ("date", "hub", "border"),
    limits_through_day,
)
