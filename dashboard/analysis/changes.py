"""How one domain differs from another: each CNEC's RAM and its terms, and each border's maximum flow."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.analysis.margins import Layers, Margins
from dashboard.analysis.meters import metered
from dashboard.analysis.time_of_day import Pairing
from dashboard.market.borders import BORDERS, DIRECTED_BORDERS
from dashboard.market.calendar import HOUR, QUARTER
from dashboard.market.cells import Rows, texts
from dashboard.market.cnecs import earlier_half, keys_of, names_of
from dashboard.market.columns import RAM_TERMS, TIME
from dashboard.market.places import places_of
from dashboard.market.zones import host_of

KINDS = ("changed", "new", "vanished")
EFFECTS = {term: f"{term}Effect" for term in RAM_TERMS}
BORDER_COLUMNS = [TIME, "cnecName", "maxFlow"]


def ram_changes(own: Margins, other: Margins, paired: Sequence[Pairing]) -> pd.DataFrame:
    """Means over `paired`, at whose times both domains have rows; non-redundant and largest first.

    A CNEC is "changed" for the time that it is in both domains, be the change zero, and "new" or "vanished"
    for the time that it is in one. The effects and `rest` sum to `change`.
    """
    # The day's own name wins, for a CNEC that was renamed.
    cnecs = pd.concat([own.cnecs, other.cnecs])
    cnecs = cnecs[~cnecs.index.duplicated()]
    after = own.at([pairing.start for pairing in paired], cnecs.index)
    before = other.at([pairing.other for pairing in paired], cnecs.index)
    here, there = after["listed"], before["listed"]
    parts = [_means(after, before, when) for when in (here & there, here & ~there, there & ~here)]
    kinds = np.repeat(range(len(KINDS)), [len(part["cnec"]) for part in parts])
    means = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    margin = np.fmin(means["ram"], means["ramBefore"])
    order = np.lexsort((margin, -np.abs(means["change"]), ~means["nonRedundant"], kinds))
    names = cnecs.take(means.pop("cnec")).reset_index(drop=True)
    return pd.DataFrame({"kind": np.take(KINDS, kinds), **names, **means}).take(order).reset_index(drop=True)


def placed(table: pd.DataFrame, *samples: Rows) -> pd.DataFrame:
    """`ram_changes` with `zones` and `contName`, from the first sample of one MTU's rows that has the CNEC.

    One that no sample has is placed by its published zones, without its PTDFs.
    """
    keys = keys_of(table["mrId"], table["cnecName"]).tolist()
    known: dict[str, tuple[str | None, str | None]] = {}
    for rows in (*samples, table):
        if known.keys() >= set(keys):
            break
        names, mrids, contingencies = names_of(rows), texts(rows, "mrId"), texts(rows, "contName")
        places = places_of(rows, names)
        for n in (*earlier_half(names), *range(len(rows))):
            known.setdefault(mrids[n] or names[n].base, (places[n][0], contingencies[n] or None))
    found = [known.get(key, (None, None)) for key in keys]
    return table.join(pd.DataFrame(found, table.index, ["zones", "contName"], dtype="str"))


def in_zone(table: pd.DataFrame, hub: str) -> pd.DataFrame:
    """Of `placed` rows, those that start or end in `hub`, or limit one of its borders."""
    ends = table[["biddingZoneFrom", "biddingZoneTo"]].fillna("")
    borders = [name for name, border in BORDERS.items() if border.touches(hub)]
    return table[
        ((ends == hub) | (ends.map(host_of) == hub)).any(axis=1) | table["zones"].isin([hub, *borders])
    ]


def by_money(table: pd.DataFrame, recent: pd.DataFrame, recent_hours: float) -> pd.DataFrame:
    """`ram_changes`, the most money first within each kind.

    `recent` has each row's hoursBound, out of `recent_hours`, and its recentShadowPrice in those. `money` is
    the change times its hours times the mean shadow price over all that time, bound or not.
    """
    table = table.join(recent.set_axis(table.index))
    price = (table["recentShadowPrice"] * table["hoursBound"] / recent_hours).where(
        table["hoursBound"] != 0, 0
    )
    money = table["change"] * table["hours"] * price + 0.0
    order = np.lexsort(
        (-price.where(money.isna(), 0), -money.abs().fillna(0), table["kind"].map(KINDS.index))
    )
    return table.assign(money=money).take(order)


def border_maxima(rows: pa.Table) -> pd.DataFrame:
    """A domain's border CNECs in the shape of the MaxBflow table."""
    wide = metered(rows, "border", "maxFlow")
    columns = {"-".join(border.cnec_ends): border.column for border in DIRECTED_BORDERS}
    return wide.rename(columns=columns).reset_index()


def flow_changes(flows: pd.DataFrame, other: pd.DataFrame, paired: Sequence[Pairing]) -> pd.DataFrame:
    """From two MaxBflow tables, a row per quarter-hour and border. What either lacks is NaN."""
    columns = [border.column for border in DIRECTED_BORDERS]

    def values(table: pd.DataFrame, starts: list) -> np.ndarray:
        by_time = table.drop_duplicates(TIME).set_index(TIME)
        return by_time.reindex(pd.to_datetime(starts, utc=True), columns=columns).to_numpy(float).ravel()

    after, before = values(flows, [p.start for p in paired]), values(other, [p.other for p in paired])
    return pd.DataFrame(
        {
            TIME: pd.DatetimeIndex([pairing.quarter.start for pairing in paired]).repeat(len(columns)),
            "border": [border.name for border in DIRECTED_BORDERS] * len(paired),
            "maxFlowBefore": before,
            "maxFlow": after,
            "change": after - before,
        }
    )


def _means(after: Layers, before: Layers, when: np.ndarray) -> dict[str, np.ndarray]:
    """For each CNEC that has any time in `when`. One missing figure leaves its mean missing."""
    some = np.flatnonzero(when.any(axis=0))
    after, before = ({name: layer[:, some] for name, layer in side.items()} for side in (after, before))
    when = when[:, some]

    def mean(layer: np.ndarray) -> np.ndarray:
        return np.where(when, layer, 0).sum(axis=0) / when.sum(axis=0) + 0.0

    steps = np.where(when, after["ram"] - before["ram"], 0)
    effects = {EFFECTS[term]: mean(sign * (after[term] - before[term])) for term, sign in RAM_TERMS.items()}
    return {
        "cnec": some,
        "nonRedundant": ((after["nonRedundant"] | before["nonRedundant"]) & when).any(axis=0),
        "hours": when.sum(axis=0) * (QUARTER / HOUR),
        "ramBefore": mean(before["ram"]),
        "ram": mean(after["ram"]),
        "change": mean(steps),
        "largestChange": steps[np.abs(steps).argmax(axis=0), np.arange(len(some))],
        **effects,
        "rest": (mean(steps) - np.nansum(list(effects.values()), axis=0)).round(9) + 0.0,
    }
