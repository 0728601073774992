"""Statistics over time, for rows that each last so many `hours`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.market.columns import TIME

PERCENTILES = {"min": 0, "p5": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95, "max": 1}


def percentiles(rows: pd.DataFrame, shares: Sequence[float]) -> np.ndarray:
    """For each share, the least `value` at or under which that share of the hours is spent."""
    ordered = rows.sort_values("value")
    spent = ordered["hours"].cumsum().to_numpy()
    return ordered["value"].to_numpy()[np.searchsorted(spent, np.round(np.array(shares) * spent[-1], 6))]


def distributions(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """A row per group, with its `hours`, its `mean` and `PERCENTILES`. Missing values are left out."""
    shares = list(PERCENTILES.values())
    table = [
        (name, own["hours"].sum(), np.average(own["value"], weights=own["hours"]), *percentiles(own, shares))
        for name, own in rows.dropna(subset="value").groupby(by)
    ]
    return pd.DataFrame(table, columns=[by, "hours", "mean", *PERCENTILES])


def duration_curve(rows: pd.DataFrame) -> list[float]:
    """101 values, from the highest to the lowest: those reached for 0%, 1%, ... 100% of the time."""
    return percentiles(rows.dropna(subset="value"), np.linspace(1, 0, 101).tolist()).tolist()


def episodes(rows: pd.DataFrame, alike: list[str]) -> pd.DataFrame:
    """MTUs that follow each other and agree in `alike`, as one row with `start`, `end` and their `hours`."""
    ordered = rows.assign(group=rows.groupby(alike, dropna=False).ngroup()).sort_values(["group", TIME])
    ends = ordered[TIME] + pd.to_timedelta(ordered["hours"], "h")
    begins = (ordered["group"] != ordered["group"].shift()) | (ordered[TIME] != ends.shift())
    runs = ordered.assign(end=ends).groupby(begins.cumsum())
    whole = rows.loc[ordered.index[begins]].rename(columns={TIME: "start"}).reset_index(drop=True)
    whole = whole.assign(end=runs["end"].last().array, hours=runs["hours"].sum().array)
    return whole.sort_values("start", kind="stable", ignore_index=True)
