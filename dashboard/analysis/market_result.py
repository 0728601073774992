"""What cleared in one MTU, read from the rows of the shadow-price table."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.analysis.clearing import binds
from dashboard.analysis.prices import UNQUOTED, Levels
from dashboard.analysis.rounding import MEGAWATT
from dashboard.analysis.spreads import ACCURACY, PRICED_ZONES, relative_prices
from dashboard.market.borders import BORDERS, DISTINCT_PAIRS, Border
from dashboard.market.cells import Rows, floats, texts
from dashboard.market.cnecs import METERS, CnecName, check_named, earlier_half, names_of
from dashboard.market.places import places_of, places_of_link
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
        quotes = [levels.quotes.get(zone, UNQUOTED) for zone in REAL_ZONES]

        def above(start: str, end: str) -> float:
            return levels.quotes.get(end, UNQUOTED).price - levels.quotes.get(start, UNQUOTED).price

        zones = {name: column.array for name, column in self.zones.items()} | {
            "price": [quote.price for quote in quotes],
            "origin": pd.array([quote.origin for quote in quotes], "str"),
        }
        beyond_cables = [nan if zone in PRICED_ZONES else above(self.reference, zone) for zone in REAL_ZONES]
        zones["relativePrice"] = _filled(zones["relativePrice"], beyond_cables)
        borders = {name: column.array for name, column in self.borders.items()}
        across = [above(*BORDERS[name].ends) for name in borders["border"].tolist()]
        borders["spread"] = _filled(borders["spread"], across)
        return replace(self, zones=pd.DataFrame(zones), borders=_judged(borders), levels=levels)

    def table(self) -> pd.DataFrame:
        """All three in one table, told apart by `kind`."""
        zones = self.zones if self.levels else self.zones.assign(price=nan, origin=None)
        parts = {"zone": zones, "border": self.borders, "constraint": self.constraints}
        return pd.concat(parts, names=["kind"]).reset_index("kind").reset_index(drop=True)


def market_result(rows: Rows, reference: str) -> MarketResult:
    """`rows` are those of one MTU, and there is at least one."""
    check_named(rows)
    names = names_of(rows)
    meters = _meters(rows, names)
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
        spanning=any(name.reference is not None for name in names),
    )


def _meters(rows: Rows, names: Sequence[CnecName]) -> Meters:
    """By role and subject; of rows that share both, the first."""
    figures = floats(rows, ("flowFb", "minFlow", "maxFlow"))
    return {
        (names[n].role, "-".join(names[n].zones)): _Meter(*figures[n].tolist())
        for n in reversed(earlier_half(names))
        if names[n].role in METERS
    }


def _borders(meters: Meters, prices: Mapping[Hashable, float]) -> pd.DataFrame:
    table = []
    for pair in DISTINCT_PAIRS:
        border = pair.reverse if _measured(meters, pair)[0] < 0 else pair
        flow, most = _measured(meters, border)
        start, end = (prices.get(zone, nan) for zone in border.ends)
        table.append((border.name, border.link, flow, most, end - start, flow / most if most > 0 else nan))
    names = ("border", "link", "flow", "maxFlow", "spread", "loading")
    return _judged(dict(zip(names, zip(*table, strict=True), strict=True)))


def _judged(borders: dict[Any, Any]) -> pd.DataFrame:
    flow, spread = np.asarray(borders["flow"]), np.asarray(borders["spread"])
    adverse = pd.arrays.BooleanArray((flow >= SMALLEST_FLOW) & (spread < -ACCURACY), np.isnan(flow + spread))
    return pd.DataFrame(borders | {"adverse": adverse})


def _filled(spreads: Any, from_levels: list[float]) -> NDArray[np.float64]:
    own = np.asarray(spreads, float)
    return np.where(np.isnan(own), np.round(from_levels, 2), own)


def _measured(meters: Meters, border: Border) -> tuple[float, float]:
    """The flow and its maximum, from the border's own row or else from the opposite direction's."""
    ways = (border, border.reverse)
    own, opposite = (meters.get(("border", "-".join(way.cnec_ends)), _UNKNOWN) for way in ways)
    return (0.0 - opposite.flow, 0.0 - opposite.least) if isnan(own.flow) else (own.flow + 0.0, own.most)


def _constraints(rows: Rows) -> pd.DataFrame:
    """The halves of a spanning backup are one constraint: the earlier, with the sum of their prices."""
    bound = rows.take(np.flatnonzero(binds(rows)))
    names, prices = names_of(bound), floats(bound, ["shadowPrice"])[:, 0]
    mrids, tsos, contingencies = (texts(bound, name) for name in ("mrId", "tso", "contName"))
    places = [place for place, _ in places_of(bound, names)]
    earlier, halves = earlier_half(names), defaultdict(list)
    for n, name in enumerate(names):
        halves[mrids[n] or name.base].append(n)
    totals = {min(both, key=lambda n: n not in earlier): prices[both].sum() for both in halves.values()}
    order = sorted(totals, key=lambda n: (-totals[n], n))

    def column(cells: Sequence[str | None]) -> Any:
        return pd.array([cells[n] or None for n in order], "str")

    columns = {
        "cnecName": pd.array([names[n].base for n in order], "str"),
        "mrId": column(mrids),
        "tso": column([None if tso.upper() == NO_TSO else tso.upper() for tso in tsos]),
        "place": column([place and _on_map(place) for place in places]),
        "shadowPrice": np.array([totals[n] for n in order], float),
        "zones": column(places),
        "contName": column(contingencies),
    }
    return pd.DataFrame(columns)


def _on_map(place: str) -> str | None:
    """A border, or else the first real zone that the place names."""
    if place in BORDERS:
        return place
    if on_link := places_of_link(place):
        return on_link[0]
    return next((zone for zone in map(host_of, place.split("-")) if zone in REAL_ZONES), None)
