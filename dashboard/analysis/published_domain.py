"""One MTU's published rows, read as a domain: which of them limit trade, and where the market cleared."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.flowbased.domain import Domain, EmptyDomain, Flags, Floats, UnboundedDomain
from dashboard.flowbased.extremes import net_position_range
from dashboard.market.borders import BORDERS, Border
from dashboard.market.cnecs import METERS, classified, earlier_reference
from dashboard.market.columns import TIME
from dashboard.market.datasets import PTDF
from dashboard.market.zones import ZONES

PARTIAL = "the rows held leave the domain unbounded, so they are only part of it"
TEXTS_READ = ("cnecName", "cnecType", "cneStatus")  # of the published texts, those that a domain depends on


@dataclass(frozen=True, eq=False)
class PublishedDomain:
    rows: pd.DataFrame  # classified, and numbered from 0
    # Where `rows` were cut from: pandas takes as long to give a column of one MTU as of a day.
    _cut_from: "tuple[PublishedDomain, slice] | None" = field(default=None, repr=False)
    _shared: dict[str, NDArray[Any]] = field(default_factory=dict, init=False, repr=False)  # by its cuts

    @staticmethod
    def of(rows: pd.DataFrame) -> "PublishedDomain":
        return PublishedDomain((rows if "role" in rows else classified(rows)).reset_index(drop=True))

    def cut(self, places: slice) -> "PublishedDomain":
        """Some of the rows, such as one MTU's of a day, as a domain of their own."""
        rows = self.rows.iloc[places]
        rows.index = pd.RangeIndex(len(rows))
        return PublishedDomain(rows, (self, places))

    def _array(self, name: str, read: Callable[[pd.DataFrame], NDArray[Any]]) -> NDArray[Any]:
        if not self._cut_from:
            return read(self.rows)
        whole, places = self._cut_from
        if name not in whole._shared:
            whole._shared[name] = whole._array(name, read)
            whole._shared[name].flags.writeable = False
        return whole._shared[name][places]

    @cached_property
    def names(self) -> NDArray[np.object_]:
        return self._texts("cnecName", missing="(no name)")

    @property
    def roles(self) -> NDArray[np.object_]:
        return self._texts("role")

    def _texts(self, column: str, missing: str = "") -> NDArray[np.object_]:
        def read(rows: pd.DataFrame) -> NDArray[np.object_]:
            codes, texts = pd.factorize(rows[column])
            return np.array([*texts.tolist(), missing], object)[codes]

        return self._array(f"texts of {column}", read)

    def numbers(self, column: str) -> Floats:
        """A column as an array, with NaN for what is null or absent; a flag is 1 or 0."""
        if column not in self.rows:
            return np.full(len(self.rows), np.nan)
        return self._array(column, lambda rows: rows[column].to_numpy(float, na_value=np.nan))

    @property
    def zones(self) -> tuple[str, ...]:
        return self._factors[0]

    @property
    def ptdf(self) -> Floats:
        """Of all rows, with NaN for nulls."""
        return self._factors[1]

    @cached_property
    def _factors(self) -> tuple[tuple[str, ...], Floats]:
        names = [name for name in self.rows.columns.tolist() if PTDF.key(name)]
        factors = self._array("PTDFs", lambda rows: rows[names].to_numpy(float, na_value=np.nan))
        # A column that is null throughout is a zone that this MTU does not have.
        held = ~np.isnan(factors).all(axis=0)
        zones = tuple(name.removeprefix(PTDF.prefix) for name, kept in zip(names, held, strict=True) if kept)
        return zones, factors[:, held]

    @cached_property
    def has_ptdfs(self) -> Flags:
        return np.isfinite(self.ptdf).all(axis=1) & np.full(len(self.rows), bool(self.zones))

    @cached_property
    def is_monitor(self) -> Flags:
        """Border and net-position rows, whose Fmax is a placeholder."""
        return self._array("monitors", lambda rows: rows["role"].isin(METERS).to_numpy())

    @cached_property
    def is_out(self) -> Flags:
        if "cneStatus" not in self.rows:
            return np.zeros(len(self.rows), bool)
        return self._array("out", lambda rows: rows["cneStatus"].isin(["OUT"]).to_numpy())

    @cached_property
    def in_force(self) -> Flags:
        """The rows that the market must respect."""
        placeholder = self.is_monitor & (self.numbers("nonRedundant") != 1)
        return ~self.is_out & (self.numbers("significant") != 0) & ~placeholder

    @cached_property
    def limiting(self) -> Flags:
        """Those of them that have their figures: the rows of `domain`."""
        return self.in_force & self.has_ptdfs & ~np.isnan(self.numbers("ram"))

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.zones, self.ptdf[self.limiting], self.numbers("ram")[self.limiting])

    @cached_property
    def is_binding(self) -> Flags:
        return np.abs(self.numbers("shadowPrice")) > 0

    @cached_property
    def flaw(self) -> str:
        """What the rows lack, so that `domain` may not be the one published; empty if nothing."""
        if not self.zones:
            return "the rows have no PTDFs"
        if absent := (self._monitors_of("net_position").keys() & ZONES.keys()) - set(self.zones):
            return f"the rows have no PTDFs for {', '.join(sorted(absent))}"
        holes = self.names[self.in_force & ~self.limiting & (self.numbers("nonRedundant") != 0)]
        others = f" and {len(holes) - 1} more" if len(holes) > 1 else ""
        return f"a RAM or a PTDF is missing for {holes[0]}{others}" if len(holes) else ""

    def warnings(self, which: str) -> list[str]:
        """Why figures drawn from the `which` domain may not be those of the whole."""
        doubt = self.flaw or self._openness
        return [f"The {which} domain is in doubt: {doubt}."] if doubt else []

    @cached_property
    def _openness(self) -> str:
        try:
            net_position_range(self.domain)
        except UnboundedDomain:
            return PARTIAL
        except EmptyDomain as error:
            return str(error)
        return ""

    def _monitors_of(self, role: str) -> dict[str, int]:
        """The row that measures each zone or border; in a spanning backup, the earlier reference's."""
        return {subject: row for (kind, subject), row in self._monitors.items() if kind == role}

    @cached_property
    def _monitors(self) -> dict[tuple[str, str], int]:
        places = np.flatnonzero(self.is_monitor)
        if not np.isnan(self.numbers("reference")[places]).all():
            places = earlier_reference(self.rows[[TIME, "reference"]].take(places)).index.to_numpy()
        keys = zip(self.roles[places], self._texts("subject")[places], strict=True)
        return dict(zip(keys, places.tolist(), strict=True))

    @cached_property
    def borders(self) -> list[Border]:
        """Those whose zones all have PTDFs."""
        zones = set(self.zones)
        return [border for border in BORDERS.values() if border.exchange.keys() <= zones]

    @cached_property
    def border_rows(self) -> dict[str, int]:
        """The row of the border CNEC behind each border's MaxBflow, where there is one with PTDFs."""
        monitors = self._monitors_of("border")
        rows = {border.name: monitors.get("-".join(border.cnec_ends)) for border in self.borders}
        return {name: row for name, row in rows.items() if row is not None and self.has_ptdfs[row]}

    @cached_property
    def market_point(self) -> Floats | None:
        """The net positions that cleared, if the rows give them all."""
        places, flows = self._monitors_of("net_position"), self.numbers("flowFb")
        point = np.array([flows[places[zone]] if zone in places else np.nan for zone in self.zones])
        return point if len(point) and not np.isnan(point).any() else None

    @property
    def positions(self) -> dict[str, float]:
        """`market_point` by zone; empty if there is none."""
        point = self.market_point
        return {} if point is None else dict(zip(self.zones, point.tolist(), strict=True))
