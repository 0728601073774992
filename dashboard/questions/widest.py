"""The widest spreads between neighbours, each with a cause that can be named."""

from datetime import date

import pandas as pd

from dashboard.analysis import constraints
from dashboard.analysis.clearing import binds
from dashboard.analysis.spreads import widest_spreads
from dashboard.archive.reader import Reader
from dashboard.market.calendar import Mtu
from dashboard.market.cnec_names import is_anonymous
from dashboard.questions.results import priced_rows


def widest(reader: Reader, when: date | Mtu, count: int) -> pd.DataFrame:
    """`widest_spreads`, in rows that `Labels.shown` can name."""
    rows = priced_rows(reader, when)
    spreads = widest_spreads(rows, count)
    # Placing costs as much again, and only an anonymous name needs it.
    if not any(map(is_anonymous, spreads["cnecName"].dropna())):
        return spreads
    named = constraints.constraints(rows[binds(rows)].drop_duplicates("cnecName"))
    placed = named.drop_duplicates("cnecName").set_index("cnecName")[["tso", "zones", "contName"]]
    return spreads.join(placed, on="cnecName")
