"""A reference day's result laid on a day's domain, MTU by MTU."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.analysis.outlook.cleared import Cleared
from dashboard.analysis.outlook.days import DomainDay, ResultDay
from dashboard.analysis.outlook.estimate import Auctions, Reasons, Sale
from dashboard.analysis.time_of_day import pairings
from dashboard.flowbased.domain import Floats, Indices
from dashboard.flowbased.reclearing import Auction
from dashboard.market import calendar
from dashboard.market.calendar import HOUR, Mtu
from dashboard.market.columns import TIME
from dashboard.market.datasets import REFERENCE_NET_POSITIONS
from dashboard.market.errors import Unavailable
from dashboard.market.zones import host_of


@dataclass(frozen=True, eq=False)
class Laid:
    mtu: Mtu
    start: datetime  # of the domain's MTU, which may be longer
    like: datetime  # of the reference's MTU
    rows: Indices  # the domain's edges, and the constraints that bound in the reference
    auction: Auction


class Overlay:
    def __init__(self, domain: DomainDay, reference: ResultDay) -> None:
        self.domain, self.reference = domain, reference
        self.hours = calendar.mtu_length(domain.day) / HOUR  # of one MTU
        self.laid: list[Laid] = []
        self.left_out: Reasons = defaultdict(list)
        self.borrowed: list[Mtu] = []  # those that the reference day's clocks skipped
        self._own_codes = domain.keys.get_indexer(reference.keys)  # by the reference's
        paired = pairings(domain.day, domain.length, reference.day, calendar.mtu_length(reference.day))
        by_start, like = {pairing.quarter.start: pairing for pairing in paired}, None
        for mtu in calendar.mtus(domain.day):
            pairing = by_start[mtu.start]
            if pairing.other is None:
                self.borrowed.append(mtu)
            like = pairing.other or like
            try:
                self.laid.append(self._lay(mtu, pairing.start, like or mtu.start))
            except Unavailable as why:
                self.left_out[str(why)].append(mtu)

    def _lay(self, mtu: Mtu, start: datetime, like: datetime) -> Laid:
        domain, market = self.domain, self.reference.market_at(like)
        rows = domain.rows_at(start)
        bound = self._own_codes[self.reference.codes[self.reference.bound_at(like)]]
        rows = rows[
            domain.is_edge[rows] | (np.isin(domain.codes[rows], bound) & domain.published.limiting[rows])
        ]
        return Laid(mtu, start, like, rows, market.on(domain.domain_of(rows)))

    def auctions(self, own: pd.DataFrame | None, other: pd.DataFrame | None) -> Auctions:
        """Given the day's and the reference day's tables of JAO's reference net positions, where held."""
        zones = self.domain.published.zones
        after = _reference_positions(own, [laid.mtu.start for laid in self.laid], zones)
        before = _reference_positions(other, [laid.like for laid in self.laid], zones)
        change = np.where([zone == host_of(zone) for zone in zones], after - before, 0)
        sales = [
            Sale(
                laid.mtu,
                laid.auction,
                self.domain.keys_at(laid.rows),
                None if np.isnan(moved).any() else moved,
            )
            for laid, moved in zip(self.laid, change, strict=True)
        ]
        return Auctions(zones, sales, self.hours, self.unchanged)

    @cached_property
    def unchanged(self) -> Cleared:
        """The reference's result at this day's times: "the same as yesterday"."""
        bound = {laid.mtu.start: self.reference.priced_at(laid.like) for laid in self.laid}
        return Cleared.of(self.reference.published.zones, bound)


def _reference_positions(
    table: pd.DataFrame | None, starts: list[datetime], zones: tuple[str, ...]
) -> Floats:
    if table is None or table.empty or not starts:
        return np.full((len(starts), len(zones)), np.nan)
    by_time = table.drop_duplicates(TIME).set_index(TIME)
    length = calendar.inferred_length(calendar.day_of(starts[0]), by_time.index)
    columns = [REFERENCE_NET_POSITIONS.families[0].prefix + zone for zone in zones]
    times = pd.to_datetime(starts, utc=True).floor(length)
    return by_time.reindex(times, columns=columns).to_numpy(float, na_value=np.nan)
