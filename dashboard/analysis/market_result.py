"""What cleared in one MTU, read from the rows of the shadow-price table."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import NamedTuple

import pandas as pd

from dashboard.analysis.clearing import binds
from dashboard.analysis.constraints import COLUMNS, constraints
from dashboard.analysis.prices import Levels
from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.spreads import ACCURACY, PRICED_ZONES, relative_prices
from dashboard.market.borders import BORDERS, DISTINCT_PAIRS, Border
from dashboard.market.cnecs import METERS, classified, earlier_reference
from dashboard.market.places import places_of_link
from dashboard.market.tsos import NO_TSO
from dashboard.market.zones import REAL_ZONES, host_of

# Flows are published whole.
SMALLEST_FLOW = MEGAWATT


class _Meter(NamedTuple):
    flow: float
    least: float
    most: float


Meters = Mapping[tuple[str, str], _Meter]
_UNKNOWN = _Meter(nan, nan, nan)


@dataclass(frozen=True)
class MarketResult:
    """Prices are relative to `reference`. Whatever the rows do not give is NaN."""

    reference: str
    zones: pd.DataFrame  # zone, netPosition, relativePrice; with `levels`, price and origin too
    borders: pd.DataFrame  # border (the way it flows), link, flow, maxFlow, loading, spread, adverse
    constraints: pd.DataFrame  # cnecName, mrId, tso, place, shadowPrice, zones, contName; dearest first
    spanning: bool
    levels: Levels | None = None  # those of this MTU

    def with_levels(self, levels: Levels | None) -> "MarketResult":
        """With prices, and with the spreads that they give over cables: DK1's and the neighbours'."""
        if levels is None:
            return self
        known = levels.table().set_index("zone")
        zones = self.zones.assign(
            **{name: self.zones["zone"].map(known[name]) for name in ("price", "origin")}
        )
        beyond_cables = zones["price"].mask(zones["zone"].isin(PRICED_ZONES))
        against = (beyond_cables - known["price"].get(self.reference, nan)).round(2)
        zones["relativePrice"] = zones["relativePrice"].fillna(against)
        ends = [BORDERS[name].ends for name in self.borders["border"]]
        across = [known["price"].get(end, nan) - known["price"].get(start, nan) for start, end in ends]
        spread = self.borders["spread"].fillna(pd.Series(across).round(2))
        return replace(self, zones=zones, borders=_judged(self.borders.assign(spread=spread)), levels=levels)

    def table(self) -> pd.DataFrame:
        """All three in one table, told apart by `kind`."""
        zones = self.zones if self.levels else self.zones.assign(price=nan, origin=None)
        parts = {"zone": zones, "border": self.borders, "constraint": self.constraints}
        return pd.concat(parts, names=["kind"]).reset_index("kind").reset_index(drop=True)


def market_result(rows: pd.DataFrame, reference: str) -> MarketResult:
    """`rows` are those of one MTU, and there is at least one."""
    named = classified(rows)
    meters = _meters(earlier_reference(named))
    prices = relative_prices(rows, reference).iloc[0].to_dict()
    zones = {
        "zone": REAL_ZONES,
        "netPosition": [meters.get(("net_position", zone), _UNKNOWN).flow for zone in REAL_ZONES],
        "relativePrice": [prices.get(zone, nan) for zone in REAL_ZONES],
    }
    return MarketResult(
        reference,
        pd.DataFrame(zones),
        _borders(meters, prices),
        _constraints(rows),
        spanning=bool(named["reference"].notna().any()),
    )


def _meters(named: pd.DataFrame) -> Meters:
    """By role and subject; of rows that share both, the first."""
    figures = named.reindex(columns=["flowFb", "minFlow", "maxFlow"]).to_numpy(float, na_value=nan).tolist()
    rows = zip(named["role"].tolist(), named["subject"].tolist(), figures, strict=True)
    return {(role, subject): _Meter(*read) for role, subject, read in reversed([*rows]) if role in METERS}


def _borders(meters: Meters, prices: Mapping[Hashable, float]) -> pd.DataFrame:
    table = []
    for pair in DISTINCT_PAIRS:
        border = pair.reverse if _measured(meters, pair)[0] < 0 else pair
        flow, most = _measured(meters, border)
        start, end = (prices.get(zone, nan) for zone in border.ends)
        table.append((border.name, border.link, flow, most, end - start, flow / most if most > 0 else nan))
    return _judged(pd.DataFrame(table, columns=["border", "link", "flow", "maxFlow", "spread", "loading"]))


def _judged(borders: pd.DataFrame) -> pd.DataFrame:
    flow, spread = borders["flow"], borders["spread"]
    adverse = ((flow >= SMALLEST_FLOW) & (spread < -ACCURACY)).astype("boolean")
    return borders.assign(adverse=adverse.mask((flow + spread).isna()))


def _measured(meters: Meters, border: Border) -> tuple[float, float]:
    """The flow and its maximum, from the border's own row or else from the opposite direction's."""
    ways = (border, border.reverse)
    own, opposite = (meters.get(("border", "-".join(way.cnec_ends)), _UNKNOWN) for way in ways)
    return (0.0 - opposite.flow, 0.0 - opposite.least) if isnan(own.flow) else (own.flow + 0.0, own.most)


def _constraints(rows: pd.DataFrame) -> pd.DataFrame:
    bound = constraints(rows.loc[binds(rows), rows.columns.isin(COLUMNS)]).sort_values(
        "shadowPrice", ascending=False, ignore_index=True
    )
    columns = {
        "cnecName": bound["cnecName"],
        "mrId": bound["mrId"],
        "tso": bound["tso"].mask(bound["tso"] == NO_TSO),
        "place": bound["zones"].map(_on_map, na_action="ignore").astype("str"),
        "shadowPrice": bound["shadowPrice"],
        "zones": bound["zones"],
        "contName": bound["contName"],
    }
    return pd.DataFrame(columns)


def _on_map(place: str) -> str | None:
    """A border, or else the first real zone that the place names."""
    if place in BORDERS:
        return place
    if on_link := places_of_link(place):
        return on_link[0]
    return next((zone for zone in map(host_of, place.split("-")) if zone in REAL_ZONES), None)
