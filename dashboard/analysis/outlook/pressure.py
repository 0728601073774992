"""Facts: which constraints a reference day's trade would overload, and which that bound now have room."""

import numpy as np
import pandas as pd

from dashboard.analysis.outlook.cleared import mtus_by_key
from dashboard.analysis.outlook.overlay import Overlay
from dashboard.analysis.rounding import AT_LIMIT
from dashboard.market.columns import RAM_TERMS, TIME

# Besides a term of RAM, a margin can change through these.
PTDFS, NEW, GONE, UNKNOWN = "ptdfs", "new", "gone", "unknown"
_EFFECTS = [*RAM_TERMS, PTDFS]


def pressures(overlay: Overlay) -> pd.DataFrame:
    """A row per MTU and constraint that is overloaded, or that bound in the reference.

    `excess` is the MW by which the reference's net positions pass its RAM, NaN if it is gone from the domain.
    `bound` says whether it bound, and `isNew` that the reference lacks it. The rest are the MW of margin
    gained through each term of RAM, and through its PTDFs.
    """
    domain, reference, laid = overlay.domain, overlay.reference, overlay.laid
    over = []
    for n, each in enumerate(laid):
        auction = each.auction
        excess = auction.domain.ptdf @ auction.reference.positions - auction.limits
        over.append(np.column_stack([np.full(len(excess), n), each.rows, excess]))
    number, row, excess = np.vstack(over).T
    cells = pd.DataFrame(
        {
            "n": number.astype(int),
            "key": domain.keys[domain.codes[row.astype(int)]],
            "row": row,
            "excess": excess,
        }
    )
    # Of a spanning backup's two rows, the one that is loaded most.
    cells = cells.sort_values("excess").drop_duplicates(["n", "key"], keep="last")
    bound = overlay.unchanged.binding
    times = pd.to_datetime([each.mtu.start for each in laid], utc=True)
    marks = pd.DataFrame({"n": times.get_indexer(pd.Index(bound[TIME])), "key": bound["key"], "bound": True})
    cells = cells.merge(marks, "outer", ["n", "key"]).assign(bound=lambda both: both["bound"].notna())
    cells = cells[cells["bound"] | (cells["excess"] > AT_LIMIT)].reset_index(drop=True)

    now = cells["row"].fillna(-1).to_numpy(int)
    then = reference.tightest([laid[n].like for n in cells["n"]], cells["key"])
    effects = {
        term: sign * (domain.figures(term, now) - reference.figures(term, then))
        for term, sign in RAM_TERMS.items()
    }
    positions = np.array([each.auction.reference.positions for each in laid])[cells["n"]]
    # Balanced positions give the same flow wherever either day's slack lies.
    relief = ((reference.published.ptdf[then] - domain.published.ptdf[now]) * positions).sum(axis=1)
    effects[PTDFS] = np.where((now >= 0) & (then >= 0), relief, np.nan)
    when = {TIME: times[cells["n"]], "isNew": then < 0}
    return cells[["key", "excess", "bound"]].assign(**when, **effects)


def by_constraint(cells: pd.DataFrame, hours: float) -> pd.DataFrame:
    """`pressures` over the day, by key. `hours` is the length of an MTU.

    For `overload` and for `room`: the most MW, the MWh, the hours, the MTUs, and the main cause.
    """
    over = cells[cells["excess"] > AT_LIMIT]
    freed = cells[cells["bound"] & ~(cells["excess"] >= -AT_LIMIT)]
    parts = [
        _spell(over, "overload", sign=1, hours=hours),
        _spell(freed, "room", sign=-1, hours=hours),
        (cells[cells["bound"]].groupby("key").size() * hours).rename("referenceHours"),
    ]
    counts = dict.fromkeys(["overloadHours", "roomHours", "referenceHours"], 0.0)
    return pd.concat(parts, axis=1).fillna(counts)


def _spell(cells: pd.DataFrame, name: str, sign: int, hours: float) -> pd.DataFrame:
    groups = cells.assign(size=sign * cells["excess"], isGone=cells["excess"].isna()).groupby("key")
    pushes = -sign * groups[_EFFECTS].sum()
    cause = np.select(
        [groups["isGone"].mean() > 0.5, groups["isNew"].mean() > 0.5, pushes.max(axis=1) <= 0],
        [GONE, NEW, UNKNOWN],
        np.array(_EFFECTS)[pushes.to_numpy().argmax(axis=1)],
    )
    return pd.DataFrame(
        {
            name: groups["size"].max(),
            f"{name}Energy": groups["size"].sum(min_count=1) * hours,
            f"{name}Hours": groups.size() * hours,
            f"{name}Mtus": mtus_by_key(cells),
            f"{name}Cause": pd.Series(cause, pushes.index, "str"),
        }
    )
