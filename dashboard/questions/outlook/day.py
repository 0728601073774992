"""One day's outlook: the facts, and apart from them the estimate."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from dashboard.analysis.backups import backups
from dashboard.analysis.outlook import events, pressure
from dashboard.analysis.outlook.cleared import Cleared
from dashboard.analysis.outlook.estimate import Assumptions, Auctions, Reasons
from dashboard.analysis.outlook.overlay import Overlay
from dashboard.archive.reader import Absent, Reader
from dashboard.market import calendar
from dashboard.market.calendar import Mtu
from dashboard.market.datasets import DOMAIN_BACKUP
from dashboard.market.errors import Unavailable
from dashboard.questions.memo import remembered, remembered_for
from dashboard.questions.outlook.basis import Basis, basis_of, read_result
from dashboard.questions.outlook.history import FITTED, Fit, Overrides, Scoring, fit
from dashboard.questions.recent_prices import RecentPrices, recent_prices


@dataclass(frozen=True, eq=False)
class Facts:
    cnecs: pd.DataFrame  # names and places by key, of both days
    pressures: pd.DataFrame  # see `pressure.by_constraint`
    cables: pd.DataFrame
    adjustments: pd.DataFrame
    spanning: list[Mtu]
    auctions: Auctions
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Estimate:
    cleared: Cleared
    by_constraint: pd.DataFrame
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Outlook:
    basis: Basis
    facts: Facts
    recent: RecentPrices
    backups: list[Mtu]
    fit: Fit | Scoring  # the latter while it is under way, and then there is no estimate yet
    estimate: Estimate | None
    notes: list[str]  # what it lacks or assumes

    @cached_property
    def constraints(self) -> pd.DataFrame:
        """By key, most money first: all that are overloaded, bound in the reference, or may bind."""
        estimated = [self.estimate.by_constraint] if self.estimate else []
        table = pd.concat([self.facts.pressures, *estimated], axis=1)
        counts = ["overloadHours", "roomHours", "referenceHours"]
        if self.estimate and len(self.estimate.cleared.prices):
            counts += ["estimatedHours", "estimatedRent"]
        table = self.facts.cnecs.join(table.fillna(dict.fromkeys(counts, 0.0)), how="right")
        table = table.join(self.recent.of(table.index))
        worth = {
            f"{side}Money": table[f"{side}Energy"] * table["recentShadowPrice"]
            for side in ("overload", "room")
        }
        table = table.assign(**worth, money=pd.DataFrame(worth).sum(axis=1, min_count=1))
        return table.sort_values(["money", "overloadEnergy", "roomEnergy", "cnecName"], ascending=False)

    @cached_property
    def overloaded(self) -> pd.DataFrame:
        return self._ranked("overloadHours", by=["overloadMoney", "overloadEnergy"])

    @cached_property
    def relieved(self) -> pd.DataFrame:
        """Those that bound in the reference, and now have room."""
        return self._ranked("roomHours", by=["roomMoney", "roomEnergy"])

    @cached_property
    def expected(self) -> pd.DataFrame:
        """An estimate: those that bind in it, by their rent. Empty while there is no estimate."""
        return self._ranked("estimatedHours", by=["estimatedRent"]) if self.estimate else self.constraints[:0]

    def _ranked(self, hours: str, by: list[str]) -> pd.DataFrame:
        return self.constraints[self.constraints[hours] > 0].sort_values(by, ascending=False, kind="stable")


def outlook_of(reader: Reader, day: date, like: date | None = None, overrides: Overrides = FITTED) -> Outlook:
    """Raises `Absent` or `Unavailable`; for a reader that does not wait also `UnderWay`, for a second."""
    basis, notes = basis_of(reader, day, like)
    facts = remembered_for(_facts, reader, basis.tables, basis)
    if isinstance(facts, str):
        raise Unavailable(facts)
    recent, estimate = recent_prices(reader, day), None
    fitted: Fit | Scoring
    try:
        fitted = fit(reader, day, overrides)
        estimate = remembered(_estimate, reader, basis.tables, basis, fitted.assumed)
    except Scoring as work:
        fitted = work
    on_backup = sorted({*facts.spanning, *_listed_backups(reader, basis, notes)})
    notes += [*facts.notes, *(estimate.notes if estimate else ())]
    return Outlook(basis, facts, recent, on_backup, fitted, estimate, notes)


def _facts(reader: Reader, basis: Basis) -> Facts | str:
    """Or why there are none, which is then remembered as well."""
    store = reader.archive.store
    overlay = Overlay(basis.read_domain(store), read_result(store, basis.like))
    if not overlay.laid:
        return f"There is no outlook for {basis.day}: {'; '.join(overlay.left_out)}."
    notes = _left_out(overlay.left_out, "is left out")
    if overlay.borrowed:
        skipped = calendar.describe(overlay.borrowed)
        notes.append(f"The clocks skip {skipped} on {basis.like}, so the MTU before stands in for it.")
    # The day's own name wins, for a constraint that was renamed.
    cnecs = pd.concat([overlay.domain.cnecs, overlay.reference.cnecs])
    return Facts(
        cnecs=cnecs[~cnecs.index.duplicated()],
        pressures=pressure.by_constraint(pressure.pressures(overlay), overlay.hours),
        cables=events.cable_changes(overlay),
        adjustments=events.adjustments(overlay.domain),
        spanning=events.spanning_mtus(overlay.domain),
        auctions=overlay.auctions(*basis.read_positions(store)),
        notes=notes,
    )


def _estimate(reader: Reader, basis: Basis, assumed: Assumptions) -> Estimate:
    facts = remembered(_facts, reader, basis.tables, basis)
    if isinstance(facts, str):
        raise Unavailable(facts)
    auctions = facts.auctions
    cleared, failed = auctions.estimate(assumed)
    notes = _left_out(failed, "has no estimate")
    if assumed.shift and (unshifted := [sale.mtu for sale in auctions.sales if sale.change is None]):
        when = "" if len(unshifted) == len(auctions.sales) else f" in {calendar.describe(unshifted)}"
        why = "come with the final domain" if basis.is_preliminary else "are not held for both days"
        notes.append(f"The estimate has no shift{when}: JAO's reference net positions {why}.")
    return Estimate(cleared, cleared.by_constraint("estimated", auctions.hours), notes)


def _listed_backups(reader: Reader, basis: Basis, notes: list[str]) -> list[Mtu]:
    """That table is about the final domain only."""
    try:
        return (
            []
            if basis.is_preliminary
            else [each.mtu for each in backups(reader.table(DOMAIN_BACKUP, basis.day))]
        )
    except Absent as lacking:
        if lacking.status.state == "failed":
            notes.append("The backup table could not be had, so not every backup may be known.")
        return []


def _left_out(reasons: Reasons, fate: str) -> list[str]:
    return [f"{calendar.describe(mtus)} {fate}: {why}." for why, mtus in reasons.items()]
