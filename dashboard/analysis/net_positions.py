"""The cleared net positions, from the market result's rows that measure them."""

import pandas as pd
import pyarrow as pa

from dashboard.analysis.meters import metered
from dashboard.market.columns import TIME

COLUMNS = [TIME, "cnecName", "flowFb"]


def cleared_net_positions(rows: pa.Table) -> pd.DataFrame:
    """Indexed by MTU, with a column per zone that has a figure."""
    return metered(rows, "net_position", "flowFb").dropna(how="all").dropna(how="all", axis=1)
