"""The highest and lowest values in a domain: flows, net positions and bilateral exchanges."""

from collections.abc import Sequence

import highspy
import numpy as np

from dashboard.flowbased.domain import Domain, EmptyDomain, Floats, UnboundedDomain, balances
from dashboard.market.borders import Border


def maxima(domain: Domain, objectives: Floats) -> Floats:
    """The maximum of each row of `objectives` times the net positions."""
    rows = np.vstack([domain.ptdf, balances(domain.zones)])
    spare = np.zeros(len(rows) - len(domain.ram))
    n = len(domain.zones)
    h = highspy.Highs()
    h.silent()
    h.setOptionValue("presolve", "off")
    h.setOptionValue("simplex_strategy", 4)
    h.addVars(n, np.full(n, -np.inf), np.full(n, np.inf))
    low, high = np.r_[np.full(len(domain.ram), -np.inf), spare], np.r_[domain.ram, spare]
    h.addRows(
        len(rows),
        low,
        high,
        rows.size,
        np.arange(len(rows)) * n,
        np.tile(np.arange(n), len(rows)),
        rows.ravel(),
    )
    values = []
    for objective in objectives:
        h.changeColsCost(n, np.arange(n), -objective)
        h.run()
        if h.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            h.clearSolver()
            h.run()
        if h.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            raise EmptyDomain
        if h.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise UnboundedDomain
        values.append(-h.getObjectiveValue())
    return np.array(values)


def flow_range(domain: Domain, ptdf: Floats, f0: Floats) -> tuple[Floats, Floats]:
    """Min and max flow of any rows, F0 included."""
    both = maxima(domain, np.vstack([-ptdf, ptdf]))
    return f0 - both[: len(ptdf)], f0 + both[len(ptdf) :]


def net_position_range(domain: Domain) -> tuple[Floats, Floats]:
    """Min and max net position, in the order of `domain.zones`."""
    return flow_range(domain, np.eye(len(domain.zones)), np.zeros(len(domain.zones)))


def max_exchanges(domain: Domain, borders: Sequence[Border]) -> Floats:
    """MaxBex; NaN where no such exchange is feasible."""
    values = np.full(len(borders), np.nan)
    for n, border in enumerate(borders):
        if border.is_ac:
            load = domain.ptdf @ domain.vectors([border.exchange])[0]
            up, down = load > 1e-9, load < -1e-9
            high = np.min(domain.ram[up] / load[up], initial=np.inf)
            low = np.max(domain.ram[down] / load[down], initial=-np.inf)
            if low <= high and (domain.ram[~up & ~down] >= 0).all():
                values[n] = high
        else:
            flow = {border.sending: -1.0} if border.sending else {str(border.receiving): 1.0}
            values[n] = maxima(domain, domain.vectors([flow]))[0]
    return values
