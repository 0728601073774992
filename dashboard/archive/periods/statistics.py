"""Queries for the reports. A distribution comes as the hours spent at each `value`."""

import pandas as pd

from dashboard.archive.periods.history import directory
from dashboard.archive.periods.period import Period

# As shares of Fmax. MNCC is 0, so MACZT is MCCC.
_SHARES = {"maczt": "(ram + aac) / fmax", "frm": "frm / fmax"}
_MACZT = _SHARES["maczt"]
# A margin of exactly the target reaches it, however the division was rounded.
_TARGET = "($target - 1e-9)"


def shares_of_fmax(period: Period, figure: str) -> pd.DataFrame:
    """Per TSO, over real CNECs, to five decimals. `value` is missing where a term is."""
    query = f"""
        SELECT tso, round({_SHARES[figure]}, 5) AS value, sum(hours) AS hours
        FROM rows WHERE real GROUP BY ALL"""
    return period.select("series", query)


def worst_cnecs(period: Period, target: float) -> pd.DataFrame:
    """Per TSO: how often even its worst real CNEC reached `target`, and how often any one did."""
    query = f"""
        , mtus AS (
            SELECT tso, dateTimeUtc, any_value(hours) AS hours, min({_MACZT}) AS worst, count(*) AS cnecs,
                count(*) FILTER ({_MACZT} >= {_TARGET}) AS atTarget, sum(ram / fmax) AS ramShares
            FROM rows WHERE real AND {_MACZT} IS NOT NULL GROUP BY 1, 2)
        SELECT tso, sum(if(atTarget = cnecs, hours, 0)) / sum(hours) AS shareOfTime,
            sum(worst * hours) / sum(hours) AS meanWorst,
            sum(atTarget * hours) / sum(cnecs * hours) AS shareAtTarget,
            sum(ramShares * hours) / sum(cnecs * hours) AS ramShare
        FROM mtus GROUP BY 1"""
    return period.select("series", query, target=target)


def margins(period: Period, target: float) -> pd.DataFrame:
    """Per real CNEC, how it stood against `target`; those furthest below for longest come first."""
    query = f"""
        SELECT key, sum(hours) AS hours,
            sum(if({_MACZT} < {_TARGET}, hours, 0)) AS hoursBelow,
            sum(greatest($target - {_MACZT}, 0) * hours) AS shortfall,
            min({_MACZT}) AS lowest, sum({_MACZT} * hours) / sum(hours) AS maczt,
            sum(ram / fmax * hours) / sum(hours) AS ramShare,
            sum((ram + aac) * hours) / sum(hours) AS mccc
        FROM rows WHERE real AND {_MACZT} IS NOT NULL GROUP BY 1 ORDER BY shortfall DESC, key"""
    return period.select("series", query, target=target).merge(directory(period), on="key")


def capacities(period: Period) -> pd.DataFrame:
    """Per directed border, in MW."""
    query = "SELECT border, capacity AS value, sum(hours) AS hours FROM rows GROUP BY ALL"
    return period.select("capacities", query)


def backup_mtus(period: Period) -> pd.DataFrame:
    return period.select("backups", "FROM rows ORDER BY dateTimeUtc")
