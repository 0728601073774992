"""What to call a constraint on screen, so that two never read alike and a UUID says where it is."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from dashboard.market.places import place_label
from dashboard.market.tsos import NO_TSO, tso_title

NAMING = ("cnecName", "tso", "zones", "contName")  # the columns that a name is made from

_UUID = re.compile(r"([0-9a-f]{8})(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_ELEMENT_FIRST = re.compile(r"(?P<element>.+?) (?P<contingency>after .+)")
# Statnett's: a number, the share of each lost element's flow that is taken over, and last the element.
_ELEMENT_LAST = re.compile(r"(?P<contingency>.*\d ?% .+?) \+ (?P<element>[^+%]+)")
_INTACT = ("", "BASECASE")


@dataclass(frozen=True)
class ShownName:
    first: str  # the element; of a UUID, its TSO and direction
    second: str  # the contingency, if there is one
    text: str  # in one piece, for sentences, legends and hover


def shown_name_of(row: Any, alias: str = "") -> ShownName:
    """From a row's `cnecName`, `tso`, `contName` and `zones`, the direction in which it limits flow.

    `row` is a mapping, a Series or a named tuple, and may lack any of them.
    """
    return shown_name(*(text_of(row, name) for name in NAMING), alias)


@lru_cache(maxsize=16384)
def shown_name(
    name: str, tso: str = "", zones: str = "", contingency: str = "", alias: str = ""
) -> ShownName:
    after = "" if contingency.upper() in _INTACT else f"after {shortened(contingency)}"
    if is_anonymous(name):
        whose = "" if tso == NO_TSO else tso_title(tso)
        place = ", ".join(filter(None, [whose, place_label(zones)]))
        short = shortened(name)
        first, second = (place, f"{short} {after}".strip()) if place else (short, after)
        own = ShownName(first, second, f"{short} ({place})" if place else short)
    elif parts := _ELEMENT_FIRST.fullmatch(name) or _ELEMENT_LAST.fullmatch(name):
        own = ShownName(parts["element"], parts["contingency"], name)
    else:
        own = ShownName(name, after, name)
    return ShownName(alias, own.text, alias) if alias else own


def is_anonymous(name: str) -> bool:
    return bool(_UUID.match(name))


def shortened(name: str) -> str:
    """With each UUID cut to its first eight digits, by which a search still finds it."""
    return _UUID.sub(r"\1", name)


def text_of(row: Any, name: str) -> str:
    value = row.get(name) if isinstance(row, Mapping) else getattr(row, name, None)
    return value if isinstance(value, str) else ""
