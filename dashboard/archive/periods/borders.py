"""Queries on one border over a period. Each answer is indexed by the start of the MTU."""

import pandas as pd

from dashboard.archive.periods import sql
from dashboard.archive.periods.period import Period
from dashboard.market.borders import Border
from dashboard.market.columns import TIME


def measured(period: Period, border: Border) -> list[pd.DataFrame]:
    """Of a period of domains: hours, flowFb, minFlow and maxFlow of the border's CNEC, and of its reverse."""
    own, back = ("-".join(way.cnec_ends) for way in (border, border.reverse))
    query = "FROM rows WHERE subject IN ($own, $back) ORDER BY dateTimeUtc, priced DESC"
    rows = sql.select(period.files("borders", overlapping=True), query, own=own, back=back)
    return [_by_time(rows[rows["subject"] == subject]) for subject in (own, back)]


def capacities(period: Period, border: Border) -> list[pd.DataFrame]:
    """Of a period of the MaxBflow table: hours and capacity of the border, and of its reverse."""
    own, back = border.name, border.reverse.name
    rows = period.select("capacities", "FROM rows WHERE border IN ($own, $back)", own=own, back=back)
    return [_by_time(rows[rows["border"] == name]) for name in (own, back)]


def relative_prices(period: Period) -> pd.DataFrame:
    """Of a period of domains: a column for each zone that shadow prices give a price."""
    return _by_time(sql.select(period.files("relative_prices", overlapping=True), "FROM rows"))


def _by_time(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.drop_duplicates(TIME).set_index(TIME)
