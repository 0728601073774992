"""What is kept of a day so that many days can be queried quickly: a few narrow tables of fixed columns."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import pandas as pd
import pyarrow as pa

from dashboard.analysis import constraints, spreads
from dashboard.analysis.backups import backups
from dashboard.analysis.clearing import uncleared
from dashboard.analysis.packed_history import FLAGS, IDENTITY, packed
from dashboard.market import calendar, datasets
from dashboard.market.calendar import HOUR
from dashboard.market.cnecs import keys_of, read_name
from dashboard.market.columns import TIME
from dashboard.market.datasets import Dataset
from dashboard.market.tables import INSTANT, rows_per_start
from dashboard.market.zones import REAL_ZONES

# Raise it with any change to what is kept, and every summary is made anew.
VERSION = 4

Parts = dict[str, pa.Table]
HISTORIES = "histories"  # the one part that is looked up by key, and not queried

_TEXTS = (*IDENTITY, "contName", "role", "subject", "justification", "border", "kind", "takenFrom", "source")
_TYPES = {
    TIME: INSTANT,
    "day": pa.date32(),
    **dict.fromkeys(_TEXTS, pa.string()),
    **dict.fromkeys(FLAGS, pa.bool_()),
}


@dataclass(frozen=True)
class Recipe:
    columns: list[str] | None  # those of the day that it reads
    parts: Callable[[pa.Table, date], Parts]


def _domain(rows: pa.Table, day: date) -> Parts:
    """`series` is in the order of `key`, in which it compresses best."""
    frame = rows.to_pandas()
    each = _timed(constraints.constraints(frame), day)
    lacking = each[TIME].isin(uncleared(rows))
    each = each.assign(
        priced=~lacking & ("shadowPrice" in rows.column_names), rent=each["rentRate"] * each["hours"]
    )
    series = _table(each, *IDENTITY, TIME, "hours", *constraints.FIGURES, "rent", *FLAGS)
    names = each.drop_duplicates(["key", "cnecName"], keep="last")
    bound = each[each["shadowPrice"].notna()]
    flows = ["subject", TIME, "hours", "flowFb", "minFlow", "maxFlow", "priced"]
    return {
        HISTORIES: packed(each),
        "series": series.take(pd.factorize(each["key"], sort=True)[0].argsort(kind="stable")),
        "names": _table(names, *IDENTITY, "contName", "role", TIME),
        "binding": _table(bound, *IDENTITY, TIME, "day", "hours", "shadowPrice", "rent"),
        "uncleared": _table(each[lacking].drop_duplicates(TIME), TIME, "day", "hours"),
        "borders": _table(each[each["role"] == "border"].reindex(columns=flows), *flows),
        **_spreads(frame[frame[TIME].isin(each.loc[each["priced"], TIME].unique())], bound, day),
    }


def _spreads(cleared: pd.DataFrame, bound: pd.DataFrame, day: date) -> Parts:
    """Both are against SE3, so neither depends on the slack. The parts are in EUR/MWh times hours."""
    if cleared.empty:
        prices = parts = cleared
    else:
        prices = _timed(spreads.relative_prices(cleared, "SE3").reset_index(), day)
        sums = spreads.price_parts(cleared) * (calendar.mtu_length(day) / HOUR)
        parts = _timed(bound.drop_duplicates("key", keep="last")[[*IDENTITY, TIME]].join(sums, "key"), day)
    return {
        "relative_prices": _table(prices, TIME, "day", "hours", *spreads.PRICED_ZONES),
        "price_parts": _table(parts, *IDENTITY, TIME, "day", *spreads.NODES),
    }


def _prices(rows: pa.Table, day: date) -> Parts:
    """A row per MTU and source, and a column per real zone."""
    long = rows.to_pandas().reindex(columns=[TIME, "source", "zone", "price"]).fillna({"source": ""})
    wide = long.groupby([TIME, "source", "zone"])["price"].first().unstack().reindex(columns=REAL_ZONES)
    return {"published": _table(wide.reset_index(), TIME, "source", *REAL_ZONES)}


def _adjustments(rows: pa.Table, day: date) -> Parts:
    """One row per CNEC and MTU, also where the table lists both halves of a spanning backup."""
    texts = ["mrId", "cnecName", "tso", "justification"]
    listed = rows.to_pandas().reindex(columns=[TIME, "iva", *texts])
    listed = listed.astype({TIME: "datetime64[us, UTC]", "iva": "float64"} | dict.fromkeys(texts, "str"))
    listed[texts] = listed[texts].mask(listed[texts] == "")
    published = listed["cnecName"].fillna("")
    names = pd.Series([read_name(name).base for name in published], listed.index, "str")
    listed = listed.assign(cnecName=names, key=keys_of(listed["mrId"], names), tso=listed["tso"].str.upper())
    listed = listed[listed["iva"] != 0].sort_values("iva", ascending=False, kind="stable")
    halves = (published != names).loc[listed.index]
    listed = pd.concat([listed[~halves], listed[halves].drop_duplicates([TIME, "key"])])
    # Rows at quarter-hours cannot last an hour each, whatever the day.
    length = min(calendar.mtu_length(day), calendar.inferred_length(day, rows_per_start(rows)))
    return {"adjustments": _table(listed.assign(hours=length / HOUR), "key", *texts, TIME, "hours", "iva")}


def _capacities(rows: pa.Table, day: date) -> Parts:
    family = datasets.MAX_BORDER_FLOW.families[0]
    borders = {name: key.replace("_", "-") for name in rows.column_names if (key := family.key(name))}
    wide = rows.select([TIME, *borders]).to_pandas().drop_duplicates(TIME).rename(columns=borders)
    long = wide.melt(TIME, var_name="border", value_name="capacity").dropna()
    return {"capacities": _table(_timed(long, day), "border", "capacity", TIME, "hours")}


def _backups(rows: pa.Table, day: date) -> Parts:
    listed = [(backup.mtu.start, backup.kind, backup.taken_from) for backup in backups(rows)]
    table = pd.DataFrame(listed, columns=[TIME, "kind", "takenFrom"])
    return {"backups": _table(_timed(table, day), TIME, "day", "hours", "kind", "takenFrom")}


def _timed(rows: pd.DataFrame, day: date) -> pd.DataFrame:
    return rows.assign(day=day, hours=calendar.mtu_length(day) / HOUR)


def _table(rows: pd.DataFrame, *names: str) -> pa.Table:
    kinds = {name: _TYPES.get(name, pa.float64()) for name in names}
    if rows.empty:
        return pa.schema(kinds).empty_table()
    return pa.table({name: pa.array(rows[name], from_pandas=True).cast(kind) for name, kind in kinds.items()})


_OF_A_DOMAIN = Recipe([*constraints.COLUMNS, "minFlow", "maxFlow"], _domain)
RECIPES: dict[Dataset, Recipe] = {
    datasets.FINAL_DOMAIN: _OF_A_DOMAIN,
    datasets.SHADOW_PRICES: _OF_A_DOMAIN,
    datasets.VALIDATION_REDUCTIONS: Recipe(None, _adjustments),
    datasets.MAX_BORDER_FLOW: Recipe(None, _capacities),
    datasets.MAX_EXCHANGES: Recipe(None, _capacities),
    datasets.DOMAIN_BACKUP: Recipe(None, _backups),
    datasets.PRICES: Recipe(None, _prices),
}
