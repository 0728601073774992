"""How much more could be traded over one border after the auction, and which constraint stops it."""

import numpy as np
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.rounding import FACTOR
from dashboard.analysis.scenario import labels_of
from dashboard.flowbased.domain import Flags, Floats
from dashboard.market.borders import Border
from dashboard.market.columns import TIME
from dashboard.market.datasets import PTDF


def counts(loads: Floats, threshold: float) -> Flags:
    """Which zone-to-zone PTDFs reach `threshold`, a share of 1. What rounding alone gives never does."""
    return (np.abs(loads) >= threshold - 1e-12) & (np.abs(loads) > 2 * FACTOR + 1e-12)


def room_left(result: PublishedDomain, border: Border, threshold: float) -> pd.DataFrame:
    """A row per MTU of a market result and direction: `room`, and the closing row's labels, margin and PTDF.

    Without a `room`, `remark` says why.
    """
    table = pd.concat([_one_way(result, way, threshold) for way in (border, border.reverse)])
    table = table.sort_values(TIME, kind="stable", ignore_index=True)
    labels = labels_of(result, table.pop("closing").to_numpy())
    remarks = [_remark(room, name) for room, name in zip(table["room"], labels["cnecName"], strict=True)]
    figures = labels.join(table[["room", "margin", "ptdf"]]).where(np.isfinite(table["room"]), axis=0)
    return table[[TIME, "border"]].join(figures).assign(remark=pd.array(remarks, "str"))


def _one_way(result: PublishedDomain, border: Border, threshold: float) -> pd.DataFrame:
    """Of rows that leave the same room, the one most loaded by this trade is `closing`."""
    loads = np.zeros(len(result.rows))
    for zone, shift in border.exchange.items():
        loads += shift * result.numbers(PTDF.prefix + zone)
    margins = result.numbers("ram") - (result.numbers("flowFb") - result.numbers("fall"))
    # Rounding leaves a row at its limit a MW or so to either side.
    margins = np.where(result.is_binding, 0, margins.clip(min=0))
    loaded = result.in_force & counts(loads, threshold) & (loads > 0)
    rooms = np.divide(margins, loads, out=np.full(len(loads), np.inf), where=loaded)
    # A redundant row with a missing figure may still close a border under a threshold.
    rooms[result.in_force & np.isnan(loads)] = np.nan
    mtus, starts = pd.factorize(result.rows[TIME], sort=True)
    ranks, least = np.nan_to_num(rooms, nan=-1, posinf=np.inf), np.full(len(starts), np.inf)
    np.minimum.at(least, mtus, ranks)
    tightest = np.flatnonzero(ranks == least[mtus])
    order = tightest[np.argsort(-loads[tightest], kind="stable")]
    closing = order[np.unique(mtus[order], return_index=True)[1]]
    figures = {
        "room": rooms[closing].round(2),
        "margin": margins[closing].round(2),
        "ptdf": loads[closing].round(5),
    }
    return pd.DataFrame({TIME: starts, "border": border.name, "closing": closing, **figures})


def _remark(room: float, name: object) -> str | None:
    if np.isnan(room):
        return f"a figure is missing for {name}"
    return "no constraint reaches the threshold" if np.isinf(room) else None
