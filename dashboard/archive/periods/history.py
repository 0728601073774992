"""Queries on single constraints over a period."""

from pathlib import Path

import numpy as np
import pandas as pd

from dashboard.analysis.day_summaries import HISTORIES
from dashboard.analysis.packed_history import unpacked
from dashboard.archive.periods import sql
from dashboard.archive.periods.period import Period
from dashboard.archive.periods.summaries import rows_with_key
from dashboard.market.columns import TIME

_NAMES = f"""
    SELECT key, {sql.latest("mrId", "cnecName", "tso", "zones", "contName", "role")},
        max(dateTimeUtc) AS lastSeen, string_agg(DISTINCT cnecName, ' ') AS names
    FROM rows GROUP BY 1 ORDER BY cnecName, key"""


def history(period: Period, key: str) -> pd.DataFrame:
    """A row per MTU in which the constraint was in the domain; from the market result where held."""
    files = period.required().files(HISTORIES, overlapping=True)
    return _history(tuple(files), key).copy(deep=False)


@sql.kept
def _history(files: tuple[Path, ...], key: str) -> pd.DataFrame:
    rows = unpacked(rows_with_key(files, key))
    order = np.lexsort([~rows["priced"].to_numpy(), rows[TIME].astype("int64").to_numpy()])
    return rows.take(order).drop_duplicates(TIME, ignore_index=True)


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
