"""What a trader reads from a domain's row, and JAO leaves to be worked out."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.market.cnecs import METERS, read_name
from dashboard.market.columns import Column, megawatts
from dashboard.market.places import PTDF_COLUMNS, places_from
from dashboard.market.tables import values_of

DIRECTION = Column("zones", "Direction", help="The way in which it limits flow, or the zone that it lies in")
TRADED = megawatts("traded", "Flow from trade", "Flow_FB − F0, which equals RAM where the constraint binds")
MARGIN_LEFT = megawatts(
    "marginLeft", "Margin left", "RAM − (Flow_FB − F0). A row that only measures a flow has none"
)
READINGS = {column.name: column for column in (DIRECTION, TRADED, MARGIN_LEFT)}


def with_readings(rows: pa.Table) -> pa.Table:
    """With `DIRECTION`; a market result also with `TRADED` and `MARGIN_LEFT`."""
    names, starts, ends = (_texts(rows, name) for name in ("cnecName", "biddingZoneFrom", "biddingZoneTo"))
    is_meter = np.array([read_name(name).role in METERS for name in names], bool)
    ptdf = np.column_stack([_figures(rows, name) for name in PTDF_COLUMNS])
    found = places_from(ptdf, starts, ends, names, is_meter)
    readings = {DIRECTION.name: pa.array([place for place, _ in found], pa.string())}
    if "flowFb" in rows.column_names:
        ram, flow, f0 = (_figures(rows, name) for name in ("ram", "flowFb", "fall"))
        is_limit = ~is_meter | (np.abs(_figures(rows, "shadowPrice")) > 0)
        figures = {TRADED.name: flow - f0, MARGIN_LEFT.name: np.where(is_limit, ram - (flow - f0), np.nan)}
        # Rounded, or a margin of exactly zero could fail a filter by the noise of the subtraction.
        readings |= {name: pa.array(values.round(6), from_pandas=True) for name, values in figures.items()}
    for name, values in readings.items():
        rows = rows.append_column(name, values)
    return rows


def _texts(rows: pa.Table, name: str) -> list[str]:
    return values_of(rows, name, pa.string()).fill_null("").to_numpy().tolist()


def _figures(rows: pa.Table, name: str) -> NDArray[np.float64]:
    return np.asarray(values_of(rows, name, pa.float64()), float)
