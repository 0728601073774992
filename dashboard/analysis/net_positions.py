"""The cleared net positions, from the market result's rows that measure them."""

import pandas as pd
import pyarrow as pa

from dashboard.analysis.cnec_filter import contains
from dashboard.market.cnecs import classified, earlier_reference, net_position_row_name
from dashboard.market.columns import TIME

COLUMNS = [TIME, "cnecName", "flowFb"]


def cleared_net_positions(rows: pa.Table) -> pd.DataFrame:
    """Indexed by MTU, with a column per zone that has a figure."""
    own = rows.filter(contains(rows, "cnecName", net_position_row_name(""))).to_pandas()
    named = earlier_reference(classified(own.reindex(columns=COLUMNS)))
    meters = named[(named["role"] == "net_position") & named["flowFb"].notna()]
    return meters.groupby([TIME, "subject"])["flowFb"].first().unstack()
