"""The checks, and the entries in which their outcomes are recorded."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dashboard.flowbased.domain import Floats

Names = Sequence[str] | NDArray[np.object_]
# Worst first. Only a mismatch fails a day.
Outcome = Literal["mismatch", "differs", "unchecked", "passed"]
OUTCOMES: tuple[Outcome, ...] = ("mismatch", "differs", "unchecked", "passed")

# MW. A difference beyond this never passes, even where rounding could explain it.
WIDEST_TOLERANCE = 25.0


@dataclass(frozen=True)
class Check:
    title: str
    about: str
    failure: Outcome = "mismatch"


MISSING = Check("Missing MTUs", "Each table has rows for every MTU of the day")
RAM = Check("RAM identity", "RAM = Fmax − FRM − F0 + FRA + AMR − FAAC − IVA")
FLOWS = Check("Min and max flows", "Each CNEC's lowest and highest flow in the domain")
POSITIONS = Check("Net position extremes", "Each zone's lowest and highest net position in the domain")
BORDER_FLOWS = Check("MaxBflow", "The highest flow on each border's CNEC in the domain")
FLOW_FB = Check("Flow_FB", "Each CNEC's flow follows from its PTDFs and the net positions")
INSIDE = Check("Result inside the domain", "No CNEC is overloaded, and each synchronous area balances")
PRICES = Check("Shadow prices", "Only CNECs at their limit have a shadow price")
EXCHANGES = Check("MaxBex", "Each border's highest exchange; JAO's method is inferred", "differs")
REDUNDANCY = Check("Redundancy", "The rows flagged non-redundant are the domain's edges", "differs")
SIGNIFICANCE = Check("Significance", "The rows flagged significant have PTDFs 0.05 or more apart", "differs")
ANCHORS = Check(
    "Published prices", "The spreads between published prices are those that the shadow prices give"
)
BALANCE = "Sum of net positions"  # the one figure of INSIDE that is not a CNEC's
CHECKS = (
    *(MISSING, RAM, FLOWS, POSITIONS, BORDER_FLOWS, FLOW_FB, INSIDE, PRICES),
    *(EXCHANGES, REDUNDANCY, SIGNIFICANCE),
)
WITH_PRICES = (*CHECKS, ANCHORS)  # the last is made only where published prices are held


@dataclass(frozen=True)
class Entry:
    """One figure that did not hold, or `figures` of them that passed or could not be checked."""

    check: Check
    outcome: Outcome
    detail: str = ""
    subject: str = ""  # a CNEC, zone or border
    figures: float = nan
    published: float = nan
    recomputed: float = nan
    tolerance: float = nan


def unchecked(check: Check, why: str) -> list[Entry]:
    return [Entry(check, "unchecked", why)]


def compare(
    check: Check,
    figure: str,
    subjects: Names,
    published: Floats,
    recomputed: Floats,
    tolerance: Floats | float,
) -> list[Entry]:
    """A figure that is NaN on either side is unchecked."""
    gap, allowed = np.abs(published - recomputed), np.broadcast_to(tolerance, published.shape) + 1e-3
    off = gap > np.minimum(allowed, WIDEST_TOLERANCE)
    entries = []
    for n in np.flatnonzero(off).tolist():
        explicable = gap[n] <= allowed[n]
        detail = f"{figure}: rounding alone can move it this far" if explicable else figure
        numbers = (float(published[n]), float(recomputed[n]), round(float(allowed[n]), 1))
        entries.append(
            Entry(check, "unchecked" if explicable else check.failure, detail, subjects[n], 1, *numbers)
        )
    if (lacking := np.flatnonzero(np.isnan(gap))).size:
        others = f" and {len(lacking) - 1} more" if len(lacking) > 1 else ""
        why = f"{figure} of {subjects[lacking[0]]}{others}: it, or a figure that it follows from, is missing"
        entries.append(Entry(check, "unchecked", why, figures=len(lacking)))
    return entries + passed(check, figure, len(gap) - len(lacking) - int(off.sum()))


def compare_flags(
    check: Check, flag: str, subjects: Names, published: Floats, recomputed: Floats
) -> list[Entry]:
    """As `compare`, for flags given as 1 and 0."""
    return [
        Entry(check, entry.outcome, _flag_detail(flag, entry), entry.subject, 1) if entry.subject else entry
        for entry in compare(check, flag, subjects, published, recomputed, 0)
    ]


def passed(check: Check, figure: str, count: int) -> list[Entry]:
    return [Entry(check, "passed", figure, figures=count)] if count else []


def _flag_detail(flag: str, entry: Entry) -> str:
    return f"{flag} is published as {'yes' if entry.published else 'no'}, but comes out otherwise"
