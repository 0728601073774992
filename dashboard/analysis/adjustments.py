"""A day's rows of the validation table, as the adjustments that they stand for."""

import pandas as pd

from dashboard.market.cnecs import classified
from dashboard.market.columns import TIME

COLUMNS = [TIME, "cnecName", "iva"]


def adjustments(rows: pd.DataFrame) -> pd.DataFrame:
    """One row per CNEC and MTU, by its name without a spanning suffix; of two, the larger. None is zero."""
    listed = rows.reindex(columns=COLUMNS)
    named = listed.assign(cnecName=classified(listed)["baseName"])[listed["iva"] != 0]
    return named.sort_values("iva", key=abs, ascending=False).drop_duplicates([TIME, "cnecName"])
