"""Queries on single constraints over a period."""

import pandas as pd

from dashboard.archive.periods import sql
from dashboard.archive.periods.period import Period
from dashboard.market.columns import TIME

_NAMES = f"""
    SELECT key, {sql.latest("mrId", "cnecName", "tso", "zones", "contName", "role")},
        max(dateTimeUtc) AS lastSeen, string_agg(DISTINCT cnecName, ' ') AS names
    FROM rows GROUP BY 1 ORDER BY cnecName, key"""


def history(period: Period, key: str) -> pd.DataFrame:
    """A row per MTU in which the constraint was in the domain; from the market result where held."""
    files = period.required().files("series", overlapping=True)
    rows = sql.select(files, "FROM rows WHERE key = $key ORDER BY dateTimeUtc, priced DESC", key=key)
    return rows.drop_duplicates(TIME, ignore_index=True).astype({"nonRedundant": "boolean"})


def directory(period: Period) -> pd.DataFrame:
    """Every constraint of the period as it was last seen, with all the `names` that it had."""
    return period.select("names", _NAMES)


def names(period: Period) -> pd.DataFrame:
    """Each `cnecName` of the period with the `key` that it stood for; a name may have stood for several."""
    return period.select("names", "SELECT DISTINCT cnecName, key FROM rows")


def adjustments(period: Period, key: str = "", known_as: tuple[str, ...] = ()) -> pd.DataFrame:
    """The validation table's IVAs by MTU: all, or one constraint's, by name where a row has no mRID."""
    query = """
        FROM rows WHERE $key = '' OR key = $key OR (mrId IS NULL AND list_contains($names, cnecName))
        ORDER BY dateTimeUtc, key"""
    return period.select("adjustments", query, key=key, names=known_as)
