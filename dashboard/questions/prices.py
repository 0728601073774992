"""What does power cost in each zone: through a day, and day by day?"""

from dataclasses import dataclass

import pandas as pd

from dashboard.analysis.prices import DERIVED, Levels, daily
from dashboard.archive.periods import prices as queries
from dashboard.archive.periods.coverage import PUBLISHED_PRICES, RESULTS, Coverage, runs
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Absent, Reader
from dashboard.market import calendar, numbers
from dashboard.market.calendar import Span
from dashboard.market.columns import TIME, Column, domain_column
from dashboard.market.datasets import PRICES, SHADOW_PRICES
from dashboard.market.errors import NotPublished
from dashboard.market.zones import REAL_ZONES
from dashboard.questions.levels import HOW_DERIVED, needed_levels, price_range, refusals
from dashboard.questions.market_result import ORIGIN, PRICE
from dashboard.questions.period import PARAMETERS, PeriodFinding, found, over_days, span_of
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question

ZONE = Column("zone", "Zone")
FIGURES = (
    Column("base", "Base", "price", "EUR/MWh", "The mean over the whole day"),
    Column("peak", "Peak", "price", "EUR/MWh", "The mean from 08:00 to 20:00, market time"),
    Column("min", "Min", "price", "EUR/MWh", "The lowest price of an MTU"),
    Column("max", "Max", "price", "EUR/MWh", "The highest price of an MTU"),
)


@dataclass(frozen=True, kw_only=True)
class DayPrices(Finding):
    levels: Levels
    summary: pd.DataFrame  # `daily`'s rows
    lacks: list[str]


@dataclass(frozen=True)
class PeriodPrices:
    finding: PeriodFinding
    results: Coverage | None  # of the market results that the derived prices rest on


def day_prices(reader: Reader, query: Query) -> DayPrices:
    day, neighbours = query.day, query.flag("neighbours")
    if not (levels := needed_levels(reader, day)):
        raise NotPublished(f"{PRICES.title} for {day} has no price.")
    table, summary = levels.table(), daily(levels)
    lacks = [*refusals(levels), *_unknown(reader, query, levels)]
    own = table[table["zone"].isin(REAL_ZONES)]
    return DayPrices(
        f"On {day} {_range(summary)}.{_negative(own)}",
        table if neighbours else own,
        (domain_column(TIME), ZONE, PRICE, ORIGIN),
        [*lacks, *_method(levels, own)],
        {"credit": levels.credit, "complete": not lacks},
        levels=levels,
        summary=summary,
        lacks=lacks,
    )


def _unknown(reader: Reader, query: Query, levels: Levels) -> list[str]:
    """What is lacking for another reason than that the anchors disagree."""
    starts = [mtu.start for mtu in calendar.mtus(query.day)]
    holes = levels.prices.reindex(starts)[list(REAL_ZONES)].drop(levels.refused.index, errors="ignore").isna()
    if not holes.any(axis=None):
        return []
    mtus = [calendar.mtu_at(start.to_pydatetime()) for start in holes.index[holes.any(axis=1)]]
    when = "all day" if len(mtus) == len(starts) else f"in {calendar.describe(mtus)}"
    result = reader.status(SHADOW_PRICES, query.day)
    why = "" if result.held else f" {result.absence}"
    return [f"No price is known for {', '.join(holes.columns[holes.any()])} {when}.{why}"]


def period_prices(reader: Reader, query: Query) -> PeriodPrices:
    """The finding's detail `summary` has each zone's figures over all the days that are held."""
    span = span_of(query)
    prices, results = Period(reader, PUBLISHED_PRICES, span).required(), _results(reader, span)
    if not (levels := queries.levels(prices, results)) or levels.published.empty:
        raise NotPublished(f"{PRICES.title} has no price for {prices.coverage.dates}.")
    table = daily(levels)
    bases = table.pivot(index="day", columns="zone", values="base").reindex(
        index=list(prices.tables), columns=REAL_ZONES
    )
    lacking = refusals(levels)
    if (holes := bases.isna()).any(axis=None):
        zones, days = ", ".join(holes.columns[holes.any()]), runs(holes.index[holes.any(axis=1)])
        lacking.append(f"Some prices of {zones} are not known on {days}; those days have no mean for them.")
    summary = _by_zone(table.dropna(subset="base"))
    whole = summary[summary["days"] == len(bases)]
    finding = found(
        prices.coverage,
        f"{over_days(prices.coverage, len(bases))} {_range(whole)}.",
        table,
        (Column("day", "Day"), ZONE, *FIGURES, ORIGIN),
        lacking=lacking,
        method=_method(levels, table),
        facts={"credit": levels.credit},
        summary=summary,
    )
    return PeriodPrices(finding, None if results.coverage.is_whole else results.coverage)


def _results(reader: Reader, span: Span) -> Period:
    try:
        return Period(reader, RESULTS, span)
    except Absent:  # the published prices stand without JAO's result
        return Period(reader, RESULTS, span, fetch=False)


def _by_zone(days: pd.DataFrame) -> pd.DataFrame:
    hours = days["day"].map({day: Span.of_days(day).hours for day in days["day"].unique()}).astype(float)
    groups = days.assign(base=days["base"] * hours, hours=hours).groupby("zone")
    figures = {
        "base": groups["base"].sum() / groups["hours"].sum(),
        "peak": groups["peak"].mean(),
        "min": groups["min"].min(),
        "max": groups["max"].max(),
        "days": groups.size(),
        "origin": groups["origin"].min(),  # derived, if it is on any day
    }
    return pd.DataFrame(figures).reset_index()


def _range(summary: pd.DataFrame) -> str:
    zones = summary.set_index("zone").reindex(REAL_ZONES)
    means = zones["base"]
    if not means.count():
        return "no zone's price is known throughout"
    among = (
        "" if means.notna().all() else f", of the {numbers.counted(means.count(), 'zone')} known throughout"
    )
    if means.max() - means.min() < 0.005:
        return f"the mean price is {numbers.price(means.max())}{among or ' in all zones'}"
    return f"the mean price runs {price_range(means, zones['origin'])}{among}"


def _negative(table: pd.DataFrame) -> str:
    below = table[table["price"] < 0]
    if below.empty:
        return ""
    zones = ", ".join(sorted(below["zone"].unique()))
    return f" Prices are negative in {numbers.counted(below[TIME].nunique(), 'MTU')}: {zones}."


def _method(levels: Levels, table: pd.DataFrame) -> list[str]:
    derived = f"{HOW_DERIVED}." if (table["origin"] == DERIVED).any() else ""
    return [note for note in (derived, levels.credit) if note]


def _daily_means(reader: Reader, query: Query) -> Finding:
    return period_prices(reader, query).finding


DAY_PRICES = Question(
    "prices",
    "Each zone's published or derived price in each MTU of a day",
    ("date", "neighbours"),
    day_prices,
)
DAILY_PRICES = Question(
    "daily-prices",
    "Each zone's base, peak, lowest and highest price on each day of a period",
    PARAMETERS,
    _daily_means,
)
