"""The highest and lowest values in a domain: flows, net positions and bilateral exchanges."""

from collections.abc import Sequence

import numpy as np

from dashboard.flowbased.domain import Domain, Floats, UnboundedDomain
from dashboard.flowbased.polytope import FEASIBLE, NO_LENGTH, Explained, Optima, polytope_of
from dashboard.market.borders import Border


def optima(domain: Domain, objectives: Floats) -> Optima:
    """As `maxima`, with the net positions that reach them; an objective without a limit gives infinity."""
    if not np.isfinite(objectives).all():
        raise ValueError("an objective has a missing value")
    return polytope_of(domain).maximise(objectives)


def maxima(domain: Domain, objectives: Floats) -> Floats:
    """The maximum of each row of `objectives` times the net positions.

    Raises `EmptyDomain`, or `UnboundedDomain` if any of them has none.
    """
    return _bounded(optima(domain, objectives).values)


def explained_maxima(domain: Domain, objectives: Floats) -> Explained:
    """`maxima`, each with the weight that every row's RAM has in it. Raises as that does."""
    found = polytope_of(domain).explain(objectives)
    _bounded(found.values)
    return found


def flow_range(domain: Domain, ptdf: Floats, f0: Floats) -> tuple[Floats, Floats]:
    """Min and max flow of any rows, F0 included. MaxBflow is the max flow of a border CNEC."""
    lowest, highest = np.split(maxima(domain, np.vstack([-ptdf, ptdf])), 2)
    return f0 - lowest, f0 + highest


def net_position_range(domain: Domain) -> tuple[Floats, Floats]:
    """Min and max net position, in the order of `domain.zones`."""
    return flow_range(domain, np.eye(len(domain.zones)), np.zeros(len(domain.zones)))


def max_exchanges(domain: Domain, borders: Sequence[Border]) -> Floats:
    """MaxBex; NaN where no such exchange is feasible. Raises as `maxima` does."""
    return _bounded(exchange_limits(domain, borders))


def exchange_limits(domain: Domain, borders: Sequence[Border]) -> Floats:
    """As `max_exchanges`, but an exchange without a limit gives infinity.

    Over an AC border every other zone stays at zero. Over a link it is the link's highest flow.
    """
    ac = np.array([border.is_ac for border in borders], bool)
    limits = np.empty(len(borders))
    limits[~ac] = optima(domain, domain.vectors(link_flow(b) for b in borders if not b.is_ac)).values
    limits[ac] = _furthest(domain, domain.vectors(b.exchange for b in borders if b.is_ac))
    return limits


def link_flow(border: Border) -> dict[str, float]:
    """The flow over a link, in terms of one of its virtual zones."""
    return {border.sending: -1.0} if border.sending else {str(border.receiving): 1.0}


def _furthest(domain: Domain, exchanges: Floats) -> Floats:
    """Along each line through zero, the last point in the domain; NaN if the line misses it."""
    load = exchanges @ domain.ptdf.T
    rising, falling = load > NO_LENGTH, load < -NO_LENGTH
    meets = np.divide(domain.ram, load, out=np.zeros(load.shape), where=rising | falling)
    last = meets.min(axis=1, where=rising, initial=np.inf)
    first = meets.max(axis=1, where=falling, initial=-np.inf)
    shut_out = (~rising & ~falling & (domain.ram < -FEASIBLE)).any(axis=1)
    return np.where(shut_out | (first > last + FEASIBLE), np.nan, last)


def _bounded(values: Floats) -> Floats:
    if np.isinf(values).any():
        raise UnboundedDomain
    return values
