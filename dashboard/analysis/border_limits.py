"""The constraints behind a border's highest flow: MaxBflow = Σ weight × RAM + F0."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import Constraints
from dashboard.flowbased.domain import Floats
from dashboard.flowbased.extremes import explained_maxima
from dashboard.market.borders import Border
from dashboard.market.errors import Unavailable


@dataclass(frozen=True)
class Meter:
    """A border's flow is `ptdf @ net positions + f0`."""

    ptdf: Floats
    f0: float
    # As the border's CNEC publishes them; NaN if it does not.
    highest: float
    cleared: float


@dataclass(frozen=True)
class Limit:
    meter: Meter
    rows: pd.DataFrame  # as `weighted_rows` gives them

    @property
    def highest(self) -> float:
        return float(self.rows["contribution"].sum()) + self.meter.f0


def meter_of(published: PublishedDomain, border: Border) -> Meter:
    """From the border's own CNEC, or else from the opposite direction's."""
    for way, sign, extreme in ((border, 1, "maxFlow"), (border.reverse, -1, "minFlow")):
        row = published.border_rows.get(way.name)
        if row is not None and not np.isnan(f0 := published.numbers("fall")[row]):
            highest, cleared = (sign * float(published.numbers(name)[row]) for name in (extreme, "flowFb"))
            return Meter(sign * published.ptdf[row], sign * float(f0) + 0.0, highest, cleared)
    raise Unavailable(f"The domain has no border CNEC with PTDFs and an F0 for {border.label}.")


def limit_of(published: PublishedDomain, border: Border) -> Limit:
    """Raises `EmptyDomain` or `UnboundedDomain` where there is no highest flow."""
    meter = meter_of(published, border)
    weights = explained_maxima(published.domain, meter.ptdf[None]).weights
    return Limit(meter, weighted_rows(Constraints.of(published), weights).drop(columns="maximum"))


def weighted_rows(constraints: Constraints, weights: Floats) -> pd.DataFrame:
    """The labels of each row that has a weight, with `ram`, `weight` and their product, `contribution`.

    `maximum` is the number of the row of `weights`. Within one, the heaviest comes first.
    """
    maximum, row = np.nonzero(weights)
    order = np.lexsort((-weights[maximum, row], maximum))
    maximum, row = maximum[order], row[order]
    ram, weight = constraints.domain.ram[row], weights[maximum, row]
    figures = {"maximum": maximum, "ram": ram, "weight": weight, "contribution": weight * ram}
    return pd.concat([constraints.labels.take(row).reset_index(drop=True), pd.DataFrame(figures)], axis=1)
