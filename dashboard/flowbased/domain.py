"""A flow-based domain: the net positions that respect every row and every balance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dashboard.market.errors import NordflowError, Unavailable
from dashboard.market.zones import balance_groups

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


class EmptyDomain(NordflowError):
    """No net positions satisfy all the rows."""

    def __init__(self) -> None:
        super().__init__("the domain is empty: no net positions satisfy all its rows")


class UnboundedDomain(NordflowError):
    """The rows leave a direction open, so an extreme that was asked for does not exist."""

    def __init__(self) -> None:
        super().__init__("the domain is unbounded: its rows leave some exchange without a limit")


@dataclass(frozen=True, eq=False)
class Domain:
    """`ptdf @ net_positions <= ram`, with the positions of each balance group summing to zero."""

    zones: tuple[str, ...]
    ptdf: Floats  # rows x zones
    ram: Floats

    def __post_init__(self) -> None:
        if self.ptdf.shape != (len(self.ram), len(self.zones)):
            raise ValueError(f"{self.ptdf.shape} PTDFs do not fit {len(self.ram)} rows and the zones")
        for name in ("ptdf", "ram"):
            # What is solved is kept for later questions, so the figures must not change underneath.
            values = np.array(getattr(self, name), dtype=float)
            values.flags.writeable = False
            object.__setattr__(self, name, values)
            if not np.isfinite(values).all():
                raise ValueError(f"a row's {name.upper()} is missing")

    def vectors(self, shifts: Iterable[Mapping[str, float]]) -> Floats:
        """Values by zone name as rows of an array."""
        listed = list(shifts)
        rows = np.zeros((len(listed), len(self.zones)))
        for row, shift in zip(rows, listed, strict=True):
            if unknown := shift.keys() - set(self.zones):
                raise Unavailable(f"the domain has no PTDFs for {', '.join(sorted(unknown))}")
            row[[self.zones.index(zone) for zone in shift]] = list(shift.values())
        return rows


@lru_cache(maxsize=16)
def balances(zones: tuple[str, ...]) -> Floats:
    """One row per balance group: its product with net positions is zero."""
    return np.array([[zone in group for zone in zones] for group in balance_groups(zones)], dtype=float)
