"""What keeps binding, and what it costs."""

from datetime import date
from math import nan

import pandas as pd

from dashboard.archive.periods import congestion
from dashboard.archive.periods.congestion import GROUPS, Selection
from dashboard.archive.periods.coverage import RESULTS
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import HOUR, MARKET_TIME, Span
from dashboard.market.columns import TIME, Column
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.numbers import counted, euros, in_hours, percent, price
from dashboard.market.places import place_label
from dashboard.market.tsos import NO_TSO, TSOS, tso_title
from dashboard.questions import period as periods
from dashboard.questions.period import PeriodFinding, found, hours_column, share_column
from dashboard.questions.query import Query
from dashboard.questions.question import Question

RENT = Column("rent", "Congestion rent", "quantity", "EUR", "Shadow price × RAM × hours")
HOURS = hours_column("hoursBinding", "Hours binding", "For a TSO or zone pair: in which any of its own bound")
MEAN_PRICE = Column(
    "meanShadowPrice", "Mean shadow price", "price", "EUR/MWh", "While binding, by MTU length"
)
RANKS = {"rent": RENT, "hours": HOURS, "price": MEAN_PRICE}
TSO_OPTIONS = (*TSOS, NO_TSO)

_FIGURES = (
    HOURS,
    share_column("shareOfTime", "Share of time", "Hours binding as a share of the hours held"),
    Column("days", "Days", "quantity", help="The days on which it bound at all"),
    MEAN_PRICE,
    Column("maxShadowPrice", "Highest shadow price", "price", "EUR/MWh"),
    RENT,
)
_COUNT = Column("constraints", "Constraints", "quantity", help="How many of its constraints bound")
_COLUMNS = {
    "cnec": (periods.NAME, periods.TSO, periods.ZONES, *_FIGURES, periods.MRID),
    "tso": (periods.TSO, _COUNT, *_FIGURES),
    "pair": (periods.ZONES, _COUNT, *_FIGURES),
}
_HOURLY = (
    Column(TIME, "Hour", "time"),
    Column("day", "Day", help="The business day"),
    Column("hour", "Hour", help="Market time"),
    RENT,
    Column("binding", "Constraints binding", "price", help="The mean over the hour's MTUs"),
    Column("shadowPrices", "Sum of shadow prices", "price", "EUR/MWh", "The mean over the hour's MTUs"),
)
_DEFAULT_LEAST = 5.0
_NO_RESULT = "The days held have no market result."


def dearest(reader: Reader, day: date, count: int = 5) -> pd.DataFrame:
    """The day's constraints with most rent, in the ranking's columns. Raises `Absent` without a result."""
    reader.rely_on(SHADOW_PRICES, day)
    return congestion.ranking(Period(reader, RESULTS, Span.of_days(day)), "cnec", Selection()).head(count)


def selection(query: Query) -> Selection:
    return Selection(tuple(query.choices("tso", TSO_OPTIONS)), query.text("pair"))


def least_share(query: Query) -> float:
    """In percent of the time: from where a congestion counts as structural."""
    return query.number("least", _DEFAULT_LEAST, 0, 100)


def ranked(reader: Reader, query: Query) -> PeriodFinding:
    by, rank, chosen = (
        query.choice("by", GROUPS, "cnec"),
        query.choice("rank", RANKS, "rent"),
        selection(query),
    )
    period = Period(reader, RESULTS, periods.span_of(query))
    table = congestion.ranking(period, by, chosen)
    table = table.sort_values(RANKS[rank].name, ascending=False, kind="stable", ignore_index=True)
    has_result = period.cleared_hours() > 0
    total = table["rent"].sum(skipna=False) if has_result else nan
    unknown = (
        ["A binding row has no RAM, so its rent and the totals are not known."]
        if table["rent"].hasnans
        else []
    )
    headline = _headline(reader, table, by, rank, total) if has_result else _NO_RESULT
    return found(
        period.coverage,
        headline,
        table,
        _COLUMNS[by],
        remarks=unknown,
        lacking=periods.unpriced(period),
        facts={"rent": total},
        named=_first(table) if by == "cnec" else [],
    )


def _first(table: pd.DataFrame) -> list[tuple[str | None, str]]:
    return [(top.key, top.cnecName) for top in table.head(1).itertuples()]


def _headline(reader: Reader, table: pd.DataFrame, by: str, rank: str, total: float) -> str:
    if table.empty:
        return "No such constraint bound in the days held."
    top = table.iloc[0]
    name = reader.labels.shown(top).text if by == "cnec" else top[GROUPS[by]]
    if by == "tso":
        name = tso_title(name)
    elif by == "pair":
        name = place_label(name) if pd.notna(name) else "No zone"
    bound = f"{in_hours(top['hoursBinding'])}, {percent(top['shareOfTime'])} of the time"
    if rank == "hours":
        return f"{name} bound longest: {bound}, at a mean {price(top['meanShadowPrice'])}."
    if rank == "price":
        return f"{name} was dearest while it bound: a mean {price(top['meanShadowPrice'])} over {bound}."
    whole = f" of {euros(total)} in all" if pd.notna(total) else ""
    return f"{name} took most rent: {euros(top['rent'])}{whole}. It bound for {bound}."


def hourly(reader: Reader, query: Query) -> PeriodFinding:
    """Every hour of the period; one whose result is not held in full has no figures."""
    chosen, period = selection(query), Period(reader, RESULTS, periods.span_of(query))
    mtus = congestion.per_mtu(period, chosen)
    weighted = mtus[["binding", "shadowPrices"]].mul(mtus["hours"], axis=0).assign(rent=mtus["rent"])
    sums = weighted.groupby(mtus[TIME].dt.floor("h")).sum(skipna=False)
    hours = _hours(period)
    table = hours.join(sums.reindex(hours.index[hours["held"]], fill_value=0.0)).reset_index()
    headline = (
        f"Something bound in {int((table['binding'] > 0).sum()):,} of {counted(hours['held'].sum(), 'hour')}."
    )
    return found(period.coverage, headline, table, _HOURLY, lacking=periods.unpriced(period))


def _hours(period: Period) -> pd.DataFrame:
    coverage = period.coverage
    starts = pd.date_range(coverage.span.start, coverage.span.end, freq=HOUR, inclusive="left", name=TIME)
    local = starts.tz_convert(MARKET_TIME)
    gaps = [gap.start.replace(minute=0) for status in coverage.held.values() for gap in status.gaps]
    gaps += [start.replace(minute=0) for start in period.uncleared()[TIME]]
    columns = {
        "day": local.date,
        "hour": [calendar.clock_label(start) for start in starts.to_pydatetime()],
        "held": pd.Index(local.date).isin(list(coverage.held)) & ~starts.isin(pd.to_datetime(gaps, utc=True)),
    }
    return pd.DataFrame(columns, starts)


def structural(reader: Reader, query: Query) -> PeriodFinding:
    least = least_share(query)
    every = ranked(reader, query.changed(by="cnec", rank="hours", tso="", pair=""))
    table = every.table[(every.table["shareOfTime"] * 100).round(9) >= least]
    headline = f"No constraint bound for {least:g}% of the time or more."
    if every.headline == _NO_RESULT:
        headline = _NO_RESULT
    elif len(table):
        top, rent = table.iloc[0], table["rent"].sum(skipna=False)
        headline = (
            f"{counted(len(table), 'constraint')} bound for {least:g}% of the time or more, and took"
            f" {euros(rent)} of {euros(every.facts['rent'])} in rent. The most frequent is"
            f" {reader.labels.shown(top).text}, at {percent(top['shareOfTime'])}."
        )
    return found(
        every.coverage,
        headline,
        table,
        every.columns,
        remarks=[remark for remark in every.remarks if remark not in every.lacks],
        lacking=[remark for remark in every.remarks if remark in every.lacks],
        facts={"least": least},
        named=_first(table),
    )


_FILTERS = (*periods.PARAMETERS, "tso", "pair")
CONGESTION = Question(
    "congestion",
    "Constraints, TSOs or zone pairs by rent, hours binding and shadow price",
    (*_FILTERS, "by", "rank"),
    ranked,
)
CONGESTION_HOURS = Question("congestion-hours", "Congestion in each hour of a period", _FILTERS, hourly)
STRUCTURAL = Question(
    "structural-congestions",
    "Constraints that bind often, with location, frequency and rent",
    (*periods.PARAMETERS, "least"),
    structural,
)
