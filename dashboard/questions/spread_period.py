"""Why did two zones' prices differ over weeks or months?"""

from dataclasses import dataclass
from typing import TypeVar

import pandas as pd

from dashboard.analysis import spreads
from dashboard.analysis.prices import Levels
from dashboard.analysis.spreads import ACCURACY
from dashboard.archive.labels import Labels
from dashboard.archive.periods import prices as queries
from dashboard.archive.periods.coverage import PUBLISHED_PRICES, RESULTS, held_hours, runs
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market import numbers
from dashboard.market.columns import Column
from dashboard.questions.levels import held_levels_over
from dashboard.questions.period import (
    MRID,
    NAME,
    OTHER_BOUNDS,
    TSO,
    ZONES,
    PeriodFinding,
    found,
    over_days,
    span_of,
)
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from dashboard.questions.results import no_result
from dashboard.questions.spreads import (
    PAIR_COLUMNS,
    NoDk1Price,
    apart,
    dk1_method,
    named_cnecs,
    on_dk1,
    pair_of,
    pairs_of,
    stated_cause,
)

Figures = TypeVar("Figures", pd.Series, pd.DataFrame)

_IDENTITY = ["cnecName", "mrId", "tso", "zones"]
_COLUMNS = (
    NAME,
    Column(
        "contribution",
        "Contribution",
        "price",
        "EUR/MWh",
        "Its part of the mean spread, weighted by MTU length",
    ),
    Column("days", "Days", "quantity", help="The days on which it bound"),
    TSO,
    ZONES,
    MRID,
)


@dataclass(frozen=True)
class _Split:
    """In EUR/MWh times hours, over the days whose spread is known throughout their market result."""

    parts: pd.DataFrame  # day, key, `_IDENTITY` and contribution
    hours: pd.Series  # by day
    lacking: list[str]


def spread_period(reader: Reader, query: Query) -> PeriodFinding:
    """Its details are `by_day`, each day's mean parts, and `totals`, each day's mean spread."""
    origin, destination = pair = pair_of(query)
    period = Period(reader, RESULTS, span_of(query, OTHER_BOUNDS)).required()
    levels = _dk1_levels(reader, period, pair) if spreads.route_of(*pair) else None
    split = _split(period, pair, levels)
    parts, hours = split.parts, float(split.hours.sum())
    groups = parts.groupby("key")
    table = (
        groups[_IDENTITY].last().assign(contribution=groups["contribution"].sum() / hours, days=groups.size())
    )
    table = table.sort_values("contribution", key=abs, ascending=False, kind="stable").reset_index()
    table["contName"] = table["key"].map(queries.contingencies(period)).astype("str")
    mean = table["contribution"].sum() if hours else float("nan")
    cause = _main_cause(table, mean) if abs(mean) >= ACCURACY else None
    by_day = parts.assign(contribution=parts["contribution"] / parts["day"].map(split.hours).astype(float))
    totals = by_day.groupby("day")["contribution"].sum().reindex(split.hours.index, fill_value=0.0)
    daily = totals.rename("spread").reset_index()
    return found(
        period.coverage,
        _headline(period, len(split.hours), pair, mean, cause, reader.labels),
        table,
        _COLUMNS,
        lacking=split.lacking,
        method=[*dk1_method(pair), *filter(None, [levels.credit if levels else ""])],
        facts={
            "from": origin,
            "to": destination,
            "spread": mean,
            "hours": hours,
            "mainCause": stated_cause(cause),
            "spreads": daily.to_dict("records"),
        },
        named=named_cnecs(cause),
        by_day=by_day,
        totals=daily,
    )


def _main_cause(table: pd.DataFrame, mean: float) -> dict:
    furthest = table["contribution"].idxmax() if mean > 0 else table["contribution"].idxmin()
    return table.loc[furthest].to_dict()


def _dk1_levels(reader: Reader, results: Period, pair: tuple[str, str]) -> Levels:
    try:
        prices = Period(reader, PUBLISHED_PRICES, results.coverage.span)
    except Absent as absent:
        if isinstance(absent, Loading):
            raise
        raise NoDk1Price(pair, str(absent)) from None
    if not (levels := queries.levels(prices, results)):
        raise NoDk1Price(pair, f"No published price is held for {results.coverage.dates}")
    return levels


def _split(period: Period, pair: tuple[str, str], levels: Levels | None) -> _Split:
    parts, hours = queries.spread_parts(period, *spreads.nodes_of(*pair)), queries.cleared_hours(period)
    lacking = _without_result(period, hours)
    if unknown := set(parts.loc[parts["contribution"].isna(), "day"]):
        lacking.append(f"Left out, since a binding CNEC lacks a PTDF: {runs(unknown)}.")
    if levels and (way := spreads.route_of(*pair)):
        parts = parts[~parts["zones"].isin([way.name, way.reverse.name]) | (parts["contribution"] != 0)]
        totals = _daily_sums(period, levels.prices[pair[1]] - levels.prices[pair[0]])
        if unpriced := set(totals.index[totals.isna()]):
            lacking.append(f"Left out, since a price is missing or cannot be derived: {runs(unpriced)}.")
        rest = totals.sub(parts.groupby("day")["contribution"].sum(), fill_value=0.0)
        name = spreads.link_part_name(way)
        link = {
            "day": rest.index,
            "key": name,
            "cnecName": name,
            "zones": way.name,
            "contribution": rest.array,
        }
        parts, unknown = pd.concat([parts, pd.DataFrame(link)], ignore_index=True), unknown | unpriced
    return _Split(parts[~parts["day"].isin(unknown)], hours.drop(list(unknown)), lacking)


def _daily_sums(period: Period, values: Figures) -> Figures:
    """By day, of figures by MTU start times the MTU's hours, over the MTUs that have a market result."""
    mtus = queries.relative_prices(period)
    return values.reindex(mtus.index).mul(mtus["hours"], axis=0).groupby(mtus["day"]).sum(skipna=False)


def _without_result(period: Period, hours: pd.Series) -> list[str]:
    cleared = hours.to_dict()
    short = [day for day, status in period.coverage.held.items() if cleared.get(day, 0) < held_hours(status)]
    return [no_result(f"some or all of {runs(short)}")] if short else []


def _headline(
    period: Period, days: int, pair: tuple[str, str], mean: float, cause: dict | None, labels: Labels
) -> str:
    (origin, destination), dates = pair, period.coverage.dates
    if not days:
        return f"The spread from {origin} to {destination} is not known on any day of {dates}."
    over = over_days(period.coverage, days)
    if cause is None:
        return f"{over}, {origin} and {destination} had the same mean price."
    return (
        f"{over}, {destination} was on average {apart(mean)} than {origin}. The main cause was "
        f"{labels.shown(cause).text}, with {numbers.price(cause['contribution'], signed=True)}."
    )


def period_matrix(reader: Reader, query: Query) -> PeriodFinding:
    period = Period(reader, RESULTS, span_of(query, OTHER_BOUNDS)).required()
    hours = queries.cleared_hours(period)
    means = queries.relative_sums(period) / (hours.sum() or float("nan"))
    matrix, levels = spreads.differences(means), held_levels_over(reader, period.coverage.span)
    if levels and len(hours):
        matrix = spreads.with_dk1(matrix, _daily_sums(period, levels.prices).sum(skipna=False) / hours.sum())
    pairs, unknown = pairs_of(matrix), means.index[means.isna()]
    lacking = _without_result(period, hours)
    if len(hours) and len(unknown):
        lacking.append(f"A PTDF is missing, so there is no mean spread for {', '.join(unknown)}.")
    notes, facts = on_dk1(matrix, levels)
    headline = (
        f"Over {period.coverage.dates} the widest mean spread is {numbers.price(pairs['spread'].max())}."
    )
    return found(period.coverage, headline, pairs, PAIR_COLUMNS, lacking=lacking, method=notes, facts=facts)


SPREAD_PERIOD = Question(
    "spread-period",
    "Each CNEC's part of the mean of price(to) − price(from) over a period",
    ("from", "to", "border", *OTHER_BOUNDS, "partial"),
    spread_period,
)
PERIOD_MATRIX = Question(
    "spread-period-matrix",
    "The mean spread between every two zones over a period",
    (*OTHER_BOUNDS, "partial"),
    period_matrix,
)
