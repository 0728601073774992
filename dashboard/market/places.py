"""Where a constraint lies, named the way in which it limits flow."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.market.borders import BORDERS, DIRECTED_BORDERS, Border
from dashboard.market.cells import Rows, floats, texts
from dashboard.market.cnecs import METERS, CnecName, Role, names_of, read_name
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
# None, then each virtual zone's way in and way out.
_WAYS = np.array(
    ["", *(way.name for zone in VIRTUAL_ZONES for way in (_INWARDS[zone], _INWARDS[zone].reverse))], object
)


def places(rows: pd.DataFrame) -> pd.DataFrame:
    """For domain rows, with whichever of `PLACE_COLUMNS` they have, and under their index:

    `place` is a border, named the way in which the row limits flow, or the zone that the row lies inside.
    `link` is the link's name if the row limits that link and nothing else. Neither depends on the slack.
    """
    return pd.DataFrame(places_of(rows), rows.index, ["place", "link"], dtype="str")


def places_of(rows: Rows, names: Sequence[CnecName] | None = None) -> list[tuple[str | None, str | None]]:
    """`places` as pairs. Pass the rows' `names_of` if they are at hand."""
    names = names_of(rows) if names is None else names
    ptdf, starts, ends = (
        floats(rows, PTDF_COLUMNS),
        texts(rows, "biddingZoneFrom"),
        texts(rows, "biddingZoneTo"),
    )
    turned = (_factors(ptdf, starts) - _factors(ptdf, ends) <= _CONTRARY).tolist()
    bases, roles = [name.base for name in names], [name.role for name in names]
    return list(map(_place, _limited_links(ptdf), starts, ends, turned, bases, roles))


def place_label(place: str) -> str:
    """`FI → EE (Estlink)`, `SE4 → DK2` or `NO5`."""
    if not (border := BORDERS.get(place)):
        return place.replace("-", " → ")
    return f"{' → '.join(border.ends)} ({border.link})" if border.link else border.label


def places_of_link(zone: str) -> tuple[str, ...]:
    """Both ways over a virtual zone's link; none for any other zone."""
    way = _INWARDS.get(zone)
    return (way.name, way.reverse.name) if way else ()


def _factors(ptdf: NDArray[np.float64], zones: Sequence[str]) -> NDArray[np.float64]:
    """Each row's PTDF for its zone. Only those of the meshed grid share a slack, so the rest are NaN."""
    columns = np.array([_NUMBERS.get(zone, -1) for zone in zones], int)
    return np.where(np.isin(columns, _MESHED), ptdf[np.arange(len(ptdf)), columns], np.nan)


def _limited_links(ptdf: NDArray[np.float64]) -> list[str]:
    """The way over a link whose flow is all that a row feels; empty where there is none."""
    feeds = ptdf[:, _ENDS] - ptdf[:, _HOSTS]
    end = np.nan_to_num(np.abs(feeds)).argmax(axis=1)
    own = feeds[np.arange(len(feeds)), end]
    # A missing PTDF fails these comparisons, so it is never taken for zero.
    alone = (np.abs(feeds) < _NOISE).sum(axis=1) == len(_ENDS) - 1
    found = alone & (np.ptp(ptdf[:, _MESHED], axis=1) < _NOISE) & (np.abs(np.abs(own) - 1) < 5 * _NOISE)
    return _WAYS[np.where(found, 1 + 2 * end + (own < 0), 0)].tolist()


@lru_cache(maxsize=16384)
def _place(
    way: str, start: str, end: str, is_turned: bool, row_name: str, role: Role
) -> tuple[str | None, str | None]:
    if way and role not in METERS:
        return way, BORDERS[way].link
    name = read_name(row_name)
    if is_turned:
        start, end = end, start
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
