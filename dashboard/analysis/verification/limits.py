"""The checks that optimise over the domain, with tolerances found by easing and tightening its rows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.rounding import FACTOR, MEGAWATT
from dashboard.analysis.verification import findings
from dashboard.analysis.verification.findings import Entry, compare, compare_flags
from dashboard.flowbased.domain import Domain, EmptyDomain, Flags, Floats
from dashboard.flowbased.extremes import max_exchanges, maxima, net_position_range, optima
from dashboard.flowbased.redundancy import non_redundant
from dashboard.market.borders import Border


class Recomputation:
    """One distinct domain's answers, kept for the MTUs and tables that share it."""

    def __init__(self, domain: Domain, borders: list[Border]) -> None:
        """Raises `UnboundedDomain`, or `EmptyDomain` if rounding cannot explain that it is empty."""
        self._ram, self._domain, self._borders = domain.ram, domain, borders
        try:
            box = net_position_range(domain)
        except EmptyDomain:
            self._domain = replace(domain, ram=domain.ram + MEGAWATT)
            box = net_position_range(self._domain)
        # What rounded PTDFs can add to any row's flow, anywhere in the domain.
        self._blur = FACTOR * np.abs(box).max(axis=0).sum()
        self._known: dict[bytes, tuple[Floats, Floats]] = {}

    def highest(self, objectives: Floats, claimed: Floats) -> tuple[Floats, Floats]:
        """Each objective's maximum, and how far rounding could move it towards the value claimed."""
        key = objectives.tobytes() + claimed.tobytes()
        if key not in self._known:
            usable = ~np.isnan(objectives).any(axis=1)
            values = np.full(len(claimed), np.nan)
            values[usable] = maxima(self._domain, objectives[usable])
            tolerance = np.full(len(claimed), 2 * MEGAWATT + self._blur)
            # Most figures agree within their own rounding, and need no second solve.
            if (above := claimed > values + tolerance).any():
                tolerance[above] += maxima(self._outer, objectives[above]) - values[above]
            if (below := claimed < values - tolerance).any():
                tolerance[below] += values[below] - maxima(self._inner, objectives[below])
            self._known[key] = values, tolerance
        return self._known[key]

    def exchanges(self, claimed: Floats) -> tuple[Floats, Floats]:
        """As `highest`, for each border's MaxBex."""
        values = self._exchanges
        if not (np.abs(claimed - values) > MEGAWATT).any():
            return values, np.full(len(values), MEGAWATT)
        moved = np.where(claimed > values, *self._exchange_bracket)
        return values, MEGAWATT + np.nan_to_num(np.abs(moved - values))

    @cached_property
    def edges(self) -> Flags:
        return non_redundant(self._domain)

    @cached_property
    def _exchanges(self) -> Floats:
        return max_exchanges(self._domain, self._borders)

    @cached_property
    def _exchange_bracket(self) -> tuple[Floats, Floats]:
        return max_exchanges(self._outer, self._borders), max_exchanges(self._inner, self._borders)

    @cached_property
    def _outer(self) -> Domain:
        """Holds every domain that rounds to the published one."""
        return replace(self._domain, ram=self._ram + MEGAWATT + self._blur)

    @cached_property
    def _inner(self) -> Domain:
        """Lies within them all, but is never tightened past its centre: a cable that is out stays at zero."""
        unit = np.eye(len(self._domain.zones))
        centre = optima(self._domain, np.vstack([unit, -unit])).points.mean(axis=0)
        tightened = self._ram - MEGAWATT - self._blur
        return replace(self._domain, ram=np.maximum(tightened, self._domain.ptdf @ centre))


def flows(published: PublishedDomain, solved: Recomputation) -> list[Entry]:
    f0, lowest, highest = (published.numbers(name) for name in ("fall", "minFlow", "maxFlow"))
    objectives = np.vstack([-published.ptdf, published.ptdf])
    values, tolerance = solved.highest(objectives, np.concatenate([f0 - lowest, highest - f0]))
    (down, up), (below, above) = np.split(values, 2), np.split(tolerance, 2)
    return [
        *compare(findings.FLOWS, "Min flow", published.names, lowest, f0 - down, below),
        *compare(findings.FLOWS, "Max flow", published.names, highest, f0 + up, above),
    ]


def redundancy(published: PublishedDomain, solved: Recomputation) -> list[Entry]:
    rows = published.limiting
    names, claimed = published.names[rows], published.numbers("nonRedundant")[rows]
    return compare_flags(findings.REDUNDANCY, "Non-redundant", names, claimed, solved.edges.astype(float))


def net_positions(row: Mapping[str, float], published: PublishedDomain, solved: Recomputation) -> list[Entry]:
    entries = []
    for side, sign in (("min", -1), ("max", 1)):
        claimed = _figures(row, [f"{side}_{zone}" for zone in published.zones])
        values, tolerance = solved.highest(sign * np.eye(len(claimed)), sign * claimed)
        figure = f"{side.title()} net position"
        entries += compare(findings.POSITIONS, figure, published.zones, claimed, sign * values, tolerance)
    return entries


def border_flows(row: Mapping[str, float], published: PublishedDomain, solved: Recomputation) -> list[Entry]:
    borders = published.borders
    places = np.array([published.border_rows.get(border.name, -1) for border in borders], int)
    f0 = np.where(places >= 0, published.numbers("fall")[places], np.nan)
    claimed = _figures(row, [border.column for border in borders])
    values, tolerance = solved.highest(published.ptdf[places], claimed - f0)
    names = [border.name for border in borders]
    return compare(findings.BORDER_FLOWS, "MaxBflow", names, claimed, f0 + values, tolerance)


def exchanges(row: Mapping[str, float], published: PublishedDomain, solved: Recomputation) -> list[Entry]:
    names = np.array([border.name for border in published.borders], object)
    claimed = _figures(row, [border.column for border in published.borders])
    values, tolerance = solved.exchanges(claimed)
    shut = np.isnan(values) & ~np.isnan(claimed)
    why = "MaxBex: no such exchange is feasible with every other zone at zero"
    return [
        *(Entry(findings.EXCHANGES, "differs", why, names[n], 1, claimed[n]) for n in np.flatnonzero(shut)),
        *compare(findings.EXCHANGES, "MaxBex", names[~shut], claimed[~shut], values[~shut], tolerance[~shut]),
    ]


def _figures(row: Mapping[str, float], columns: list[str]) -> Floats:
    return np.array([row.get(column) for column in columns], float)
