"""How much room did the auction leave on a border?"""

from datetime import date

import pandas as pd

from dashboard.analysis.border_room import room_left
from dashboard.analysis.clearing import uncleared
from dashboard.analysis.constraints import TEXTS
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.archive.labels import Labels
from dashboard.archive.reader import Reader
from dashboard.market.borders import BORDERS, Border
from dashboard.market.columns import RESULT_NAMES, TIME, Column, domain_column, megawatts
from dashboard.market.datasets import PTDF, SHADOW_PRICES
from dashboard.market.numbers import counted, mw
from dashboard.questions.memo import remembered_for
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.results import check_result
from dashboard.questions.what_if import market_result

THRESHOLD = 3  # per cent, as the TSOs last announced for intraday
_PARAMETERS = ("hub", "border", "threshold")
# What a question about a whole day reads of a domain, beside PTDFs.
DAY_COLUMNS = (TIME, *TEXTS, "cneStatus", "significant", "nonRedundant", "ram", "fall")
_COLUMNS = (
    domain_column(TIME),
    Column("border", "Border", help="From the first zone to the second"),
    megawatts("room", "Room left", "The further trade over this border alone that fills a constraint"),
    domain_column("mrId"),
    domain_column("cnecName", "Closed by"),
    domain_column("tso"),
    megawatts("margin", "Margin left", "RAM − (Flow_FB − F0) of that constraint"),
    Column("ptdf", "PTDF", "ptdf", help="MW of flow on that constraint per MW traded over the border"),
    Column("remark", "Remark", help="Why there is no number"),
)


def border_of(query: Query) -> Border:
    """The sidebar's border, or else one of its hub's."""
    of_hub = (border for border in BORDERS.values() if query.hub and border.touches(query.hub))
    return query.border or next(of_hub, BORDERS["SE2-SE3"])


def threshold_of(query: Query, default: float = THRESHOLD) -> float:
    """In per cent."""
    return query.number("threshold", default, 0, 100)


def one_border_alone(threshold: float) -> str:
    return (
        "Room left is for this border alone, with all other trade as it cleared and zone-to-zone PTDFs"
        f" under {threshold:g}% ignored. It is trade, of which a part may flow by other borders, and is not"
        " the published intraday capacity."
    )


def room(reader: Reader, query: Query) -> Finding:
    border, threshold = border_of(query), threshold_of(query)
    result = market_result(reader, query.mtu)
    table, doubts = room_left(result, border, threshold / 100), result.warnings("cleared")
    ways = [
        _sentence(way, row, reader.labels)
        for way, (_, row) in zip((border, border.reverse), table.iterrows(), strict=True)
    ]
    closed = table.dropna(subset="cnecName")
    return Finding(
        f"After the auction of {query.mtu.interval}, {'; '.join(ways)}.",
        table,
        _COLUMNS,
        notes=[one_border_alone(threshold), *doubts],
        facts={"threshold": threshold, "doubts": doubts},
        cnecs=list(zip(closed["mrId"], closed["cnecName"], strict=True)),
    )


def room_through_day(reader: Reader, query: Query) -> Finding:
    border, threshold = border_of(query), threshold_of(query)
    table, lacking = remembered_for(_day, reader, [(SHADOW_PRICES, query.day)], query.day, border, threshold)
    if lacking:
        check_result(reader, query.day)
    full = [int((table["room"][table["border"] == way.name] == 0).sum()) for way in (border, border.reverse)]
    headline = (
        f"Of {counted(table[TIME].nunique(), 'MTU')} on {query.day}, the auction left no room"
        f" in {full[0]} on {border.label}, and in {full[1]} on {border.reverse.label}."
    )
    return Finding(headline, table, _COLUMNS, [one_border_alone(threshold)], {"threshold": threshold})


def _day(reader: Reader, day: date, border: Border, threshold: float) -> tuple[pd.DataFrame, bool]:
    """With whether some MTUs have no market result."""
    rows = reader.table(
        SHADOW_PRICES, day, [*DAY_COLUMNS, *RESULT_NAMES, *(PTDF.prefix + zone for zone in border.exchange)]
    )
    table, lacking = room_left(PublishedDomain.of(rows.to_pandas()), border, threshold / 100), uncleared(rows)
    return table[~table[TIME].isin(lacking)].reset_index(drop=True), bool(lacking)


def _sentence(way: Border, row: pd.Series, labels: Labels) -> str:
    if pd.isna(row["room"]):
        return f"the room on {way.label} is unknown: {row['remark']}"
    left = f"{mw(row['room'])} left" if row["room"] else "no room left"
    return f"{way.label} has {left}, closed by {labels.shown(row).text}"


ROOM = Question(
    "border-room",
    "The room that an MTU's auction left on one border, each way, and the constraint that closes it",
    ("date", "mtu", *_PARAMETERS),
    room,
)
ROOM_THROUGH_DAY = Question(
    "border-room-day",
    "The room left on one border in each MTU of a day",
    ("date", *_PARAMETERS),
    room_through_day,
)
