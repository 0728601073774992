"""Where a constraint lies, named the way in which it limits flow."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.market.borders import BORDERS, DIRECTED_BORDERS, Border
from dashboard.market.cnecs import METERS, classified, read_name
from dashboard.market.datasets import PTDF
from dashboard.market.zones import REAL_ZONES, VIRTUAL_ZONES, ZONES, host_of, is_continental

PTDF_COLUMNS = tuple(PTDF.prefix + zone for zone in ZONES)
PLACE_COLUMNS = ("cnecName", "cnecType", "biddingZoneFrom", "biddingZoneTo", *PTDF_COLUMNS)

# Zone-to-zone PTDFs below this are the grid model's noise.
_NOISE = 0.01
# A row's published zones are turned round only if trade between them plainly relieves it.
_CONTRARY = -0.05

_NUMBERS = {zone: n for n, zone in enumerate(ZONES)}
_MESHED = [_NUMBERS[zone] for zone in REAL_ZONES if not is_continental(zone)]
_ENDS = [_NUMBERS[zone] for zone in VIRTUAL_ZONES]
_HOSTS = [_NUMBERS[host_of(zone)] for zone in VIRTUAL_ZONES]
# For each virtual zone, the way over its link that feeds its host.
_INWARDS = {way.receiving: way for way in DIRECTED_BORDERS if way.receiving}


def places(rows: pd.DataFrame) -> pd.DataFrame:
    """For domain rows, with whichever of `PLACE_COLUMNS` they have, and under their index:

    `place` is a border, named the way in which the row limits flow, or the zone that the row lies inside.
    `link` is the link's name if the row limits that link and nothing else. Neither depends on the slack.
    """
    named = rows if "role" in rows else classified(rows)
    ptdf = rows.reindex(columns=PTDF_COLUMNS).to_numpy(float, na_value=np.nan)
    starts, ends = (_texts(rows, name) for name in ("biddingZoneFrom", "biddingZoneTo"))
    is_meter = named["role"].isin(METERS).to_numpy()
    found = places_from(ptdf, starts, ends, named["baseName"].tolist(), is_meter)
    table = pd.DataFrame(found, rows.index, ["place", "link"], dtype="str")
    return table.assign(link=table["link"].mask(is_meter))


def places_from(
    ptdf: NDArray[np.float64],
    starts: Sequence[str],
    ends: Sequence[str],
    names: Sequence[str],
    is_meter: NDArray[np.bool_],
) -> list[tuple[str | None, str | None]]:
    """`places` from bare columns, for a page that cannot spare pandas' fixed costs."""
    turned = (_factors(ptdf, starts) - _factors(ptdf, ends) <= _CONTRARY).tolist()
    ways = np.where(is_meter, "", _limited_links(ptdf)).tolist()
    return [
        _place(way, end, start, name) if is_turned else _place(way, start, end, name)
        for way, start, end, name, is_turned in zip(ways, starts, ends, names, turned, strict=True)
    ]


def place_label(place: str) -> str:
    """`FI → EE (Estlink)`, `SE4 → DK2` or `NO5`."""
    if not (border := BORDERS.get(place)):
        return place.replace("-", " → ")
    return f"{' → '.join(border.ends)} ({border.link})" if border.link else border.label


def places_of_link(zone: str) -> tuple[str, ...]:
    """Both ways over a virtual zone's link; none for any other zone."""
    way = _INWARDS.get(zone)
    return (way.name, way.reverse.name) if way else ()


def _texts(rows: pd.DataFrame, name: str) -> list[str]:
    return rows[name].astype("str").fillna("").tolist() if name in rows else [""] * len(rows)


def _factors(ptdf: NDArray[np.float64], zones: Sequence[str]) -> NDArray[np.float64]:
    """Each row's PTDF for its zone. Only those of the meshed grid share a slack, so the rest are NaN."""
    columns = np.array([_NUMBERS.get(zone, -1) for zone in zones], int)
    return np.where(np.isin(columns, _MESHED), ptdf[np.arange(len(ptdf)), columns], np.nan)


def _limited_links(ptdf: NDArray[np.float64]) -> NDArray[np.str_]:
    """The way over a link whose flow is all that a row feels; empty where there is none."""
    feeds = ptdf[:, _ENDS] - ptdf[:, _HOSTS]
    end = np.nan_to_num(np.abs(feeds)).argmax(axis=1)
    own = feeds[np.arange(len(feeds)), end]
    # A missing PTDF fails these comparisons, so it is never taken for zero.
    alone = (np.abs(feeds) < _NOISE).sum(axis=1) == len(_ENDS) - 1
    found = alone & (np.ptp(ptdf[:, _MESHED], axis=1) < _NOISE) & (np.abs(np.abs(own) - 1) < 5 * _NOISE)
    inwards = np.array([_INWARDS[zone].name for zone in VIRTUAL_ZONES])
    outwards = np.array([_INWARDS[zone].reverse.name for zone in VIRTUAL_ZONES])
    return np.where(found, np.where(own > 0, inwards[end], outwards[end]), "")


@lru_cache(maxsize=16384)
def _place(way: str, start: str, end: str, row_name: str) -> tuple[str | None, str | None]:
    if way:
        return way, BORDERS[way].link
    name = read_name(row_name)
    zones = tuple(dict.fromkeys(zone for zone in (start, end) if zone)) or name.zones
    if name.role == "allocation" and (inwards := _INWARDS.get(name.zones[0])):
        border = inwards if name.base.lower().startswith("ac_maximum") else inwards.reverse
        return border.name, border.link
    if len(zones) == 2 and (named := _over_link(*zones)):
        return named.name, None
    return "-".join(zones) or None, None


def _over_link(start: str, end: str) -> Border | None:
    """The way that a pair of zones names, if one of them is an end of a link."""
    if end in _INWARDS and start in (host_of(end), ZONES[end].opposite):
        return _INWARDS[end].reverse if start == host_of(end) else _INWARDS[end]
    if start in _INWARDS and end == host_of(start):
        return _INWARDS[start]
    return None
