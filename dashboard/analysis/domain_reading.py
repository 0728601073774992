"""What a trader reads from a domain's row, and JAO leaves to be worked out."""

import numpy as np
import pyarrow as pa

from dashboard.analysis.clearing import binds
from dashboard.market.cnecs import METERS, classified
from dashboard.market.columns import Column, megawatts
from dashboard.market.places import PLACE_COLUMNS, places
from dashboard.market.tables import values_of

DIRECTION = Column("zones", "Direction", help="The way in which it limits flow, or the zone that it lies in")
TRADED = megawatts("traded", "Flow from trade", "Flow_FB − F0, which equals RAM where the constraint binds")
MARGIN_LEFT = megawatts(
    "marginLeft", "Margin left", "RAM − (Flow_FB − F0). A row that only measures a flow has none"
)
READINGS = {column.name: column for column in (DIRECTION, TRADED, MARGIN_LEFT)}


def with_readings(rows: pa.Table) -> pa.Table:
    """With `DIRECTION`; a market result also with `TRADED` and `MARGIN_LEFT`."""
    if "cnecName" not in rows.column_names:
        return rows
    named = classified(rows.select([name for name in PLACE_COLUMNS if name in rows.column_names]).to_pandas())
    readings = {DIRECTION.name: pa.array(places(named)["place"], pa.string())}
    if "flowFb" in rows.column_names:
        ram, flow, f0 = (
            np.asarray(values_of(rows, name, pa.float64()), float) for name in ("ram", "flowFb", "fall")
        )
        is_limit = ~named["role"].isin(METERS).to_numpy()
        if "shadowPrice" in rows.column_names:
            is_limit = is_limit | binds(rows)
        figures = {TRADED.name: flow - f0, MARGIN_LEFT.name: np.where(is_limit, ram - (flow - f0), np.nan)}
        # Rounded, or a margin of exactly zero could fail a filter by the noise of the subtraction.
        readings |= {name: pa.array(values.round(6), from_pandas=True) for name, values in figures.items()}
    for name, values in readings.items():
        rows = rows.append_column(name, values)
    return rows
