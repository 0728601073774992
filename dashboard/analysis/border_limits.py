"""The constraints behind a border's highest flow: MaxBflow = Σ weight × RAM + F0."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.scenario import Constraints, labels_of
from dashboard.flowbased.domain import Domain, EmptyDomain, Floats, UnboundedDomain
from dashboard.flowbased.extremes import explained_maxima
from dashboard.market.borders import Border
from dashboard.market.cnecs import earlier_reference
from dashboard.market.columns import TIME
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
    rows = published.border_rows
    return _meter(published, border, rows.get(border.name), rows.get(border.reverse.name))


def _meter(published: PublishedDomain, border: Border, own: int | None, opposite: int | None) -> Meter:
    for row, sign, extreme in ((own, 1, "maxFlow"), (opposite, -1, "minFlow")):
        if row is not None and published.has_ptdfs[row]:
            f0, highest, cleared = (
                sign * float(published.numbers(name)[row]) + 0.0 for name in ("fall", extreme, "flowFb")
            )
            if not np.isnan(f0):
                return Meter(sign * published.ptdf[row], f0, highest, cleared)
    raise Unavailable(f"The domain has no border CNEC with PTDFs and an F0 for {border.label}.")


def limit_of(published: PublishedDomain, border: Border) -> Limit:
    """Raises `EmptyDomain` or `UnboundedDomain` where there is no highest flow."""
    meter = meter_of(published, border)
    weights = explained_maxima(published.domain, meter.ptdf[None]).weights
    return Limit(meter, weighted_rows(Constraints.of(published).labels, published.domain.ram, weights))


def limits_of_many(many: PublishedDomain, border: Border) -> tuple[pd.DataFrame, dict[pd.Timestamp, str]]:
    """`limit_of` for each MTU of `many`, in one table with the time, `f0` and `maxBflow`.

    With it, why an MTU has no rows there, or may have the wrong ones.
    """
    whole = many.domain
    numbers, starts = pd.factorize(many.rows[TIME])
    own, opposite = (_meter_rows(many, way) for way in (border, border.reverse))
    weights, f0, doubts = np.zeros((len(starts), len(whole.ram))), np.zeros(len(starts)), {}
    for number, start in enumerate(starts):
        rows = numbers[many.limiting] == number
        if many.flaw and (flaw := PublishedDomain.of(many.rows[numbers == number]).flaw):
            doubts[start] = flaw
        try:
            meter = _meter(many, border, own.get(start), opposite.get(start))
            domain = Domain(whole.zones, whole.ptdf[rows], whole.ram[rows])
            weights[number, rows] = explained_maxima(domain, meter.ptdf[None]).weights[0]
            f0[number] = meter.f0
        except (EmptyDomain, UnboundedDomain, Unavailable) as error:
            doubts[start] = str(error).rstrip(".")
    used = weights.any(axis=0)
    table = weighted_rows(
        labels_of(many, np.flatnonzero(many.limiting)[used]), whole.ram[used], weights[:, used]
    )
    mtu = table["maximum"].to_numpy()
    return table.assign(**{TIME: starts[mtu]}, f0=f0[mtu], maxBflow=(weights @ whole.ram + f0)[mtu]), doubts


def _meter_rows(many: PublishedDomain, border: Border) -> dict[pd.Timestamp, int]:
    rows = many.rows[[TIME, "role", "subject", "reference"]]
    named = (rows["role"] == "border") & (rows["subject"] == "-".join(border.cnec_ends))
    meters = earlier_reference(rows[named])
    return dict(zip(meters[TIME], meters.index, strict=True))


def weighted_rows(labels: pd.DataFrame, ram: Floats, weights: Floats) -> pd.DataFrame:
    """The labels of each row that has a weight, with `ram`, `weight` and their product, `contribution`.

    `maximum` is the number of the row of `weights`. Within one, the heaviest comes first.
    """
    maximum, row = np.nonzero(weights)
    order = np.lexsort((-weights[maximum, row], maximum))
    maximum, row = maximum[order], row[order]
    ram, weight = ram[row], weights[maximum, row]
    figures = {"maximum": maximum, "ram": ram, "weight": weight, "contribution": weight * ram}
    return pd.concat([labels.take(row).reset_index(drop=True), pd.DataFrame(figures)], axis=1)
