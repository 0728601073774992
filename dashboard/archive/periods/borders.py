"""Queries on one border over a period. Each answer is indexed by the start of the MTU."""

import pandas as pd

from dashboard.archive.periods import sql
from dashboard.archive.periods.period import Period
from dashboard.market.borders import Border
from dashboard.market.columns import TIME


def measured(period: Period, border: Border) -> pd.DataFrame:
    """Of a period of domains: hours, flowFb, minFlow and maxFlow of one direction's border CNEC."""
    query = "FROM rows WHERE subject = $subject ORDER BY dateTimeUtc, priced DESC"
    files = period.files("borders", overlapping=True)
    return _by_time(sql.select(files, query, subject="-".join(border.cnec_ends)))


def capacities(period: Period, border: Border) -> pd.DataFrame:
    """Of a period of the MaxBflow table: hours and capacity."""
    return _by_time(period.select("capacities", "FROM rows WHERE border = $border", border=border.name))


def relative_prices(period: Period) -> pd.DataFrame:
    """Of a period of domains: a column for each zone that shadow prices give a price."""
    return _by_time(sql.select(period.files("relative_prices", overlapping=True), "FROM rows"))


def _by_time(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop_duplicates(TIME).set_index(TIME)
