"""A domain's margins as arrays of MTU by CNEC, which is what makes comparing two whole days quick."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.cnecs import classified, keys_of
from dashboard.market.columns import RAM_TERMS, TIME
from dashboard.market.tables import values_of

NAMES = ["cnecName", "mrId", "tso", "biddingZoneFrom", "biddingZoneTo"]
_FIGURES = ["ram", *RAM_TERMS]
COLUMNS = [TIME, *NAMES, "cnecType", "cneStatus", "nonRedundant", *_FIGURES]

Layers = dict[str, np.ndarray]


@dataclass(frozen=True)
class Margins:
    """The valid CNECs and allocation constraints. One that an MTU lists twice counts with its lower RAM."""

    starts: pd.DatetimeIndex
    cnecs: pd.DataFrame  # NAMES, indexed by mRID, or by name where there is none
    layers: Layers  # RAM and its terms, and the flags "listed" and "nonRedundant"
    spanning: set[datetime]  # the MTUs whose rows a spanning backup doubles

    @staticmethod
    def of(rows: pa.Table) -> "Margins":
        time, stamps = pd.factorize(rows[TIME].to_numpy())
        starts = pd.DatetimeIndex(stamps, tz="UTC")
        spelling, named = _spellings(rows)
        limits = named["role"].isin(["cnec", "allocation"])
        keys = keys_of(named["mrId"], named["baseName"])
        codes, distinct = pd.factorize(keys.where(limits))
        cnecs = named.assign(cnecName=named["baseName"])[limits & ~keys.where(limits).duplicated()]
        is_out = pc.equal(values_of(rows, "cneStatus", pa.string()), "OUT").fill_null(False).to_numpy()
        valid = np.flatnonzero((codes[spelling] >= 0) & ~is_out)
        layers = _layers(rows, valid, (time[valid], codes[spelling[valid]]), (len(starts), len(distinct)))
        doubled = np.unique(time[named["reference"].notna().to_numpy()[spelling]])
        return Margins(starts, cnecs[NAMES].set_axis(distinct), layers, set(starts[doubled]))

    def at(self, starts: Sequence[datetime | None], keys: pd.Index) -> Layers:
        """The layers for these MTUs and CNECs; blank for any that the domain lacks."""
        time = self.starts.get_indexer(pd.to_datetime(starts, utc=True))
        cnec = self.cnecs.index.get_indexer(keys)
        return {name: layer[time][:, cnec] for name, layer in self.layers.items()}


def _spellings(rows: pa.Table) -> tuple[np.ndarray, pd.DataFrame]:
    """Each row's number among the distinct pairs of name and mRID; and those, classified."""
    texts = {name: values_of(rows, name, pa.string()) for name in (*NAMES, "cnecType")}
    name, mrid = (pc.index_in(texts[c], pc.unique(texts[c])).to_numpy() for c in ("cnecName", "mrId"))
    spelling, _ = pd.factorize(name.astype(np.int64) * len(rows) + mrid)
    first = np.flatnonzero(~pd.Index(spelling).duplicated())
    return spelling, classified(pa.table(texts).take(first).to_pandas())


def _layers(
    rows: pa.Table, valid: np.ndarray, cells: tuple[np.ndarray, ...], size: tuple[int, int]
) -> Layers:
    """With a blank last row and column, where the −1 of a failed look-up lands."""
    shape = (size[0] + 1, size[1] + 1)
    figures = {name: np.append(values_of(rows, name, pa.float64()).to_numpy(), np.nan) for name in _FIGURES}
    ram, lowest = figures["ram"][valid], np.full(shape, np.nan)
    np.fmin.at(lowest, cells, ram)
    counts = (ram == lowest[cells]) | np.isnan(lowest[cells])
    source, edge = np.full(shape, -1), np.zeros(shape, bool)
    source[tuple(axis[counts] for axis in cells)] = valid[counts]
    is_edge = values_of(rows, "nonRedundant", pa.bool_()).fill_null(False).to_numpy()[valid]
    edge[tuple(axis[is_edge] for axis in cells)] = True
    return {name: values[source] for name, values in figures.items()} | {
        "listed": source >= 0,
        "nonRedundant": edge,
    }
