"""One MTU's published rows, read as a domain: which of them limit trade, and where the market cleared."""

from dataclasses import dataclass
from functools import cached_property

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


@dataclass(frozen=True, eq=False)
class PublishedDomain:
    rows: pd.DataFrame  # classified, and numbered from 0

    @staticmethod
    def of(rows: pd.DataFrame) -> "PublishedDomain":
        return PublishedDomain((rows if "role" in rows else classified(rows)).reset_index(drop=True))

    @cached_property
    def names(self) -> NDArray[np.object_]:
        return self.rows["cnecName"].to_numpy(object, na_value="(no name)")

    def numbers(self, column: str) -> Floats:
        """A column as an array, with NaN for what is null or absent; a flag is 1 or 0."""
        if column not in self.rows:
            return np.full(len(self.rows), np.nan)
        return self.rows[column].to_numpy(float, na_value=np.nan)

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
        factors = self.rows[names].to_numpy(float, na_value=np.nan)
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
        return self.rows["role"].isin(METERS).to_numpy()

    @cached_property
    def is_out(self) -> Flags:
        if "cneStatus" not in self.rows:
            return np.zeros(len(self.rows), bool)
        return self.rows["cneStatus"].isin(["OUT"]).to_numpy()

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
        rows = earlier_reference(self.rows[[TIME, "role", "subject", "reference"]][self.is_monitor])
        keys = zip(rows["role"].tolist(), rows["subject"].tolist(), strict=True)
        return dict(zip(keys, rows.index.tolist(), strict=True))

    @cached_property
    def borders(self) -> list[Border]:
        """Those whose zones all have PTDFs."""
        return [border for border in BORDERS.values() if set(border.exchange) <= set(self.zones)]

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
