"""What a trader reads from a domain's row, and JAO leaves to be worked out."""

import numpy as np
import pyarrow as pa

from dashboard.market.cells import floats, texts
from dashboard.market.cnecs import METERS, read_name
from dashboard.market.columns import Column, megawatts
from dashboard.market.places import places_of

DIRECTION = Column("zones", "Direction", help="The way in which it limits flow, or the zone that it lies in")
TRADED = megawatts("traded", "Flow from trade", "Flow_FB − F0, which equals RAM where the constraint binds")
MARGIN_LEFT = megawatts(
    "marginLeft", "Margin left", "RAM − (Flow_FB − F0). A row that only measures a flow has none"
)
READINGS = {column.name: column for column in (DIRECTION, TRADED, MARGIN_LEFT)}


def with_readings(rows: pa.Table) -> pa.Table:
    """With `DIRECTION`; a market result also with `TRADED` and `MARGIN_LEFT`."""
    names = [read_name(name) for name in texts(rows, "cnecName")]
    readings = {DIRECTION.name: pa.array([place for place, _ in places_of(rows, names)], pa.string())}
    if "flowFb" in rows.column_names:
        ram, flow, f0, price = floats(rows, ("ram", "flowFb", "fall", "shadowPrice")).T
        is_limit = np.array([name.role not in METERS for name in names], bool) | (np.abs(price) > 0)
        figures = {TRADED.name: flow - f0, MARGIN_LEFT.name: np.where(is_limit, ram - (flow - f0), np.nan)}
        # Rounded, or a margin of exactly zero could fail a filter by the noise of the subtraction.
        readings |= {name: pa.array(values.round(6), from_pandas=True) for name, values in figures.items()}
    for name, values in readings.items():
        rows = rows.append_column(name, values)
    return rows
