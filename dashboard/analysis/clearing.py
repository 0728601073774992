"""Whether rows of the shadow-price table hold a market result at all, and which of them bind."""

from datetime import datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.market.cells import Rows, has
from dashboard.market.columns import RESULT_NAMES, TIME
from dashboard.market.errors import Unavailable


def uncleared(rows: pa.Table) -> list[datetime]:
    """The MTUs with neither a flow nor a price on any row. Where nothing binds, there are still flows.

    Without a column of flows, only a price somewhere among `rows` shows that their auction has cleared.
    """
    if "shadowPrice" not in rows.column_names:
        return []
    if "flowFb" in rows.column_names and not rows["flowFb"].null_count:
        return []
    starts = pc.unique(rows[TIME])
    if "flowFb" not in rows.column_names:
        return [] if pc.count(rows["shadowPrice"]).as_py() else sorted(starts.to_pylist())
    told = rows[TIME].filter(pc.or_(*(pc.is_valid(rows[name]) for name in RESULT_NAMES)))
    return sorted(starts.filter(pc.invert(pc.is_in(starts, pc.unique(told)))).to_pylist())


def binds(rows: Rows) -> NDArray[np.bool_]:
    """For each row, whether it has a shadow price other than zero."""
    if not has(rows, "shadowPrice"):
        raise Unavailable("The market result has no shadowPrice column")
    return np.abs(np.asarray(rows["shadowPrice"], float)) > 0
