"""Why prices split: price(B) − price(A) = Σ shadow price × (PTDF_A − PTDF_B), over the binding rows.

Every function takes rows of the shadow-price table: all of them or only the binding ones, one MTU or many.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dashboard.analysis.clearing import binds
from dashboard.market.borders import BORDERS, DISTINCT_PAIRS, Border
from dashboard.market.cnecs import classified, keys_of
from dashboard.market.columns import TIME
from dashboard.market.datasets import PTDF
from dashboard.market.errors import BadInput, quoted
from dashboard.market.places import places
from dashboard.market.zones import REAL_ZONES, is_continental

PRICED_ZONES = tuple(zone for zone in REAL_ZONES if not is_continental(zone))
NEIGHBOURING_ZONES = tuple(
    dict.fromkeys(pair.ends for pair in DISTINCT_PAIRS if set(pair.ends) <= set(PRICED_ZONES))
)
WHY_NOT_DK1 = (
    "DK1 is tied to the other zones only by HVDC links. The shadow prices of their losses and ramping "
    "limits are not published, so JAO's figures alone cannot give DK1's spread to any zone"
)
# EUR/MWh. PTDFs come rounded to five decimals, so a smaller spread may be none at all.
ACCURACY = 0.02

# For each zone, the link by which its spread to DK1 is split, as a way out of DK1.
DK1_ROUTES = {
    zone: BORDERS["DK1-NO2" if zone.startswith("NO") else "DK1-DK2" if zone in ("DK2", "SE4") else "DK1-SE3"]
    for zone in PRICED_ZONES
}
_DK1_LINKS = tuple(dict.fromkeys(DK1_ROUTES.values()))
# Where a binding row's part of a price is known: in the priced zones, and in DK1 by way of each link.
NODES = (*PRICED_ZONES, *(str(way.sending) for way in _DK1_LINKS))

IDENTITY = ["cnecName", "mrId", "tso", "biddingZoneFrom", "biddingZoneTo"]


def priced_zone(text: str, parameter: str) -> str:
    """The zone that `text` names, if shadow prices can give its price."""
    zone = text.strip().upper()
    if zone in PRICED_ZONES:
        return zone
    if zone in REAL_ZONES:
        raise BadInput(parameter, WHY_NOT_DK1)
    raise BadInput(parameter, f"{quoted(text)} is not a priced zone; choose from {', '.join(PRICED_ZONES)}")


def binding(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with a shadow price, classified. In a spanning backup both sets of rows count."""
    return classified(_bound(rows))


def contributions(rows: pd.DataFrame, origin: str, destination: str) -> pd.DataFrame:
    """Each binding row's part of price(destination) − price(origin), largest first within an MTU."""
    bound = _bound(rows)
    ptdfs = _ptdfs(bound)
    start, end = ptdfs[priced_zone(origin, "from")], ptdfs[priced_zone(destination, "to")]
    return _largest_first(_parts(bound, start, end))


def route_of(origin: str, destination: str) -> Border | None:
    """The link, as a way out of DK1, by which a pair's spread is split; None unless it is DK1 and another."""
    others = {origin, destination} - {"DK1"}
    return DK1_ROUTES[others.pop()] if "DK1" in (origin, destination) and others else None


def nodes_of(origin: str, destination: str) -> tuple[str, str]:
    """The pair among `NODES`."""
    node = str((route_of(origin, destination) or _DK1_LINKS[0]).sending)
    return node if origin == "DK1" else origin, node if destination == "DK1" else destination


def link_part_name(way: Border) -> str:
    return f"{way.link} (its limit, losses and ramping)"


def link_of_part(name: str) -> Border | None:
    """The link, if this is the name of the part of a spread that stands for one."""
    return next((way for way in _DK1_LINKS if link_part_name(way) == name), None)


def contributions_over_link(
    rows: pd.DataFrame, origin: str, destination: str, totals: pd.Series
) -> pd.DataFrame:
    """`contributions` for a pair with DK1, whose spread by MTU start is `totals`.

    What the constraints on either side of the link leave unexplained is one more part, named for the link.
    """
    if not (way := route_of(origin, destination)):
        return contributions(rows, "SE3", "SE3")  # DK1 against itself: every part is zero
    bound, (start, end) = _bound(rows), nodes_of(origin, destination)
    bound = bound[places(bound)["link"] != way.link].reset_index(drop=True)
    ptdfs, starts = _node_ptdfs(bound), _starts(rows)
    parts = _parts(bound, ptdfs[start], ptdfs[end])
    explained = parts.groupby(TIME)["contribution"].sum(skipna=False).reindex(starts, fill_value=0.0)
    rest = (totals.reindex(starts) - explained).to_numpy()
    link = pd.DataFrame(
        {TIME: starts, "cnecName": link_part_name(way), "contribution": rest, "zones": way.name}
    )
    return _largest_first(pd.concat([parts, link], ignore_index=True))


def relative_prices(rows: pd.DataFrame, reference: str) -> pd.DataFrame:
    """Each priced zone's price less the reference's: a row per MTU that has rows, a column per zone.

    A missing PTDF on a binding row leaves that zone's price missing.
    """
    bound, starts = _bound(rows), _starts(rows)
    ptdfs, own = _ptdfs(bound).to_numpy(), PRICED_ZONES.index(priced_zone(reference, "hub"))
    parts = (ptdfs[:, [own]] - ptdfs) * bound["shadowPrice"].to_numpy(float)[:, np.newaxis]
    prices = np.zeros((len(starts), len(PRICED_ZONES)))
    np.add.at(prices, starts.get_indexer(pd.Index(bound[TIME])), parts)
    return pd.DataFrame(prices, starts, PRICED_ZONES)


def price_parts(rows: pd.DataFrame) -> pd.DataFrame:
    """By `key`: what each CNEC adds to the price at each of `NODES` over SE3's, summed over the MTUs."""
    bound = binding(rows)
    ptdfs = _node_ptdfs(bound)
    parts = ptdfs.rsub(ptdfs["SE3"], axis=0).mul(bound["shadowPrice"], axis=0)
    return parts.groupby(keys_of(bound["mrId"], bound["baseName"]).rename("key")).sum(skipna=False)


def spread_matrix(rows: pd.DataFrame) -> pd.DataFrame:
    """price(column) − price(row), averaged over the MTUs of `rows`, which share one length."""
    return differences(_levels(_bound(rows)).sum(skipna=False) / len(_starts(rows)))


def differences(prices: pd.Series) -> pd.DataFrame:
    """price(column) − price(row), of prices by zone."""
    spreads = prices.to_numpy() - prices.to_numpy()[:, np.newaxis]
    return pd.DataFrame(spreads, index=prices.index, columns=prices.index)


def with_dk1(matrix: pd.DataFrame, prices: pd.Series) -> pd.DataFrame:
    """A matrix of the priced zones with DK1's row and column, if `prices` has its level and another's."""
    above = (prices.reindex(PRICED_ZONES) - prices["DK1"]).round(6)
    if above.isna().all():
        return matrix
    whole = matrix.reindex(index=REAL_ZONES, columns=REAL_ZONES)
    whole.loc["DK1"], whole["DK1"] = above, 0.0 - above
    whole.loc["DK1", "DK1"] = 0.0
    return whole


def by_constraint(parts: pd.DataFrame) -> pd.DataFrame:
    """Contributions with one row per MTU and CNEC: the halves of a spanning backup are added up.

    `key` tells CNECs apart: the mRID, or the name of a row that has none.
    """
    names = classified(parts[["cnecName"]])["baseName"]
    columns = {TIME: parts[TIME], "key": keys_of(parts["mrId"], names), "cnecName": names}
    named = pd.DataFrame(columns | {name: parts[name] for name in (*_naming(parts)[1:], "contribution")})
    if named["key"].is_unique:
        return named.reset_index(drop=True)
    groups = named.groupby([TIME, "key"], sort=False)
    sums = groups["contribution"].sum(skipna=False)
    return groups[_naming(named)].first().assign(contribution=sums).reset_index()


def summed(merged: pd.DataFrame) -> pd.DataFrame:
    """The rows of `by_constraint` added up over the MTUs and indexed by `key`; the weightiest first."""
    totals = merged.assign(weight=merged["contribution"].abs()).set_index("key")
    names, figures = _naming(merged), ["contribution", "weight"]
    if not totals.index.is_unique:
        groups = totals.groupby("key")
        totals = groups[names].first().join(groups[figures].sum(min_count=1))
    return totals[[*names, *figures]].sort_values("weight", ascending=False, kind="stable")


def main_cause(parts: pd.DataFrame) -> pd.Series:
    """The CNEC that pushes furthest the way the spread goes: its name, mRID and contribution."""
    totals = summed(by_constraint(parts))
    return totals.loc[(totals["contribution"] * np.sign(totals["contribution"].sum())).idxmax()]


def widest_spreads(
    rows: pd.DataFrame, count: int = 5, pairs: Iterable[tuple[str, str]] = NEIGHBOURING_ZONES
) -> pd.DataFrame:
    """The pairs furthest apart, cheap zone first, each with the CNEC that adds most. Means over the MTUs."""
    bound, held = binding(rows), len(_starts(rows))
    levels = _levels(bound)
    mean = levels.sum(skipna=False) / held
    groups = keys_of(bound["mrId"], bound["baseName"]).to_numpy()
    own, names = levels.groupby(groups).sum() / held, bound[["baseName", "mrId"]].groupby(groups).first()
    upward = [(a, b) if mean[b] > mean[a] else (b, a) for a, b in pairs]
    spreads = {(cheap, dear): mean[dear] - mean[cheap] for cheap, dear in upward}
    apart = sorted((pair for pair in upward if spreads[pair] > ACCURACY), key=lambda pair: -spreads[pair])
    table = []
    for cheap, dear in apart[:count]:
        parts = own[dear] - own[cheap]
        table.append((cheap, dear, spreads[cheap, dear], *names.loc[parts.idxmax()], parts.max()))
    return pd.DataFrame(table, columns=["from", "to", "spread", "cnecName", "mrId", "contribution"])


def _naming(parts: pd.DataFrame) -> list[str]:
    """The columns by which a CNEC is shown."""
    return ["cnecName", "mrId", *(name for name in ("tso", "zones", "contName") if name in parts)]


def _bound(rows: pd.DataFrame) -> pd.DataFrame:
    priced = rows[binds(rows)].reset_index(drop=True)
    absent = [name for name in IDENTITY if name not in rows]
    return priced.assign(**dict.fromkeys(absent)) if absent else priced


def _parts(bound: pd.DataFrame, start: pd.Series, end: pd.Series) -> pd.DataFrame:
    kept = {name: bound[name] for name in (TIME, *IDENTITY, "contName", "shadowPrice") if name in bound}
    sizes = bound["shadowPrice"] * (start - end) + 0.0
    return pd.DataFrame(
        kept | {"ptdfFrom": start, "ptdfTo": end, "contribution": sizes, "zones": places(bound)["place"]}
    )


def _largest_first(parts: pd.DataFrame) -> pd.DataFrame:
    order = np.lexsort((-parts["contribution"].abs().to_numpy(float), parts[TIME].astype("int64")))
    return parts.take(order).reset_index(drop=True)


def _levels(bound: pd.DataFrame) -> pd.DataFrame:
    """What each binding row adds to each zone's price."""
    return -_ptdfs(bound).mul(bound["shadowPrice"], axis=0)


def _ptdfs(rows: pd.DataFrame) -> pd.DataFrame:
    names = [PTDF.prefix + zone for zone in PRICED_ZONES]
    return pd.DataFrame(
        rows.reindex(columns=names).to_numpy(float, na_value=np.nan), rows.index, PRICED_ZONES
    )


def _node_ptdfs(bound: pd.DataFrame) -> pd.DataFrame:
    """DK1 stands where its link lands, with what DK1's own grid adds. The link's own limits are left out."""
    ptdfs, links = _ptdfs(bound), places(bound)["link"]
    for way in _DK1_LINKS:
        names = [PTDF.prefix + str(zone) for zone in (way.origin, way.sending, way.receiving)]
        inside, sending, landing = bound.reindex(columns=names).to_numpy(float, na_value=np.nan).T
        ptdfs[way.sending] = np.where(links == way.link, ptdfs[way.destination], landing + inside - sending)
    return ptdfs


def _starts(rows: pd.DataFrame) -> pd.Index:
    return pd.Index(rows[TIME].unique(), name=TIME).sort_values()
