"""A day's prices and binding constraints, in one shape whether they cleared or are only expected to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.analysis.spreads import NEIGHBOURING_ZONES, PRICED_ZONES
from dashboard.flowbased.domain import Floats
from dashboard.market import calendar
from dashboard.market.columns import TIME

Keys = NDArray[np.object_]
Cell = tuple[datetime, str]  # an MTU's start and a constraint's key

_INSTANT = "datetime64[us, UTC]"
_ZONES = pd.Index(PRICED_ZONES)
_PAIRS = pd.MultiIndex.from_tuples(NEIGHBOURING_ZONES)
_FIRST, _SECOND = ([PRICED_ZONES.index(zone) for zone in ends] for ends in zip(*_PAIRS, strict=True))


class Priced(NamedTuple):
    """Rows of one MTU."""

    keys: Keys
    ptdf: Floats
    ram: Floats
    shadow_prices: Floats


@dataclass(frozen=True, eq=False)
class Cleared:
    starts: dict[datetime, int]  # each MTU's row of `levels`
    levels: Floats  # a column per priced zone; only differences mean anything
    shadow_prices: dict[Cell, float]  # of those that bind
    rents: dict[Cell, float]  # EUR an hour

    @staticmethod
    def of(zones: tuple[str, ...], mtus: Mapping[datetime, Priced]) -> "Cleared":
        """The halves of a spanning backup add up."""
        # With a last column for a priced zone that has no PTDFs.
        levels = np.full((len(mtus), len(zones) + 1), np.nan)
        shadow_prices: dict[Cell, float] = {}
        rents: dict[Cell, float] = {}
        for level, (start, rows) in zip(levels, mtus.items(), strict=True):
            level[:-1] = -rows.shadow_prices @ rows.ptdf
            for row in np.flatnonzero(rows.shadow_prices):
                cell, price = (start, rows.keys[row]), rows.shadow_prices[row]
                shadow_prices[cell] = shadow_prices.get(cell, 0) + price
                rents[cell] = rents.get(cell, 0) + price * rows.ram[row]
        priced = [zones.index(zone) if zone in zones else -1 for zone in PRICED_ZONES]
        return Cleared({start: n for n, start in enumerate(mtus)}, levels[:, priced], shadow_prices, rents)

    @cached_property
    def prices(self) -> pd.DataFrame:
        """`levels` by MTU start and zone."""
        times = pd.DatetimeIndex(list(self.starts), dtype=_INSTANT, name=TIME)
        return pd.DataFrame(self.levels, times, _ZONES)

    @cached_property
    def binding(self) -> pd.DataFrame:
        """A row per MTU and constraint that binds."""
        rows = [(*cell, price, self.rents[cell]) for cell, price in self.shadow_prices.items()]
        kinds = {TIME: _INSTANT, "key": "str", "shadowPrice": "float64", "rentRate": "float64"}
        return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)

    @cached_property
    def spreads(self) -> pd.DataFrame:
        """A column per pair of neighbours: the second's price less the first's."""
        return pd.DataFrame(self.spreads_at(self.starts), self.prices.index, _PAIRS)

    def spreads_at(self, starts: Iterable[datetime]) -> Floats:
        """Rows of `spreads` without pandas, which is slow for a fit's many small tables."""
        levels = self.levels[[self.starts[start] for start in starts]]
        return levels[:, _SECOND] - levels[:, _FIRST]

    def against(self, hub: str) -> pd.DataFrame:
        return self.prices.sub(self.prices[hub], axis=0)

    def by_constraint(self, whose: str, hours: float) -> pd.DataFrame:
        """By key: `whose` Hours, ShadowPrice while it binds, Rent and Mtus. `hours` is an MTU's length."""
        groups = self.binding.groupby("key")
        return pd.DataFrame(
            {
                f"{whose}Hours": groups.size() * hours,
                f"{whose}ShadowPrice": groups["shadowPrice"].mean(),
                f"{whose}Rent": groups["rentRate"].sum(skipna=False) * hours,
                f"{whose}Mtus": mtus_by_key(self.binding),
            }
        )


def mtus_by_key(rows: pd.DataFrame) -> pd.Series:
    mtus = {start: calendar.mtu_at(start) for start in rows[TIME].unique()}
    found = {key: tuple(mtus[start] for start in starts) for key, starts in rows.groupby("key")[TIME]}
    return pd.Series(found, pd.Index(list(found), dtype="str"), object)
