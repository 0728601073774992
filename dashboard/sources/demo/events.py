"""What is out of the ordinary in an hour: outages, temporary CNECs, loop flows and validation."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from dashboard.market import calendar
from dashboard.market.zones import REAL_ZONES
from dashboard.sources.demo.chance import Hazard, Stage, drift
from dashboard.sources.demo.constraints import CONSTRAINTS, ELEMENT, IS_CNEC, IS_CORRIDOR, WATCHED
from dashboard.sources.demo.grid import CABLE_RATINGS, LINES, crossing

_LINE_WORK = Hazard("line outage", period=110, chance=0.3, shortest=8)
_CABLE_WORK = Hazard("cable outage", period=200, chance=0.2, shortest=10)
_STABILITY = Hazard("stability limit", period=53, chance=0.3, shortest=6)
_SCHEME_WORK = Hazard("protection scheme out", period=67, chance=0.2, shortest=8)
_LOOP_FLOW = Hazard("loop flow", period=19, chance=0.025, shortest=2)
_VALIDATION = Hazard("validation", period=17, chance=0.16, shortest=2)

_CUTS = (
    "Demo: forced outage of a parallel line",
    "Demo: planned outage missing from the grid model",
    "Demo: voltage limit lower than modelled",
    "Demo: system protection scheme unavailable",
    "Demo: error in input data, temporary reduction",
)
_RAISES = ("Demo: outage ended earlier than planned", "Demo: rating in the grid model was too low")
_RAISE_SHARE = 0.2

# At most one line is out in each zone, so no further loss can split the grid.
_LINES_BY_ZONE = [[n for n, line in enumerate(LINES) if line.zones[0] == zone] for zone in REAL_ZONES]
_ROWS_BY_CABLE = [[n for n, row in enumerate(CONSTRAINTS) if row.link == cable] for cable in CABLE_RATINGS]
_IS_TEMPORARY = np.array([row.temporary for row in CONSTRAINTS])
_CORRIDORS = np.flatnonzero(IS_CORRIDOR)
# Weak ties on which trade nearly always runs south, so that the market can do without a northward margin.
_NORTHWARDS = [crossing(*ends) for ends in (("FI", "NO4"), ("SE2", "NO4"), ("NO5", "NO3"))]
_CROSS_BORDER = np.flatnonzero(IS_CNEC & ~_IS_TEMPORARY & [len(set(row.zones)) == 2 for row in CONSTRAINTS])


@dataclass(frozen=True)
class Adjustment:
    row: int
    share: float  # of Fmax; a positive one cuts RAM
    justification: str


def lines_out(hour: datetime, stage: Stage) -> list[int]:
    works = _LINE_WORK.episodes(hour, stage, len(REAL_ZONES))
    return [(lines := _LINES_BY_ZONE[work.subject])[work.among(len(lines))] for work in works]


def submitted(hour: datetime, stage: Stage) -> np.ndarray:
    """Per constraint, whether its TSO sent it in. Temporary CNECs come and go by whole days."""
    midnight = calendar.at(calendar.day_of(hour))
    need = drift("temporary CNECs", midnight, 250, len(LINES))
    need += 0.1 * drift(f"second thoughts {stage.value}", midnight, 24, len(LINES))
    return ~_IS_TEMPORARY | (need[ELEMENT] > 0)


def availability(hour: datetime, stage: Stage) -> np.ndarray:
    """Per constraint, the part of its rating that can be used: a cable may lose one pole or both."""
    available = np.ones(len(CONSTRAINTS))
    for work in _CABLE_WORK.episodes(hour, stage, len(_ROWS_BY_CABLE)):
        available[_ROWS_BY_CABLE[work.subject]] = 0.5 if work.size < 0.5 else 0
    for limit in _STABILITY.episodes(hour, stage, len(_CORRIDORS)):
        available[_CORRIDORS[limit.subject]] = 0.75 + 0.2 * limit.size
    return available


def armed(hour: datetime, stage: Stage) -> np.ndarray:
    """Per constraint, whether its remedial action, if it has one, is available."""
    works = _SCHEME_WORK.episodes(hour, stage, len(LINES))
    return ~np.isin(ELEMENT, [work.subject for work in works])


def loop_flows(hour: datetime, stage: Stage) -> np.ndarray:
    """Per constraint, extra F0 as a share of its Fmax; mostly enough to call for an AMR."""
    flows = np.zeros(len(LINES))
    for loop in _LOOP_FLOW.episodes(hour, stage, len(_NORTHWARDS)):
        flows += _NORTHWARDS[loop.subject] * (0.75 + 0.3 * loop.size)
    return WATCHED @ flows * IS_CNEC


def adjustments(hour: datetime, stage: Stage) -> list[Adjustment]:
    """The TSOs' IVAs. The preliminary domain is not validated."""
    if stage is Stage.PRELIMINARY:
        return []
    found = []
    for slot in _VALIDATION.episodes(hour, stage, subjects=8):
        rows = _CORRIDORS if slot.subject < 3 else _CROSS_BORDER
        sign, reasons = (-1, _RAISES) if slot.size < _RAISE_SHARE else (1, _CUTS)
        reason = reasons[int(slot.size * 1000) % len(reasons)]
        found.append(Adjustment(int(rows[slot.among(len(rows))]), sign * (0.04 + 0.2 * slot.size), reason))
    return found
