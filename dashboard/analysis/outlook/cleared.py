"""A day's prices and binding constraints, in one shape whether they cleared or are only expected to."""

from collections.abc import Mapping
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
    prices: pd.DataFrame  # a row per MTU start, a column per priced zone; only differences mean anything
    binding: pd.DataFrame  # TIME, key, shadowPrice and rentRate (EUR an hour); a row per MTU and constraint

    @staticmethod
    def of(zones: tuple[str, ...], mtus: Mapping[datetime, Priced]) -> "Cleared":
        """The halves of a spanning backup add up."""
        times = pd.DatetimeIndex(pd.to_datetime(list(mtus), utc=True), name=TIME)
        levels = np.reshape(
            [-rows.shadow_prices @ rows.ptdf for rows in mtus.values()], (len(mtus), len(zones))
        )
        bound = [
            (n, rows.keys[row], rows.shadow_prices[row], rows.shadow_prices[row] * rows.ram[row])
            for n, rows in enumerate(mtus.values())
            for row in np.flatnonzero(rows.shadow_prices)
        ]
        kinds = {TIME: int, "key": "str", "shadowPrice": float, "rentRate": float}
        binding = pd.DataFrame(bound, columns=list(kinds)).astype(kinds)
        binding[TIME] = times[binding[TIME]]
        return Cleared(
            pd.DataFrame(levels, times, zones).reindex(columns=PRICED_ZONES),
            binding.groupby([TIME, "key"], as_index=False).sum(skipna=False),
        )

    @cached_property
    def spreads(self) -> pd.DataFrame:
        """A column per pair of neighbours: the second's price less the first's."""
        prices = self.prices.to_numpy()
        return pd.DataFrame(prices[:, _SECOND] - prices[:, _FIRST], self.prices.index, _PAIRS)

    @cached_property
    def rents(self) -> dict[tuple[datetime, str], float]:
        """`rentRate` by MTU start and key."""
        cells = zip(self.binding[TIME], self.binding["key"].tolist(), strict=True)
        return dict(zip(cells, self.binding["rentRate"].tolist(), strict=True))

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
