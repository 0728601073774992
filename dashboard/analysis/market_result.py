"""What cleared in one MTU, read from the rows of the shadow-price table."""

from dataclasses import dataclass
from math import nan

import pandas as pd

from dashboard.analysis.constraints import constraints
from dashboard.analysis.spreads import ACCURACY, binding, relative_prices
from dashboard.market.borders import DISTINCT_PAIRS, Border
from dashboard.market.cnecs import classified, earlier_reference
from dashboard.market.tsos import NO_TSO
from dashboard.market.zones import REAL_ZONES, host_of

# MW. Flows are published whole.
SMALLEST_FLOW = 0.5


@dataclass(frozen=True)
class MarketResult:
    """Prices are relative to `reference`. Whatever the rows do not give is NaN."""

    reference: str
    zones: pd.DataFrame  # zone, netPosition, relativePrice
    borders: pd.DataFrame  # border (the way it flows), link, flow, maxFlow, loading, spread, adverse
    constraints: pd.DataFrame  # cnecName, mrId, tso, place, shadowPrice; dearest first
    spanning: bool

    def table(self) -> pd.DataFrame:
        """All three in one table, told apart by `kind`."""
        parts = {"zone": self.zones, "border": self.borders, "constraint": self.constraints}
        return pd.concat(parts, names=["kind"]).reset_index("kind").reset_index(drop=True)


def market_result(rows: pd.DataFrame, reference: str) -> MarketResult:
    """`rows` are those of one MTU, and there is at least one."""
    named = classified(rows)
    system = earlier_reference(named).reindex(columns=["role", "subject", "flowFb", "minFlow", "maxFlow"])
    positions, flows = (
        system[system["role"] == role].drop_duplicates("subject").set_index("subject").drop(columns="role")
        for role in ("net_position", "border")
    )
    prices = relative_prices(rows, reference).iloc[0]
    zones = pd.DataFrame({"netPosition": positions["flowFb"], "relativePrice": prices}, index=REAL_ZONES)
    return MarketResult(
        reference,
        zones.rename_axis("zone").reset_index(),
        _borders(flows.astype(float), prices),
        _constraints(rows),
        spanning=bool(named["reference"].notna().any()),
    )


def _borders(flows: pd.DataFrame, prices: pd.Series) -> pd.DataFrame:
    table = []
    for pair in DISTINCT_PAIRS:
        border = pair.reverse if _measured(flows, pair)[0] < 0 else pair
        start, end = (prices.get(zone, nan) for zone in border.ends)
        table.append((border.name, border.link, *_measured(flows, border), end - start))
    borders = pd.DataFrame(table, columns=["border", "link", "flow", "maxFlow", "spread"])
    flow, most, spread = borders["flow"], borders["maxFlow"], borders["spread"]
    adverse = ((flow >= SMALLEST_FLOW) & (spread < -ACCURACY)).astype("boolean")
    return borders.assign(
        loading=flow / most.where(most > 0), adverse=adverse.mask(flow.isna() | spread.isna())
    )


def _measured(flows: pd.DataFrame, border: Border) -> tuple[float, float]:
    """The flow and its maximum, from the border's own row or else from the opposite direction's."""
    own, opposite = ("-".join(way.cnec_ends) for way in (border, border.reverse))
    if own in flows.index and pd.notna(flows.at[own, "flowFb"]):
        return flows.at[own, "flowFb"] + 0.0, flows.at[own, "maxFlow"]
    if opposite in flows.index:
        return 0.0 - flows.at[opposite, "flowFb"], 0.0 - flows.at[opposite, "minFlow"]
    return nan, nan


def _constraints(rows: pd.DataFrame) -> pd.DataFrame:
    bound = constraints(binding(rows)).sort_values("shadowPrice", ascending=False, ignore_index=True)
    named = bound[["biddingZoneFrom", "biddingZoneTo", "subject"]].fillna("").itertuples(index=False)
    places = [
        _place([zone for zone in (start, end) if zone] or subject.split("-")) for start, end, subject in named
    ]
    return bound[["cnecName", "mrId", "tso"]].assign(
        tso=bound["tso"].mask(bound["tso"] == NO_TSO),
        place=pd.array(places, "str"),
        shadowPrice=bound["shadowPrice"],
    )


def _place(zones: list[str]) -> str | None:
    """The link that a row's zones name, else the border between them, else the first real zone."""
    on_link = (pair for pair in DISTINCT_PAIRS if {pair.sending, pair.receiving} & set(zones))
    between = (pair for pair in DISTINCT_PAIRS if set(pair.ends) == set(zones))
    inside = (host_of(zone) for zone in zones if host_of(zone) in REAL_ZONES)
    pair = next(on_link, None) or next(between, None)
    return pair.name if pair else next(inside, None)
