"""Domain rows as constraints: one row per constraint and MTU, under an identity that outlasts its name."""

import pandas as pd

from dashboard.market.cnecs import METERS, classified, earlier_reference, keys_of
from dashboard.market.columns import RAM_TERMS, TIME
from dashboard.market.places import PTDF_COLUMNS, places
from dashboard.market.tsos import NO_TSO

TEXTS = ("mrId", "cnecName", "cnecType", "tso", "biddingZoneFrom", "biddingZoneTo", "contName")
FIGURES = ("ram", *RAM_TERMS, "flowFb", "shadowPrice")
_COMPLETED = (TIME, *TEXTS, *FIGURES, "nonRedundant")
# What to read of a domain. Without the PTDFs, a link's limit can pass for a CNEC inside a zone.
COLUMNS = (*_COMPLETED, *PTDF_COLUMNS)


def constraints(rows: pd.DataFrame) -> pd.DataFrame:
    """Classified rows, in their order, with every one of `TEXTS` and `FIGURES`, and these:

    `key` is the mRID, or the name of a row that has none. `zones` and `link` are where it lies, by `places`.
    `real` marks a CNEC that has an Fmax and is neither a system row nor a link's limit. `shadowPrice` is
    missing unless it binds, and `rentRate` is its rent in EUR an hour. `spanning` marks a row that stands for
    the two halves of a spanning backup.
    """
    named = classified(_completed(rows))
    price = named["shadowPrice"].where(named["shadowPrice"] != 0)
    placed = places(named)
    named = named.assign(
        key=keys_of(named["mrId"], named["baseName"]),
        cnecName=named["baseName"],
        tso=named["tso"].str.upper().fillna(NO_TSO),
        zones=placed["place"],
        link=placed["link"],
        real=(named["role"] == "cnec") & (named["fmax"] > 0) & placed["link"].isna(),
        shadowPrice=price,
        rentRate=(price * named["ram"]).where(price.notna(), 0.0),
        spanning=named["reference"].notna(),
    )
    doubled = named.duplicated([TIME, "key"], keep=False)
    return pd.concat([named[~doubled], _joined(named[doubled])]).sort_index() if doubled.any() else named


def _completed(rows: pd.DataFrame) -> pd.DataFrame:
    absent = [name for name in _COMPLETED if name not in rows]
    types = dict.fromkeys(TEXTS, "str") | dict.fromkeys(FIGURES, "float64") | {"nonRedundant": "boolean"}
    whole = rows.reset_index(drop=True).reindex(columns=[*rows.columns, *absent])
    held = whole.dtypes
    whole = whole.assign(
        **{name: whole[name].astype(kind) for name, kind in types.items() if held[name] != kind}
    )
    blanks = {name: whole[name] == "" for name in TEXTS}
    return whole.assign(**{name: whole[name].mask(blank) for name, blank in blanks.items() if blank.any()})


def _joined(halves: pd.DataFrame) -> pd.DataFrame:
    """The tighter half stands for both, but both were in the auction, so prices and rents add up."""
    later = ~halves.index.isin(earlier_reference(halves).index)
    # A border's or zone's flow is read from the earlier half.
    room = halves["ram"].mask(halves["role"].isin(METERS), 0)
    groups = halves.groupby([TIME, "key"], sort=False)
    joined = halves.assign(
        shadowPrice=groups["shadowPrice"].transform("sum", min_count=1),
        rentRate=groups["rentRate"].transform("sum", skipna=False),
        nonRedundant=groups["nonRedundant"].transform("max"),
    )
    order = pd.DataFrame({"room": room, "later": later}).sort_values(["room", "later"]).index
    return joined.loc[order].drop_duplicates([TIME, "key"])
