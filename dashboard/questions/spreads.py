"""Why do two zones' prices differ: in one MTU, through a day, and for every pair?"""

from datetime import date

import numpy as np
import pandas as pd

from dashboard.analysis import spreads
from dashboard.analysis.prices import Levels
from dashboard.analysis.spreads import ACCURACY, WHY_NOT_DK1
from dashboard.archive.labels import Labels
from dashboard.archive.reader import Absent, Loading, Reader
from dashboard.market import calendar, numbers
from dashboard.market.calendar import Mtu
from dashboard.market.columns import TIME, Column, domain_column
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import BadInput
from dashboard.market.zones import REAL_ZONES
from dashboard.questions.levels import held_levels, needed_levels, refusals
from dashboard.questions.memo import remembered
from dashboard.questions.period import ZONES
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.results import PRICED, check_result, priced_rows, result_rows

DEFAULT_PAIR = {"from": "SE2", "to": "SE3"}

CNEC_NAME = domain_column("cnecName", "CNEC")
CONTRIBUTION = Column(
    "contribution", "Contribution", "price", "EUR/MWh", "Shadow price × (PTDF of From − PTDF of To)"
)
PAIR_COLUMNS = (
    Column("from", "From"),
    Column("to", "To"),
    Column("spread", "Spread", "price", "EUR/MWh", "The price in To less the price in From"),
)
_PTDF_HELP = "Power transfer distribution factor: MW on this CNEC per MW from {}"


class NoDk1Price(BadInput):
    """Without its published price, DK1 is no zone that a spread can be asked of."""

    def __init__(self, pair: tuple[str, str], cause: str) -> None:
        super().__init__("from" if pair[0] == "DK1" else "to", f"{WHY_NOT_DK1}. {cause.rstrip('.')}")


def pair_of(query: Query) -> tuple[str, str]:
    """`from` and `to`; by default the ends of `border`, if both are Nordic zones."""
    ends = query.border.ends if query.border else ()
    defaults = ends if ends and set(ends) <= set(REAL_ZONES) else DEFAULT_PAIR.values()
    origin, destination = (
        query.choice(name, REAL_ZONES, zone) for name, zone in zip(DEFAULT_PAIR, defaults, strict=True)
    )
    return origin, destination


def dk1_method(pair: tuple[str, str]) -> list[str]:
    if not (way := spreads.route_of(*pair)):
        return []
    return [
        f"DK1's spread comes from its published price. It is split by way of {way.link}, whose part is "
        "what the constraints on either side leave unexplained."
    ]


def _over_link(
    reader: Reader, when: date | Mtu, pair: tuple[str, str]
) -> tuple[pd.DataFrame, pd.Series, list[str]]:
    """The parts of a spread with DK1, their sum by MTU, and notes."""
    rows = priced_rows(reader, when)
    try:
        levels = needed_levels(reader, when)
    except Absent as absent:
        if isinstance(absent, Loading):
            raise
        raise NoDk1Price(pair, str(absent)) from None
    if levels is None or levels.published["DK1"].isna().all():
        raise NoDk1Price(pair, "No price of DK1 is held for this time")
    prices = levels.prices.reindex(pd.Index(rows[TIME].unique(), name=TIME))
    totals = (prices[pair[1]] - prices[pair[0]]).round(2)
    notes = [*refusals(levels), *dk1_method(pair), *filter(None, [levels.credit])]
    return spreads.contributions_over_link(rows, *pair, totals), totals, notes


def _spread(reader: Reader, query: Query) -> Finding:
    origin, destination = pair = pair_of(query)
    if "DK1" in pair:
        parts, _, notes = _over_link(reader, query.mtu, pair)
    else:
        parts, notes = spreads.contributions(result_rows(reader, query.mtu, PRICED), *pair), []
    total = parts["contribution"].sum(skipna=False)
    cause = spreads.main_cause(parts).to_dict() if abs(total) >= ACCURACY else None
    columns = (
        CNEC_NAME,
        CONTRIBUTION,
        domain_column("shadowPrice"),
        Column("ptdfFrom", f"PTDF {origin}", "ptdf", help=_PTDF_HELP.format(origin)),
        Column("ptdfTo", f"PTDF {destination}", "ptdf", help=_PTDF_HELP.format(destination)),
        *map(domain_column, ("tso", "biddingZoneFrom", "biddingZoneTo", "mrId", TIME)),
        ZONES,
    )
    unknown = int((parts["contribution"].isna() & parts["shadowPrice"].notna()).sum())
    lacking = f"A PTDF is missing on {numbers.counted(unknown, 'binding CNEC')}, so the parts are not whole."
    return Finding(
        f"At {query.mtu.interval} {_verdict(parts, cause, pair, reader.labels)}.",
        parts,
        columns,
        [lacking, *notes] if unknown else notes,
        {"from": origin, "to": destination, "spread": total, "mainCause": stated_cause(cause)},
        named_cnecs(cause),
    )


def stated_cause(cause: dict | None) -> dict | None:
    return cause and {name: cause[name] for name in ("cnecName", "mrId", "contribution")}


def named_cnecs(cause: dict | None) -> list[tuple[str | None, str]]:
    """For `Finding.cnecs`. The part that stands for a link is no CNEC."""
    return (
        [(cause["mrId"], cause["cnecName"])] if cause and not spreads.link_of_part(cause["cnecName"]) else []
    )


def _verdict(parts: pd.DataFrame, cause: dict | None, pair: tuple[str, str], labels: Labels) -> str:
    origin, destination = pair
    total = parts["contribution"].sum(skipna=False)
    if pd.isna(total):
        return f"the spread from {origin} to {destination} is not known"
    if cause is None:
        why = ": no constraint binds" if parts.empty else ""
        return f"{origin} and {destination} have the same price{why}"
    return (
        f"{destination} is {apart(total)} than {origin}. The main cause is {labels.shown(cause).text}, "
        f"with {numbers.price(cause['contribution'], signed=True)}"
    )


def apart(spread: float) -> str:
    return f"{numbers.price(abs(spread))} {'dearer' if spread >= 0 else 'cheaper'}"


def _spread_day(reader: Reader, query: Query) -> Finding:
    pair = pair_of(query)
    if "DK1" in pair:
        return _day_finding(query.day, pair, *_over_link(reader, query.day, pair))
    check_result(reader, query.day)
    return remembered(_parts_of_day, reader, [(SHADOW_PRICES, query.day)], query.day, *pair)


def _parts_of_day(reader: Reader, day: date, origin: str, destination: str) -> Finding:
    rows = priced_rows(reader, day)
    parts = spreads.contributions(rows, origin, destination)
    totals = spreads.relative_prices(rows, origin)[destination]
    return _day_finding(day, (origin, destination), parts, totals, notes=[])


def _day_finding(
    day: date, pair: tuple[str, str], parts: pd.DataFrame, totals: pd.Series, notes: list[str]
) -> Finding:
    origin, destination = pair
    known, whole = int(totals.count()), len(calendar.mtus(day))
    over = "Over the day" if known == whole else f"Over the {known} known of the day's {whole} MTUs"
    headline = f"{over}, {destination} is on average {apart(totals.mean())} than {origin}."
    if not totals.any():
        headline = f"{over}, {origin} and {destination} have the same price."
    return Finding(
        headline if known else f"The spread from {origin} to {destination} is not known in any MTU.",
        spreads.by_constraint(parts),
        (domain_column(TIME), CNEC_NAME, domain_column("mrId"), CONTRIBUTION),
        notes,
        facts={
            "from": origin,
            "to": destination,
            "spreads": [{TIME: start, "spread": total} for start, total in totals.items()],
        },
    )


def pairs_of(matrix: pd.DataFrame) -> pd.DataFrame:
    """A matrix with a row for each pair of different zones."""
    rows, columns = np.nonzero(matrix.index.to_numpy()[:, np.newaxis] != matrix.columns.to_numpy())
    return pd.DataFrame(
        {
            "from": matrix.index[rows],
            "to": matrix.columns[columns],
            "spread": matrix.to_numpy()[rows, columns],
        }
    )


def on_dk1(matrix: pd.DataFrame, levels: Levels | None) -> tuple[list[str], dict[str, str]]:
    """A matrix's notes and facts: the credit for DK1's price, or why it has no DK1."""
    if not levels or "DK1" not in matrix:
        return [f"{WHY_NOT_DK1}."], {}
    return [levels.credit] if levels.credit else [], {"credit": levels.credit}


def _spread_matrix(reader: Reader, query: Query) -> Finding:
    matrix = spreads.spread_matrix(result_rows(reader, query.mtu, PRICED))
    if levels := held_levels(reader, query.mtu):
        matrix = spreads.with_dk1(matrix, levels.prices.iloc[0])
    pairs, unknown = pairs_of(matrix), matrix.index[np.isnan(matrix.to_numpy()).all(axis=0)]
    widest = f"the widest {'known ' if len(unknown) else ''}spread is {numbers.price(pairs['spread'].max())}"
    headline = f"At {query.mtu.interval} {widest if pairs['spread'].count() else 'no spread is known'}."
    lacking = [f"A PTDF is missing, so there is no spread for {', '.join(unknown)}."] if len(unknown) else []
    notes, facts = on_dk1(matrix, levels)
    return Finding(headline, pairs, PAIR_COLUMNS, [*lacking, *notes], facts)


SPREAD = Question(
    "spread",
    "Each binding CNEC's part of price(to) − price(from) in one MTU",
    ("date", "mtu", "from", "to", "border"),
    _spread,
)
SPREAD_DAY = Question(
    "spread-day", "The parts of a spread in every MTU of a day", ("date", "from", "to", "border"), _spread_day
)
SPREAD_MATRIX = Question(
    "spread-matrix", "The spread between every two zones in one MTU", ("date", "mtu"), _spread_matrix
)
