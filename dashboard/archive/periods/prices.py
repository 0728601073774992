"""Queries on prices and spreads over a period."""

import pandas as pd

from dashboard.analysis.prices import Levels
from dashboard.analysis.spreads import NODES, PRICED_ZONES
from dashboard.archive.periods import sql
from dashboard.archive.periods.period import Period
from dashboard.market.columns import TIME

_COLUMNS = {node: f'"{node}"' for node in NODES}


def levels(prices: Period, results: Period) -> Levels | None:
    """The real zones' prices on the days held; None if no published price is."""
    if not prices.tables:
        return None
    rows = prices.select("published", "FROM rows")
    published = rows.drop(columns="source").groupby(TIME).first()
    relative = relative_prices(results) if results.tables else None
    return Levels.of(published, relative, rows["source"].unique())


def relative_prices(results: Period) -> pd.DataFrame:
    """By the start of each MTU that has a result: its `day`, its `hours` and each priced zone against SE3."""
    return results.select("relative_prices", "FROM rows").set_index(TIME)


def spread_parts(results: Period, start: str, end: str) -> pd.DataFrame:
    """Per day and binding CNEC, its part of the spread between two of `NODES`, in EUR/MWh times hours."""
    query = f"""
        SELECT day, key, cnecName, mrId, tso, zones, {_COLUMNS[end]} - {_COLUMNS[start]} AS contribution
        FROM rows ORDER BY day, key"""
    return results.select("price_parts", query)


def relative_sums(results: Period) -> pd.Series:
    """Each priced zone against SE3, in EUR/MWh times hours; NaN if it is unknown in any MTU."""
    mtus = relative_prices(results)
    return mtus[list(PRICED_ZONES)].mul(mtus["hours"], axis=0).sum(skipna=False)


def contingencies(results: Period) -> pd.Series:
    """By `key`, as of the period's last day."""
    query = f"SELECT key, {sql.latest('contName')} FROM rows GROUP BY 1"
    return sql.select(results.files("names")[-1:], query).set_index("key")["contName"]


def cleared_hours(results: Period) -> pd.Series:
    """By day, for those that have a market result."""
    query = "SELECT day, sum(hours) AS hours FROM rows GROUP BY 1 ORDER BY 1"
    return results.select("relative_prices", query).set_index("day")["hours"]
