"""Queries on the binding constraints of a period."""

from dataclasses import dataclass

import pandas as pd

from dashboard.archive.periods import sql
from dashboard.archive.periods.period import Period
from dashboard.market.places import places_of_link

# What a ranking can be by, and the column that tells its rows apart.
GROUPS = {"cnec": "key", "tso": "tso", "pair": "zones"}

_CHOSEN = (
    "(len($tsos) = 0 OR list_contains($tsos, tso)) AND (len($at) = 0 OR list_contains($at, upper(zones)))"
)
# One unknown rent makes the sum unknown.
_RENT = "CASE WHEN count(rent) = count(*) THEN sum(rent) END"


@dataclass(frozen=True)
class Selection:
    tsos: tuple[str, ...] = ()
    pair: str = ""

    @property
    def places(self) -> tuple[str, ...]:
        """A virtual zone stands for its link."""
        pair = self.pair.upper()
        return (pair, *places_of_link(pair)) if pair else ()


def ranking(period: Period, by: str, chosen: Selection) -> pd.DataFrame:
    """A row per constraint, TSO or zone pair that bound, dearest first.

    A group binds for as long as any of its constraints does.
    """
    group = GROUPS[by]
    if by == "cnec":
        own, source = f"sum(hours) AS hoursBinding, {sql.latest('mrId', 'cnecName', 'tso', 'zones')}", "rows"
    else:
        own = "sum(hours) FILTER (place = 1) AS hoursBinding, count(DISTINCT key) AS constraints"
        place = f"row_number() OVER (PARTITION BY {group}, dateTimeUtc) AS place"
        source = f"(SELECT *, {place} FROM rows WHERE {_CHOSEN})"
    query = f"""
        SELECT {group}, {own}, count(DISTINCT day) AS days, {_RENT} AS rent,
            sum(shadowPrice * hours) / sum(hours) AS meanShadowPrice, max(shadowPrice) AS maxShadowPrice
        FROM {source} WHERE {_CHOSEN} GROUP BY 1 ORDER BY rent DESC, 1"""
    ranked = period.select("binding", query, tsos=chosen.tsos, at=chosen.places)
    ranked = ranked.assign(shareOfTime=ranked["hoursBinding"] / period.cleared_hours())
    return _renamed(period, ranked) if by == "cnec" else ranked


def per_mtu(period: Period, chosen: Selection) -> pd.DataFrame:
    """Each MTU in which something bound: its rent, how many bound, and the sum of their shadow prices."""
    query = f"""
        SELECT dateTimeUtc, any_value(hours) AS hours, {_RENT} AS rent,
            count(*) AS binding, sum(shadowPrice) AS shadowPrices
        FROM rows WHERE {_CHOSEN} GROUP BY 1"""
    return period.select("binding", query, tsos=chosen.tsos, at=chosen.places)


def _renamed(period: Period, ranked: pd.DataFrame) -> pd.DataFrame:
    """A constraint may have been renamed since it last bound."""
    query = f"SELECT key, {sql.latest('cnecName')} FROM rows GROUP BY 1"
    names = sql.select(period.files("names")[-1:], query).set_index("key")["cnecName"]
    return ranked.assign(cnecName=ranked["key"].map(names).fillna(ranked["cnecName"]))
