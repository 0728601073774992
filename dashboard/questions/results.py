"""Rows of the market result. An MTU without one must not pass for an MTU in which nothing binds."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.analysis.clearing import binds, uncleared
from dashboard.analysis.spreads import IDENTITY
from dashboard.archive.reader import NoResult, Reader
from dashboard.market import calendar
from dashboard.market.calendar import Mtu
from dashboard.market.columns import RESULT_NAMES, TIME
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.places import PTDF_COLUMNS
from dashboard.questions.memo import remembered

PRICED = [TIME, *IDENTITY, *RESULT_NAMES, "cnecType", "contName", *PTDF_COLUMNS]


def result_rows(reader: Reader, mtu: Mtu, columns: list[str] | None = None) -> pa.Table:
    rows = reader.table(SHADOW_PRICES, mtu, columns)
    has_flows = "flowFb" in rows.column_names
    if uncleared(rows) and (
        has_flows or uncleared(reader.table(SHADOW_PRICES, mtu.day, [TIME, "shadowPrice"]))
    ):
        raise NoResult(reader.status(SHADOW_PRICES, mtu.day), _no_result([mtu]))
    return rows


def check_result(reader: Reader, day: date) -> None:
    """Has `reader` warn of the day's MTUs without a result; raises `Absent` if none has one."""
    priced_rows(reader, day)


def priced_rows(reader: Reader, when: date | Mtu) -> pd.DataFrame:
    """What `analysis.spreads` needs of an MTU or a day, which is a hundredth of its rows.

    Those are the binding rows, and each MTU's first, which tells an MTU with one price from a missing one.
    """
    if isinstance(when, Mtu):
        return _thinned(result_rows(reader, when, PRICED))
    rows, lacking = remembered(_priced_day, reader, [(SHADOW_PRICES, when)], when)
    if lacking and rows.empty:
        raise NoResult(reader.status(SHADOW_PRICES, when), _no_result(lacking))
    if lacking:
        reader.lacks.append(f"{_no_result(lacking)} The day's figures leave that time out.")
    return rows


def _priced_day(reader: Reader, day: date) -> tuple[pd.DataFrame, list[Mtu]]:
    rows = reader.table(SHADOW_PRICES, day, PRICED)
    thinned, lacking = _thinned(rows), uncleared(rows)
    return thinned[~thinned[TIME].isin(lacking)], [calendar.mtu_at(start) for start in lacking]


def _thinned(rows: pa.Table) -> pd.DataFrame:
    keep = np.zeros(len(rows), bool)
    keep[np.unique(rows[TIME].to_numpy(), return_index=True)[1]] = True
    if "shadowPrice" in rows.column_names:
        keep |= binds(rows)
    return rows.filter(keep).to_pandas()


def _no_result(mtus: list[Mtu]) -> str:
    return no_result(f"{mtus[0].day} {calendar.describe(mtus)}")


def no_result(when: str) -> str:
    return f"There is no market result for {when}: no row has a flow or a shadow price."
