"""Price levels: those that are published, and the rest of the meshed grid's from the shadow prices."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import isnan, nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.market import calendar
from dashboard.market.calendar import MARKET_TIME, Span
from dashboard.market.cells import Rows, floats, instants, texts, time_index
from dashboard.market.columns import TIME
from dashboard.market.datasets import PRICE_CREDITS
from dashboard.market.zones import REAL_ZONES

# EUR/MWh. Rounding to cents and to five-decimal PTDFs explains about a fifth of this.
AGREEMENT = 0.05
PEAK_HOURS = range(8, 20)  # in market time
PUBLISHED, DERIVED = "published", "derived"

_ALLOWED = AGREEMENT + 1e-9


class Quote(NamedTuple):
    price: float
    origin: str | None


UNQUOTED = Quote(nan, None)


@dataclass(frozen=True)
class Levels:
    """Both tables have a row per MTU start, in time order. Whatever is not known is NaN."""

    published: pd.DataFrame  # a column per real zone, then one per neighbour that has a price
    relative: pd.DataFrame  # what the shadow prices give for each priced zone, against any one of them
    sources: tuple[str, ...] = ()

    @staticmethod
    def of(published: pd.DataFrame, relative: pd.DataFrame | None, sources: Iterable[str] = ()) -> "Levels":
        """An MTU without any published price has no level, and so no row."""
        zones = [*REAL_ZONES, *sorted(set(published.columns.tolist()) - set(REAL_ZONES))]
        ordered = published if published.index.is_monotonic_increasing else published.sort_index()
        wide = floats(ordered, zones)
        kept = ~np.isnan(wide).all(axis=1)
        starts = ordered.index[kept]
        spreads = (
            np.full((len(starts), len(PRICED_ZONES)), np.nan)
            if relative is None
            else floats(relative.reindex(starts), PRICED_ZONES)
        )
        return Levels(
            pd.DataFrame(wide[kept], starts, zones),
            pd.DataFrame(spreads, starts, PRICED_ZONES),
            tuple(sorted(set(sources))),
        )

    @cached_property
    def offsets(self) -> pd.DataFrame:
        """The level that each anchor gives: a zone with both a published price and a relative one."""
        offsets = floats(self.published, PRICED_ZONES) - self.relative.to_numpy()
        return pd.DataFrame(offsets, self.relative.index, self.relative.columns)

    @cached_property
    def disagreement(self) -> pd.Series:
        """The most that a published spread differs from the shadow prices' spread."""
        offsets = self.offsets.to_numpy()
        return pd.Series(
            np.fmax.reduce(offsets, axis=1) - np.fmin.reduce(offsets, axis=1), self.offsets.index
        )

    @cached_property
    def refused(self) -> pd.Series:
        """The `disagreement` of the MTUs in which it is too large to derive anything."""
        return self.disagreement[self.disagreement.to_numpy() > _ALLOWED]

    @cached_property
    def prices(self) -> pd.DataFrame:
        """Published where there is one. DK1 and the neighbours lie beyond cables, and are never derived."""
        agreed = self.disagreement.to_numpy() <= _ALLOWED
        level = np.full((len(agreed), 1), np.nan)
        level[agreed] = np.nanmedian(self.offsets.to_numpy()[agreed], axis=1, keepdims=True)
        derived = (self.relative.to_numpy() + level).round(2) + 0.0
        prices, zones = self.published.to_numpy(copy=True), self.published.columns.tolist()
        priced = [zones.index(zone) for zone in PRICED_ZONES]
        prices[:, priced] = np.where(np.isnan(prices[:, priced]), derived, prices[:, priced])
        return pd.DataFrame(prices, self.published.index, self.published.columns)

    @cached_property
    def quotes(self) -> dict[str, Quote]:
        """Of the levels of one MTU: by zone, each price that is known."""
        zones = self.prices.columns.tolist()
        return {
            zone: Quote(price, DERIVED if isnan(given) else PUBLISHED)
            for prices, published in zip(self.prices.to_numpy(), self.published.to_numpy(), strict=True)
            for zone, price, given in zip(zones, prices.tolist(), published.tolist(), strict=True)
            if not isnan(price)
        }

    @cached_property
    def credit(self) -> str:
        """To stand wherever these figures do; empty for the demo's."""
        credits = [PRICE_CREDITS[source] for source in self.sources if source in PRICE_CREDITS]
        return f"Published prices: {'; '.join(credits)}." if credits else ""

    def within(self, span: Span) -> "Levels":
        kept = (self.published.index >= span.start) & (self.published.index < span.end)
        return replace(self, published=self.published[kept], relative=self.relative[kept])

    def table(self) -> pd.DataFrame:
        """dateTimeUtc, zone, price and origin: a row for each price that is known."""
        prices = self.prices
        rows, columns = np.nonzero(prices.notna().to_numpy())
        origins = np.where(self.published.notna().to_numpy()[rows, columns], PUBLISHED, DERIVED)
        return pd.DataFrame(
            {
                TIME: prices.index[rows],
                "zone": pd.array(prices.columns[columns], "str"),
                "price": prices.to_numpy()[rows, columns],
                "origin": pd.array(origins, "str"),
            }
        )


def by_zone(rows: Rows) -> pd.DataFrame:
    """Rows of the dataset `prices` with a row per MTU start and a column per zone."""
    zones, prices = np.array(texts(rows, "zone"), str), floats(rows, ["price"])[:, 0]
    # Backwards, so that of two prices for one cell the first is written last.
    known = np.flatnonzero((zones != "") & ~np.isnan(prices))[::-1]
    starts, row = np.unique(instants(rows)[known], return_inverse=True)
    names, column = np.unique(zones[known], return_inverse=True)
    wide = np.full((len(starts), len(names)), np.nan)
    wide[row, column] = prices[known]
    return pd.DataFrame(wide, time_index(starts), names.tolist())


def daily(levels: Levels) -> pd.DataFrame:
    """day, zone, base, peak, min, max and origin. A figure needs every MTU that it is taken over."""
    prices = levels.prices
    local = pd.DatetimeIndex(prices.index).tz_convert(MARKET_TIME)
    days = pd.Index(local.tz_localize(None).normalize(), name="day")
    groups = prices.groupby(days)
    counts = groups.count()
    lengths = pd.Series(
        [calendar.mtu_length(day.date()) / calendar.HOUR for day in counts.index], counts.index
    )
    hours = pd.Series([Span.of_days(day.date()).hours for day in counts.index], counts.index)
    whole = counts.mul(lengths, axis=0).eq(hours, axis=0)
    in_peak = local.hour.isin(PEAK_HOURS)
    peak = prices[in_peak].groupby(days[in_peak])
    derived = (prices.notna() & levels.published.isna()).groupby(days).any()
    figures = {
        "base": groups.mean().where(whole),
        "peak": peak.mean().where(peak.count().mul(lengths, axis=0) == len(PEAK_HOURS)).reindex(counts.index),
        "min": groups.min().where(whole),
        "max": groups.max().where(whole),
        "origin": derived.map(lambda is_derived: DERIVED if is_derived else PUBLISHED).where(counts > 0),
    }
    table = pd.DataFrame({name: wide.stack() for name, wide in figures.items()})
    table = table.rename_axis(["day", "zone"]).reset_index().dropna(subset="origin", ignore_index=True)
    return table.assign(day=table["day"].dt.date, origin=table["origin"].astype("str"))
