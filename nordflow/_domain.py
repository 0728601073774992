"""One MTU's domain, with the engine's answers as pandas."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.flowbased import extremes
from dashboard.flowbased.domain import UnboundedDomain
from dashboard.market.errors import BadInput, quoted


class Domain:
    """The net positions that the market may reach: `ptdf @ positions <= ram`, and the balances. All in MW."""

    def __init__(self, published: PublishedDomain, title: str, attrs: Mapping[str, object]) -> None:
        self._published, self._title = published, title
        self.attrs = dict(attrs)
        self._zones = pd.Index(published.zones, name="zone")
        self._names = pd.Index(published.names, name="cnecName")
        self._borders = pd.Index([border.name for border in published.borders], name="border")

    def __repr__(self) -> str:
        return f"<{self._title}: {len(self.ram)} constraints on {len(self._zones)} zones>"

    @property
    def ptdf(self) -> pd.DataFrame:
        """A row per constraint in force, and a column per zone."""
        return pd.DataFrame(self._published.domain.ptdf, self._names[self._published.limiting], self._zones)

    @property
    def ram(self) -> pd.Series:
        """Of the rows of `ptdf`."""
        return pd.Series(self._published.domain.ram, self._names[self._published.limiting], name="ram")

    def net_positions(self) -> pd.DataFrame:
        """Each zone's `min` and `max` net position."""
        lowest, highest = extremes.net_position_range(self._published.domain)
        return pd.DataFrame({"min": lowest, "max": highest}, self._zones)

    def flows(self) -> pd.DataFrame:
        """The `min` and `max` flow of each published row that has PTDFs, F0 included."""
        published, rows = self._published, self._published.has_ptdfs
        f0 = published.numbers("fall")[rows]
        lowest, highest = extremes.flow_range(published.domain, published.ptdf[rows], f0)
        return pd.DataFrame({"min": lowest, "max": highest}, self._names[rows])

    def max_border_flows(self) -> pd.Series:
        """MaxBflow by border, such as `SE2-SE3`; NaN where no border CNEC is published."""
        published = self._published
        rows = list(published.border_rows.values())
        highest = published.numbers("fall")[rows] + extremes.maxima(published.domain, published.ptdf[rows])
        return pd.Series(highest, list(published.border_rows), name="maxBorderFlow").reindex(self._borders)

    def max_exchanges(self) -> pd.Series:
        """MaxBex by border; NaN where no such exchange is feasible."""
        limits = extremes.max_exchanges(self._published.domain, self._published.borders)
        return pd.Series(limits, self._borders, name="maxExchange")

    def maximise(self, weights: Mapping[str, float]) -> pd.Series:
        """Net positions at which the sum of weight × net position is highest. Others may tie with them."""
        for zone, weight in weights.items():
            if zone not in self._zones:
                raise BadInput("weights", f"{quoted(zone)} is not one of {', '.join(self._zones)}")
            if not np.isfinite(weight):
                raise BadInput("weights", f"that of {zone} is {weight}")
        domain = self._published.domain
        best = extremes.optima(domain, domain.vectors([dict(weights)]))
        if np.isinf(best.values[0]):
            raise UnboundedDomain
        return pd.Series(best.points[0], self._zones, name="netPosition")
