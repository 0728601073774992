"""Which rows shape a domain, and which matter enough to be in it."""

import numpy as np

from dashboard.flowbased.domain import Domain, Flags, Floats
from dashboard.flowbased.extremes import maxima

SIGNIFICANCE_THRESHOLD = 0.05


def non_redundant(domain: Domain) -> Flags:
    """The rows that form the domain's edges."""
    return maxima(domain, domain.ptdf) > domain.ram - 1e-5


def significant(ptdf: Floats, threshold: float = SIGNIFICANCE_THRESHOLD) -> Flags:
    """Whether a row's largest and smallest PTDF lie at least the threshold apart."""
    return np.ptp(ptdf, axis=1) >= threshold - 1e-12
