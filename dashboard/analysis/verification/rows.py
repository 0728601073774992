"""The checks that need no optimisation: each row against itself and against the market result."""

from dataclasses import replace

import numpy as np

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.rounding import AT_LIMIT, MEGAWATT, flow_error, position_error
from dashboard.analysis.verification import findings
from dashboard.analysis.verification.findings import Entry, compare, compare_flags, unchecked
from dashboard.flowbased.domain import Floats, balances
from dashboard.flowbased.redundancy import significant
from dashboard.market.borders import LOSS_FACTORS
from dashboard.market.columns import RAM_TERMS, RESULT_NAMES
from dashboard.market.zones import ZONES, balance_groups, is_continental


def ram_identity(published: PublishedDomain) -> list[Entry]:
    total = np.sum([sign * published.numbers(name) for name, sign in RAM_TERMS.items()], axis=0)
    tolerance = (len(RAM_TERMS) + 1) * MEGAWATT
    return compare(findings.RAM, "RAM", published.names, published.numbers("ram"), total, tolerance)


def significance(published: PublishedDomain) -> list[Entry]:
    if not published.zones:
        return unchecked(findings.SIGNIFICANCE, "the rows have no PTDFs")
    rows = ~published.is_monitor & ~published.is_out
    flags = np.where(published.has_ptdfs, significant(published.ptdf), np.nan)[rows]
    names, claimed = published.names[rows], published.numbers("significant")[rows]
    return compare_flags(findings.SIGNIFICANCE, "Significant", names, claimed, flags)


def market_flows(published: PublishedDomain) -> list[Entry]:
    if published.market_point is None:
        return unchecked(findings.FLOW_FB, "the rows do not give every zone's net position")
    claimed, f0 = published.numbers("flowFb"), published.numbers("fall")
    tolerance = 2 * MEGAWATT + flow_error(published.ptdf, published.market_point)
    point = _mended(published, published.market_point, claimed - f0, tolerance)
    flows = published.ptdf @ point + f0
    return compare(findings.FLOW_FB, "Flow_FB", published.names, claimed, flows, tolerance)


def inside_domain(published: PublishedDomain, doubt: str) -> list[Entry]:
    """`doubt` says why the rows may not be all of the domain. An overload counts regardless."""
    rows = published.in_force
    flows, limits = published.numbers("flowFb")[rows], _limits(published)[rows]
    figure = "Flow_FB, at most RAM + F0"
    entries = compare(
        findings.INSIDE, figure, published.names[rows], flows, np.minimum(flows, limits), AT_LIMIT
    )
    entries += _balanced(published)
    if doubt:
        return [entry for entry in entries if entry.subject] + unchecked(findings.INSIDE, doubt)
    return entries


def shadow_prices(published: PublishedDomain) -> list[Entry]:
    if "shadowPrice" not in published.rows:
        return unchecked(findings.PRICES, "the rows have no shadow price column")
    if all(np.isnan(published.numbers(name)).all() for name in RESULT_NAMES):
        return unchecked(findings.PRICES, "the rows have no market result")
    rows = published.is_binding
    if not rows.any():
        return [Entry(findings.PRICES, "passed", "no row has a shadow price", figures=0)]
    flows, limits = published.numbers("flowFb")[rows], _limits(published)[rows]
    figure = "Flow_FB of a row with a shadow price, against RAM + F0"
    return compare(findings.PRICES, figure, published.names[rows], flows, limits, AT_LIMIT)


def _limits(published: PublishedDomain) -> Floats:
    return published.numbers("ram") + published.numbers("fall")


def _balanced(published: PublishedDomain) -> list[Entry]:
    if (point := published.market_point) is None:
        return unchecked(findings.INSIDE, "the rows do not give every zone's net position")
    entries = []
    for group, total in zip(balance_groups(published.zones), balances(published.zones) @ point, strict=True):
        is_link = group[0] in ZONES and group[1:] == (ZONES[group[0]].opposite,)
        area = "Western Denmark" if is_continental(group[0]) else "Nordic synchronous area"
        name, tolerance = " + ".join(group) if is_link else area, len(group) * position_error(point)
        lost = _most_lost(published, group) if is_link else 0.0
        expected = np.clip([total], -lost, 0.0)
        found = compare(findings.INSIDE, findings.BALANCE, [name], np.array([total]), expected, tolerance)
        # The auction may have a loss factor that is newer than ours.
        entries += [
            replace(entry, outcome="differs") if is_link and entry.subject else entry for entry in found
        ]
    return entries


def _most_lost(published: PublishedDomain, ends: tuple[str, ...]) -> float:
    """The link's published share of what its sending end takes from the grid."""
    sent = -min(0.0, *(published.positions[end] for end in ends))
    return sent * LOSS_FACTORS.get(ZONES[ends[0]].title, 0.0)


def _mended(published: PublishedDomain, point: Floats, loads: Floats, tolerance: Floats) -> Floats:
    """The net positions, with one corrected if that alone explains the flows.

    A wrong net position would otherwise be blamed on every row but its own.
    """
    others = (published.roles != "net_position") & published.has_ptdfs & ~np.isnan(loads)
    ptdf, allowed = published.ptdf[others], tolerance[others]
    residual = loads[others] - ptdf @ point
    if (np.abs(residual) <= allowed).all():
        return point
    shifts = residual @ ptdf / np.maximum((ptdf**2).sum(axis=0), 1e-12)
    misfit = (np.abs(residual[:, None] - ptdf * shifts) / allowed[:, None]).max(axis=0)
    zone = misfit.argmin()
    mended = point + shifts[zone] * np.eye(len(point))[zone]
    imbalance, left = (np.abs(balances(published.zones) @ positions).sum() for positions in (point, mended))
    return mended if misfit[zone] <= 1 and left < imbalance else point
