"""A whole day's domain, or its result, as arrays from which any MTU is cut in microseconds."""

from datetime import date, datetime
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.analysis.outlook.cleared import Cleared, Keys, Priced
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.flowbased.domain import Domain, Floats, Indices
from dashboard.flowbased.reclearing import Market
from dashboard.market import calendar
from dashboard.market.calendar import Mtu
from dashboard.market.cnecs import earlier_reference, keys_of
from dashboard.market.columns import RAM_TERMS, RESULT_NAMES, TIME
from dashboard.market.datasets import PTDF
from dashboard.market.errors import Unavailable
from dashboard.market.places import places
from dashboard.market.zones import ZONES

_NAMES = ["cnecName", "mrId", "tso", "contName", "cnecType", "biddingZoneFrom", "biddingZoneTo"]
_FLAGS = ["cneStatus", "significant", "nonRedundant"]


def columns_of(names: list[str], *, results: bool) -> list[str]:
    """Of a domain's columns, those that an outlook reads. A zone that is not known yet has PTDFs too."""
    figures = ["ram", *RAM_TERMS, *(RESULT_NAMES if results else ())]
    return [name for name in names if name in (TIME, *_NAMES, *_FLAGS, *figures) or PTDF.key(name)]


class DomainDay:
    """Rows go by their number in the day's table, and constraints by their `key`."""

    def __init__(self, day: date, rows: pa.Table) -> None:
        self.day = day
        self.published = published = PublishedDomain.of(rows.to_pandas())
        self.ram = published.numbers("ram")
        self._time, stamps = pd.factorize(published.rows[TIME], sort=True)
        self._places = {stamp.to_pydatetime(): n for n, stamp in enumerate(stamps)}
        self.length = calendar.inferred_length(day, self._places)
        self._rows = np.split(np.argsort(self._time, kind="stable"), np.cumsum(np.bincount(self._time))[:-1])
        named = published.rows.reindex(columns=["mrId", "baseName"]).astype("str")
        self.codes, self.keys = pd.factorize(keys_of(named["mrId"], named["baseName"]))
        self._texts = self.keys.to_numpy(object)
        self.is_edge = published.in_force & (published.numbers("nonRedundant") != 0)

    def rows_at(self, start: datetime) -> Indices:
        if start not in self._places:
            raise Unavailable(f"{self.day} has no rows then")
        return self._rows[self._places[start]]

    def keys_at(self, rows: Indices) -> Keys:
        return self._texts[self.codes[rows]]

    def mtus_of(self, rows: Indices) -> list[Mtu]:
        starts = list(self._places)
        return [calendar.mtu_at(starts[time], self.length) for time in np.unique(self._time[rows])]

    def domain_of(self, rows: Indices) -> Domain:
        if not len(rows) or not self.published.limiting[rows].all():
            raise Unavailable(f"the domain of {self.day} lacks rows, RAMs or PTDFs then")
        return Domain(self.published.zones, self.published.ptdf[rows], self.ram[rows])

    def tightest(self, starts: list[datetime], keys: pd.Index | pd.Series) -> Indices:
        """For each MTU and constraint in turn, its row, or −1. Of a spanning backup's two, the tighter."""
        times = [self._places.get(start, -1) for start in starts]
        return self._tightest[times, self.keys.get_indexer(pd.Index(keys))]

    def figures(self, column: str, rows: Indices) -> Floats:
        """NaN for the row −1."""
        return np.where(rows >= 0, self.published.numbers(column)[rows], np.nan)

    @cached_property
    def _tightest(self) -> Indices:
        # With a last row and column where the −1 of a failed look-up lands.
        table = np.full((len(self._places) + 1, len(self.keys) + 1), -1)
        rows = np.flatnonzero(self.published.limiting)
        rows = rows[np.argsort(-self.ram[rows], kind="stable")]
        table[self._time[rows], self.codes[rows]] = rows
        return table

    @cached_property
    def cnecs(self) -> pd.DataFrame:
        """By key, of each constraint that is ever in force: its names, TSO, `zones` and `link`."""
        rows = np.flatnonzero(self.published.limiting)
        codes, first = np.unique(self.codes[rows], return_index=True)
        named = self.published.rows.take(rows[first])
        texts = named.reindex(columns=["baseName", "mrId", "tso", "contName"]).astype("str").replace("", None)
        table = texts.join(places(named)).rename(columns={"baseName": "cnecName", "place": "zones"})
        return table.set_axis(self.keys[codes])


class ResultDay(DomainDay):
    """A day of the shadow-price table."""

    def __init__(self, day: date, rows: pa.Table) -> None:
        super().__init__(day, rows)
        self.shadow_prices = np.nan_to_num(self.published.numbers("shadowPrice"))
        self._has_prices = "shadowPrice" in self.published.rows

    def bound_at(self, start: datetime) -> Indices:
        rows = self.rows_at(start)
        return rows[self.shadow_prices[rows] != 0]

    def priced_at(self, start: datetime) -> Priced:
        rows = self.bound_at(start)
        return Priced(self.keys_at(rows), self.published.ptdf[rows], self.ram[rows], self.shadow_prices[rows])

    def market_at(self, start: datetime) -> Market:
        rows = self.rows_at(start)
        rows = rows[self.is_edge[rows] | (self.shadow_prices[rows] != 0)]
        return Market(self.domain_of(rows), self._positions_at(start), self.shadow_prices[rows])

    @cached_property
    def cleared(self) -> Cleared:
        """Without the MTUs that have no result, which must not pass for MTUs in which nothing binds."""
        told = ~np.isnan(self.published.numbers("flowFb")) | (self.shadow_prices != 0)
        starts = [start for start in self._places if self._has_prices and told[self.rows_at(start)].any()]
        return Cleared.of(self.published.zones, {start: self.priced_at(start) for start in starts})

    def _positions_at(self, start: datetime) -> Floats:
        positions = self._positions[self._places[start]]
        if not self._has_prices or np.isnan(positions).any():
            raise Unavailable(f"the result of {self.day} lacks net positions or shadow prices then")
        return positions

    @cached_property
    def _positions(self) -> Floats:
        rows, zones = self.published.rows, pd.Index(self.published.zones)
        meters = earlier_reference(rows.loc[rows["role"] == "net_position", [TIME, "subject", "reference"]])
        places = zones.get_indexer(pd.Index(meters["subject"]))
        if meters["subject"][places < 0].isin(ZONES).any():
            raise Unavailable(f"the result of {self.day} lacks a zone's PTDFs")
        known = meters.index.to_numpy()[places >= 0]
        table = np.full((len(self._places), len(zones)), np.nan)
        table[self._time[known], places[places >= 0]] = self.published.numbers("flowFb")[known]
        return table
