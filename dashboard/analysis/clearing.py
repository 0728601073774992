"""Whether rows of the shadow-price table hold a market result at all."""

from datetime import datetime

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.columns import RESULT_NAMES, TIME


def uncleared(rows: pa.Table) -> list[datetime]:
    """The MTUs with neither a flow nor a price on any row. Where nothing binds, there are still flows."""
    if not set(RESULT_NAMES) <= set(rows.column_names):
        return []
    told = rows[TIME].filter(pc.or_(*(pc.is_valid(rows[name]) for name in RESULT_NAMES)))
    starts = pc.unique(rows[TIME])
    return sorted(starts.filter(pc.invert(pc.is_in(starts, pc.unique(told)))).to_pylist())
