"""How near a day's estimate came to what cleared, and which assumptions would have come nearest."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from dashboard.analysis.outlook.cleared import Cleared
from dashboard.analysis.outlook.estimate import Assumptions, Auctions
from dashboard.analysis.reclearing import DEFAULT_K
from dashboard.analysis.spreads import NEIGHBOURING_ZONES
from dashboard.market.columns import TIME

DEFAULT = Assumptions(k=DEFAULT_K, shift=0.5)
CANDIDATES = tuple(
    Assumptions(k, shift)
    for k, shift in product((12.5, 25.0, 50.0, 100.0, 200.0, 400.0), (0.0, 0.25, 0.5, 0.75, 1.0))
)
# Fewer days than this say more about their weather than about the market.
FEWEST_TO_FIT = 5
_SIDES = ("estimate", "same")
SUMS = ("hours", "rent", *(side + name for side in _SIDES for name in ("Error", "Rent", "Named", "Wrong")))


def neighbours_spreads(prices: pd.DataFrame) -> pd.DataFrame:
    """A column per pair of neighbours: the second's price less the first's."""
    first, second = (prices[list(ends)].to_numpy() for ends in zip(*NEIGHBOURING_ZONES, strict=True))
    return pd.DataFrame(second - first, prices.index, pd.MultiIndex.from_tuples(NEIGHBOURING_ZONES))


def score(estimate: Cleared, auctions: Auctions, actual: Cleared) -> dict[str, float] | None:
    """Sums over the MTUs that have both an estimate and a result, so that days can be added up.

    A constraint counts as named only for the MTU in which it was expected to bind.
    """
    hours = auctions.hours
    times = estimate.prices.index.intersection(actual.prices.index)
    if np.isnan(_error(estimate, actual, times)):
        return None
    bound = _within(actual, times)
    sums = {"hours": len(times) * hours, "rent": bound["rentRate"].abs().sum() * hours}
    for whose, expected in (("estimate", estimate), ("same", auctions.unchanged)):
        named = _within(expected, times)
        hits = bound.merge(named[[TIME, "key"]])
        sums |= {
            f"{whose}Error": _error(expected, actual, times) * len(times) * hours,
            f"{whose}Rent": hits["rentRate"].abs().sum() * hours,
            f"{whose}Named": len(named) * hours,
            f"{whose}Wrong": (len(named) - len(hits)) * hours,
        }
    return {name: float(value) for name, value in sums.items()}


def shares(sums: pd.DataFrame) -> pd.DataFrame:
    """Rows of `score`, or sums of them, as mean errors and shares."""
    figures = {"hours": sums["hours"]}
    for whose in _SIDES:
        figures |= {
            f"{whose}Error": sums[f"{whose}Error"] / sums["hours"],
            f"{whose}RentNamed": sums[f"{whose}Rent"] / sums["rent"],
            f"{whose}NotBinding": sums[f"{whose}Wrong"] / sums[f"{whose}Named"],
        }
    return pd.DataFrame(figures)


def trials(auctions: Auctions, actual: Cleared) -> list[float] | None:
    """The mean error of each of `CANDIDATES`, over one MTU of every second hour."""
    each = round(2 / auctions.hours)
    # By turns each quarter of the hour, since the first has the ramps.
    sample = replace(
        auctions, sales=[sale for n, sale in enumerate(auctions.sales) if n % each == n // each % each]
    )
    errors = []
    for assumed in CANDIDATES:
        estimate, _ = sample.estimate(assumed)
        errors.append(_error(estimate, actual, estimate.prices.index.intersection(actual.prices.index)))
    return None if np.isnan(errors).any() else errors


def best(days: Iterable[Sequence[float]], k: float | None = None, shift: float | None = None) -> Assumptions:
    """The candidate with the least error over these days' `trials`. A given `k` or `shift` stands."""
    errors = np.array(list(days))
    found = DEFAULT
    if len(errors) >= FEWEST_TO_FIT:
        # Without reference net positions every shift does equally well; then it stays at the default.
        ranks = zip(errors.mean(axis=0).round(6), CANDIDATES, strict=True)
        found = min(
            ranks, key=lambda rank: (rank[0], abs(rank[1].shift - DEFAULT.shift), rank[1].k != DEFAULT.k)
        )[1]
    return Assumptions(found.k if k is None else k, found.shift if shift is None else shift)


def _error(expected: Cleared, actual: Cleared, times: pd.Index) -> float:
    misses = np.abs(neighbours_spreads(expected.prices.loc[times] - actual.prices.loc[times]).to_numpy())
    known = misses[~np.isnan(misses)]
    return float(known.mean()) if len(known) else np.nan


def _within(cleared: Cleared, times: pd.Index) -> pd.DataFrame:
    return cleared.binding[cleared.binding[TIME].isin(times)]
