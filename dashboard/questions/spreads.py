"""Why do two zones' prices differ: in one MTU, through a day, and for every pair?"""

from datetime import date

import pandas as pd

from dashboard.analysis import spreads
from dashboard.analysis.spreads import ACCURACY, WHY_NOT_DK1, priced_zone
from dashboard.archive.reader import Reader
from dashboard.market import calendar, numbers
from dashboard.market.columns import TIME, Column, domain_column
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.results import check_result, priced_rows

DEFAULT_PAIR = {"from": "SE2", "to": "SE3"}

CNEC_NAME = domain_column("cnecName", "CNEC")
CONTRIBUTION = Column(
    "contribution", "Contribution", "price", "EUR/MWh", "Shadow price × (PTDF of From − PTDF of To)"
)
_PTDF_HELP = "Power transfer distribution factor: MW on this CNEC per MW from {}"


def pair_of(query: Query) -> tuple[str, str]:
    origin, destination = (priced_zone(query.text(name, zone), name) for name, zone in DEFAULT_PAIR.items())
    return origin, destination


def _spread(reader: Reader, query: Query) -> Finding:
    origin, destination = pair_of(query)
    parts = spreads.contributions(priced_rows(reader, query.mtu), origin, destination)
    total = parts["contribution"].sum(skipna=False)
    cause = spreads.main_cause(parts).drop("weight").to_dict() if abs(total) >= ACCURACY else None
    columns = (
        CNEC_NAME,
        CONTRIBUTION,
        domain_column("shadowPrice"),
        Column("ptdfFrom", f"PTDF {origin}", "ptdf", help=_PTDF_HELP.format(origin)),
        Column("ptdfTo", f"PTDF {destination}", "ptdf", help=_PTDF_HELP.format(destination)),
        *map(domain_column, ("tso", "biddingZoneFrom", "biddingZoneTo", "mrId", TIME)),
    )
    unknown = int(parts["contribution"].isna().sum())
    lacking = f"A PTDF is missing on {numbers.counted(unknown, 'binding CNEC')}, so the parts are not whole."
    return Finding(
        f"At {query.mtu.interval} {_verdict(parts, cause, origin, destination)}.",
        parts,
        columns,
        [lacking] if unknown else [],
        {"from": origin, "to": destination, "spread": total, "mainCause": cause},
        [(cause["mrId"], cause["cnecName"])] if cause else [],
    )


def _verdict(parts: pd.DataFrame, cause: dict | None, origin: str, destination: str) -> str:
    total = parts["contribution"].sum(skipna=False)
    if pd.isna(total):
        return f"the spread from {origin} to {destination} is not known"
    if cause is None:
        why = ": no constraint binds" if parts.empty else ""
        return f"{origin} and {destination} have the same price{why}"
    return (
        f"{destination} is {_apart(total)} than {origin}. The main cause is {cause['cnecName']}, "
        f"with {numbers.price(cause['contribution'], signed=True)}"
    )


def _apart(spread: float) -> str:
    return f"{numbers.price(abs(spread))} {'dearer' if spread >= 0 else 'cheaper'}"


def _spread_day(reader: Reader, query: Query) -> Finding:
    pair = pair_of(query)
    check_result(reader, query.day)
    return remembered(_parts_of_day, reader, [(SHADOW_PRICES, query.day)], query.day, *pair)


def _parts_of_day(reader: Reader, day: date, origin: str, destination: str) -> Finding:
    rows = priced_rows(reader, day)
    totals = spreads.relative_prices(rows, origin)[destination]
    known, whole = int(totals.count()), len(calendar.mtus(day))
    over = "Over the day" if known == whole else f"Over the {known} known of the day's {whole} MTUs"
    headline = f"{over}, {destination} is on average {_apart(totals.mean())} than {origin}."
    if not totals.any():
        headline = f"{over}, {origin} and {destination} have the same price."
    return Finding(
        headline if known else f"The spread from {origin} to {destination} is not known in any MTU.",
        spreads.by_constraint(spreads.contributions(rows, origin, destination)),
        (domain_column(TIME), CNEC_NAME, domain_column("mrId"), CONTRIBUTION),
        facts={
            "from": origin,
            "to": destination,
            "spreads": [{TIME: start, "spread": total} for start, total in totals.items()],
        },
    )


def _spread_matrix(reader: Reader, query: Query) -> Finding:
    matrix = spreads.spread_matrix(priced_rows(reader, query.mtu))
    pairs = matrix.rename_axis(index="from", columns="to").stack().reset_index(name="spread")
    columns = (
        Column("from", "From"),
        Column("to", "To"),
        Column("spread", "Spread", "price", "EUR/MWh", "The price in To less the price in From"),
    )
    pairs, unknown = pairs[pairs["from"] != pairs["to"]], matrix.index[matrix.isna().all()]
    widest = f"the widest {'known ' if len(unknown) else ''}spread is {numbers.price(pairs['spread'].max())}"
    headline = f"At {query.mtu.interval} {widest if pairs['spread'].count() else 'no spread is known'}."
    lacking = [f"A PTDF is missing, so there is no spread for {', '.join(unknown)}."] if len(unknown) else []
    return Finding(headline, pairs, columns, [*lacking, f"{WHY_NOT_DK1}."])


SPREAD = Question(
    "spread",
    "Each binding CNEC's part of price(to) − price(from) in one MTU",
    ("date", "mtu", "from", "to"),
    _spread,
)
SPREAD_DAY = Question(
    "spread-day", "The parts of a spread in every MTU of a day", ("date", "from", "to"), _spread_day
)
SPREAD_MATRIX = Question(
    "spread-matrix", "The spread between every two zones in one MTU", ("date", "mtu"), _spread_matrix
)
