"""How far JAO's rounding can move a figure. `docs/engine.md` derives the tolerances from these."""

import numpy as np

from dashboard.flowbased.domain import Floats

# Half of the last published digit.
MEGAWATT = 0.5
FACTOR = 5e-6
_TENTH = 0.05

# MW between Flow_FB and RAM + F0 on a row at its limit: three rounded figures, and rounded PTDFs
# over 100,000 MW of net positions.
AT_LIMIT = 3 * MEGAWATT + FACTOR * 100_000


def position_error(point: Floats) -> float:
    """The auction's net positions have at least one decimal, unless they are all whole."""
    return MEGAWATT if (point == point.round()).all() else _TENTH


def flow_error(ptdf: Floats, point: Floats) -> Floats:
    """In each row's PTDFs times the published net positions."""
    return FACTOR * np.abs(point).sum() + position_error(point) * np.abs(ptdf).sum(axis=1)
