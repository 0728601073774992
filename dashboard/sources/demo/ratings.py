"""How strong the grid is built: each line is sized for the trade that its borders are meant to carry."""

import numpy as np

from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.market.tsos import tso_of
from dashboard.market.zones import ZONES
from dashboard.sources.demo import grid
from dashboard.sources.demo.chance import generator
from dashboard.sources.demo.constraints import CONSTRAINTS, ELEMENT, IS_CNEC, LOST, Constraint, sensitivities
from dashboard.sources.demo.grid import CABLE_RATINGS, LINES, SUBSTATIONS, TIES
from dashboard.sources.demo.injections import TYPICAL_INJECTIONS

# Monitoring rows get a limit that is never reached.
_UNLIMITED = 99999
_TEMPORARY_OVERLOAD = 1.15  # TATL over PATL
_WEAKEST = {400: 600, 300: 400, 220: 220, 132: 120}  # MW, by kV
_RELIABILITY_MARGINS = {"ENERGINET": 0.05, "FINGRID": 0.05, "STATNETT": 0.12, "SVK": 0.10}
# Typical F0 over Fmax on a TSO's most loaded lines, so that each fares differently against the 70% target.
_MOST_INTERNAL_FLOW = {"ENERGINET": 0.2, "FINGRID": 0.22, "STATNETT": 0.4, "SVK": 0.24}

KILOVOLTS = np.array([0 if row.element is None else LINES[row.element].kilovolts for row in CONSTRAINTS])
FRM_SHARE = np.where(IS_CNEC, [_RELIABILITY_MARGINS.get(row.tso, 0) for row in CONSTRAINTS], 0)


def _traded_flows(nodal: np.ndarray) -> np.ndarray:
    """Each row's flow when several borders at once trade at their design capacity, and all load it."""
    ptdf = nodal @ grid.shift_keys(np.ones(len(SUBSTATIONS)))
    loads = []
    for border in DISTINCT_PAIRS:
        effect = ptdf @ [border.exchange.get(zone, 0) for zone in ZONES]
        forward, back = (CABLE_RATINGS[border.link],) * 2 if border.link else TIES[border.name][2:]
        loads.append(np.maximum(effect * forward, -effect * back))
    return np.linalg.norm(loads, ord=1.4, axis=0)


def _line_ratings() -> np.ndarray:
    """The temporary limit of each line."""
    nodal = sensitivities([])
    traded, internal = _traded_flows(nodal), nodal @ TYPICAL_INJECTIONS
    spare = generator("spare capacity").random(len(LINES))
    ratings = []
    for n, line in enumerate(LINES):
        rows = n == ELEMENT
        factor = 1.1 + 0.2 * spare[n] if line.is_tie else 1.2 + 1.1 * spare[n]
        for_trade = (factor * traded[rows] + 1.15 * internal[rows]).max()
        for_own_flow = internal[rows].max() / _MOST_INTERNAL_FLOW[tso_of(line.zones[0]).name]
        ratings.append(max(for_trade, for_own_flow, _WEAKEST[line.kilovolts] * (1 + spare[n] / 3)))
    return np.array(ratings)


def _set_limit(row: Constraint) -> float:
    """Fmax where it does not follow from a current."""
    if row.link:
        return CABLE_RATINGS[row.link]
    if not row.is_corridor:
        return _UNLIMITED
    forward, back = "-".join(row.zones), "-".join(row.zones[::-1])
    return round(1.1 * (TIES[forward][2] if forward in TIES else TIES[back][3]), -1)


# Fmax in spring and autumn, with everything in service.
RATINGS = np.where(
    ELEMENT >= 0,
    _line_ratings()[ELEMENT] / np.where(LOST >= 0, 1, _TEMPORARY_OVERLOAD),
    [_set_limit(row) for row in CONSTRAINTS],
)
