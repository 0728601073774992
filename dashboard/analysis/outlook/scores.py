"""How near a day's estimate came to what cleared, and which assumptions would have come nearest."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.analysis.outlook.cleared import Cleared
from dashboard.analysis.outlook.estimate import Assumptions, Auctions
from dashboard.analysis.reclearing import DEFAULT_ABROAD, DEFAULT_K

DEFAULT = Assumptions(k=DEFAULT_K, shift=1.0, abroad=DEFAULT_ABROAD)
CANDIDATES = tuple(
    Assumptions(k, shift, abroad)
    for k, shift, abroad in product((12.5, 25.0, 50.0, 100.0, 250.0), (0.0, 0.5, 0.75, 1.0), (0.5, 3.0))
)
# Fewer days than this say more about their weather than about the market.
FEWEST_TO_FIT = 5
# EUR/MWh. A day on which nothing moved must not make every error look huge.
_LEAST_ERROR = 1.0


class _Tally(NamedTuple):
    """Sums over MTUs. A constraint counts as named only for the MTU in which it was expected to bind."""

    error: float  # of the spreads between neighbours, on average
    rent: float  # that fell on the constraints named
    named: float
    wrong: float  # of those, the ones that did not bind


_SIDES = ("estimate", "same")
SUMS = ("hours", "rent", *(side + name.title() for side in _SIDES for name in _Tally._fields))


def score(estimate: Cleared, auctions: Auctions, actual: Cleared) -> dict[str, float] | None:
    """`SUMS` over the MTUs that have both an estimate and a result, by their hours so that days add up."""
    mtus, (own, same, whole) = _tallies([estimate, auctions.unchanged, actual], actual)
    if np.isnan(own.error):
        return None
    sums = (mtus, whole.rent, *own, *same)
    return {name: float(value * auctions.hours) for name, value in zip(SUMS, sums, strict=True)}


def shares(sums: pd.DataFrame) -> pd.DataFrame:
    """Rows of `score`, or sums of them, as mean errors and shares."""
    figures = {"hours": sums["hours"]}
    for side in _SIDES:
        figures |= {
            f"{side}Error": sums[f"{side}Error"] / sums["hours"],
            f"{side}RentNamed": sums[f"{side}Rent"] / sums["rent"],
            f"{side}NotBinding": sums[f"{side}Wrong"] / sums[f"{side}Named"],
        }
    return pd.DataFrame(figures)


def trials(auctions: Auctions, actual: Cleared) -> list[float] | None:
    """How badly each of `CANDIDATES` does, over one MTU of every second hour.

    That is its error over that of the same as yesterday, plus its shares of rent missed and of false alarms.
    """
    each = round(2 / auctions.hours)
    # Each quarter of the hour in its turn.
    sales = [sale for n, sale in enumerate(auctions.sales) if n % each == n // each % each]
    estimates = [replace(auctions, sales=sales).estimate(assumed)[0] for assumed in CANDIDATES]
    mtus, (*tallies, same, whole) = _tallies([*estimates, auctions.unchanged, actual], actual)
    if np.isnan(same.error):
        return None
    return [
        own.error / max(same.error, _LEAST_ERROR * mtus)
        + (1 - own.rent / whole.rent if whole.rent else 0)
        + own.wrong / max(own.named, 1)
        for own in tallies
    ]


def best(days: Sequence[Sequence[float]]) -> Assumptions:
    """The candidate that does least badly in these days' `trials`."""
    if len(days) < FEWEST_TO_FIT:
        return DEFAULT
    # What the days cannot tell, such as the shift without reference net positions, stays at its default.
    strays = [sum(np.not_equal(astuple(each), astuple(DEFAULT))) for each in CANDIDATES]
    return CANDIDATES[np.lexsort((strays, np.mean(days, axis=0).round(6)))[0]]


def _tallies(days: Sequence[Cleared], actual: Cleared) -> tuple[int, list[_Tally]]:
    """Over the MTUs that `actual` and all of `days` have, with the number of those."""
    starts = [start for start in days[0].starts if all(start in day.starts for day in (actual, *days))]
    cleared, shared, tallies = actual.spreads_at(starts), set(starts), []
    for day in days:
        misses = np.abs(day.spreads_at(starts) - cleared)
        known = misses[~np.isnan(misses)]
        named = [cell for cell in day.rents if cell[0] in shared]
        hits = [abs(actual.rents[cell]) for cell in named if cell in actual.rents]
        error = known.mean() * len(starts) if len(known) else np.nan
        tallies.append(_Tally(error, float(np.nansum(hits)), len(named), len(named) - len(hits)))
    return len(starts), tallies
