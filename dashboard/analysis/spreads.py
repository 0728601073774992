"""Why prices split: price(B) − price(A) = Σ shadow price × (PTDF_A − PTDF_B), over the binding rows.

Every function takes rows of the shadow-price table: all of them or only the binding ones, one MTU or many.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.analysis.clearing import binds
from dashboard.market.borders import BORDERS, DISTINCT_PAIRS, Border
from dashboard.market.cells import Rows, floats, has, instants, texts, time_index
from dashboard.market.cnecs import check_named, classified, keys_of, names_of
from dashboard.market.columns import TIME
from dashboard.market.datasets import PTDF
from dashboard.market.errors import BadInput, quoted
from dashboard.market.places import places, places_of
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

_PTDFS = [PTDF.prefix + zone for zone in PRICED_ZONES]
_ZONE_INDEX = pd.Index(PRICED_ZONES)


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


def contributions(rows: Rows, origin: str, destination: str) -> pd.DataFrame:
    """Each binding row's part of price(destination) − price(origin), largest first within an MTU."""
    check_named(rows)
    bound = rows.take(np.flatnonzero(binds(rows)))
    zones = (priced_zone(origin, "from"), priced_zone(destination, "to"))
    return _parts(bound, *floats(bound, [PTDF.prefix + zone for zone in zones]).T)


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
    parts = _parts(bound, ptdfs[start].to_numpy(), ptdfs[end].to_numpy())
    explained = parts.groupby(TIME)["contribution"].sum(skipna=False).reindex(starts, fill_value=0.0)
    rest = (totals.reindex(starts) - explained).to_numpy()
    link = pd.DataFrame(
        {TIME: starts, "cnecName": link_part_name(way), "contribution": rest, "zones": way.name}
    )
    whole = pd.concat([parts, link], ignore_index=True)
    return whole.take(_largest_first(whole["contribution"].to_numpy(float), instants(whole))).reset_index(
        drop=True
    )


def relative_prices(rows: Rows, reference: str) -> pd.DataFrame:
    """Each priced zone's price less the reference's: a row per MTU that has rows, a column per zone.

    A missing PTDF on a binding row leaves that zone's price missing.
    """
    bound = binds(rows)
    starts, mtus = np.unique(instants(rows), return_inverse=True)
    figures = floats(rows, ["shadowPrice", *_PTDFS])[bound]
    ptdfs, own = figures[:, 1:], PRICED_ZONES.index(priced_zone(reference, "hub"))
    prices = np.zeros((len(starts), len(PRICED_ZONES)))
    np.add.at(prices, mtus[bound], (ptdfs[:, [own]] - ptdfs) * figures[:, [0]])
    return pd.DataFrame(prices, time_index(starts), _ZONE_INDEX.copy())


def price_parts(rows: pd.DataFrame) -> pd.DataFrame:
    """By `key`: what each CNEC adds to the price at each of `NODES` over SE3's, summed over the MTUs."""
    bound = binding(rows)
    ptdfs = _node_ptdfs(bound)
    parts = ptdfs.rsub(ptdfs["SE3"], axis=0).mul(bound["shadowPrice"], axis=0)
    return parts.groupby(keys_of(bound["mrId"], bound["baseName"]).rename("key")).sum(skipna=False)


def spread_matrix(rows: Rows) -> pd.DataFrame:
    """price(column) − price(row), averaged over the MTUs of `rows`, which share one length."""
    figures = floats(rows, ["shadowPrice", *_PTDFS])[binds(rows)]
    levels = -(figures[:, 1:] * figures[:, [0]])
    return differences(pd.Series(levels.sum(axis=0), _ZONE_INDEX.copy()) / len(_starts(rows)))


def differences(prices: pd.Series) -> pd.DataFrame:
    """price(column) − price(row), of prices by zone."""
    spreads = prices.to_numpy() - prices.to_numpy()[:, np.newaxis]
    return pd.DataFrame(spreads, index=prices.index, columns=prices.index)


def with_dk1(matrix: pd.DataFrame, prices: pd.Series) -> pd.DataFrame:
    """A matrix of the priced zones with DK1's row and column, if `prices` has its level and another's."""
    known = prices.to_dict()
    above = np.round(np.array([known.get(zone, np.nan) for zone in REAL_ZONES], float) - known["DK1"], 6)
    priced, own = [REAL_ZONES.index(zone) for zone in PRICED_ZONES], REAL_ZONES.index("DK1")
    if np.isnan(above[priced]).all():
        return matrix
    whole = np.zeros((len(REAL_ZONES), len(REAL_ZONES)))
    whole[np.ix_(priced, priced)] = matrix.reindex(index=_ZONE_INDEX, columns=_ZONE_INDEX).to_numpy(float)
    whole[own], whole[:, own] = above, 0.0 - above
    zones = pd.Index(REAL_ZONES)
    return pd.DataFrame(whole, zones, zones.copy())


def by_constraint(parts: pd.DataFrame) -> pd.DataFrame:
    """Contributions with one row per MTU and CNEC: the halves of a spanning backup are added up.

    `key` tells CNECs apart: the mRID, or the name of a row that has none.
    """
    names = [name.base for name in names_of(parts)]
    keys = [mrid or name for mrid, name in zip(texts(parts, "mrId"), names, strict=True)]
    columns = {TIME: parts[TIME].array, "key": pd.array(keys, "str"), "cnecName": pd.array(names, "str")}
    named = pd.DataFrame(
        columns | {name: parts[name].array for name in (*_naming(parts)[1:], "contribution")}
    )
    if len(set(keys)) == len(keys):
        return named
    groups = named.groupby([TIME, "key"], sort=False)
    sums = groups["contribution"].sum(skipna=False)
    return groups[_naming(named)].first().assign(contribution=sums).reset_index()


def summed(merged: pd.DataFrame) -> pd.DataFrame:
    """The rows of `by_constraint` added up over the MTUs and indexed by `key`; the weightiest first."""
    columns = {name: merged[name].array for name in (*_naming(merged), "contribution")}
    columns["weight"] = np.abs(columns["contribution"])
    keys = pd.Index(merged["key"])
    if not keys.is_unique:
        groups = pd.DataFrame(columns, keys).groupby("key")
        totals = groups[_naming(merged)].first().join(groups[["contribution", "weight"]].sum(min_count=1))
        return totals.sort_values("weight", ascending=False, kind="stable")
    order = np.argsort(-np.asarray(columns["weight"], float), kind="stable")
    return pd.DataFrame({name: column[order] for name, column in columns.items()}, keys[order])


def main_cause(parts: pd.DataFrame) -> pd.Series:
    """The CNEC that pushes furthest the way the spread goes: its name, mRID and contribution."""
    totals = summed(by_constraint(parts))
    sizes = totals["contribution"].to_numpy(float)
    return totals.iloc[int(np.nanargmax(sizes * np.sign(np.nansum(sizes))))]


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
    absent = [name for name in IDENTITY if name not in priced]
    return priced.assign(**dict.fromkeys(absent)) if absent else priced


def _parts(bound: Rows, start: NDArray[np.float64], end: NDArray[np.float64]) -> pd.DataFrame:
    prices = floats(bound, ["shadowPrice"])[:, 0]
    sizes, times = prices * (start - end) + 0.0, instants(bound)
    order = _largest_first(sizes, times)
    names = [*IDENTITY, "contName"] if has(bound, "contName") else IDENTITY
    cells = {name: texts(bound, name) for name in names}
    zones = [place for place, _ in places_of(bound)]
    figures = {"shadowPrice": prices, "ptdfFrom": start, "ptdfTo": end, "contribution": sizes}
    return pd.DataFrame(
        {TIME: time_index(times[order])}
        | {name: pd.array([cells[name][n] or None for n in order], "str") for name in names}
        | {name: values[order] for name, values in figures.items()}
        | {"zones": pd.array([zones[n] for n in order], "str")}
    )


def _largest_first(sizes: NDArray[np.float64], times: NDArray[np.datetime64]) -> NDArray[np.intp]:
    return np.lexsort((-np.abs(sizes), times))


def _levels(bound: pd.DataFrame) -> pd.DataFrame:
    """What each binding row adds to each zone's price."""
    return -_ptdfs(bound).mul(bound["shadowPrice"], axis=0)


def _ptdfs(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(floats(rows, _PTDFS), rows.index, PRICED_ZONES)


def _node_ptdfs(bound: pd.DataFrame) -> pd.DataFrame:
    """DK1 stands where its link lands, with what DK1's own grid adds. The link's own limits are left out."""
    ptdfs, links = _ptdfs(bound), places(bound)["link"]
    for way in _DK1_LINKS:
        names = [PTDF.prefix + str(zone) for zone in (way.origin, way.sending, way.receiving)]
        inside, sending, landing = bound.reindex(columns=names).to_numpy(float, na_value=np.nan).T
        ptdfs[way.sending] = np.where(links == way.link, ptdfs[way.destination], landing + inside - sending)
    return ptdfs


def _starts(rows: Rows) -> pd.Index:
    return time_index(np.unique(instants(rows)))
