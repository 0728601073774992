"""A domain's columns as a trader reads them, and as JAO's handbook lists them."""

from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.domain_reading import DIRECTION, MARGIN_LEFT, READINGS, TRADED
from dashboard.market import columns
from dashboard.market.columns import Column, domain_column
from dashboard.market.datasets import PTDF, Dataset
from dashboard.market.zones import REAL_ZONES
from dashboard.pages.publications.columns import keys_of, published_columns

_ENDS = {"substationFrom": "Substation from", "substationTo": "Substation to"}
_IDENTITY = (domain_column("tso"), domain_column("contName", "Contingency"), domain_column("mrId"))


@dataclass(frozen=True)
class Layout:
    rows: pa.Table
    columns: list[Column]
    hidden: list[str]


def trader_layout(dataset: Dataset, rows: pa.Table) -> Layout:
    """Name, direction, price, margin and PTDFs. The rest of the breakdown waits in the column chooser."""
    has_result = any(column.name == "shadowPrice" for column in dataset.columns)
    figures = (
        [domain_column("shadowPrice"), domain_column("ram"), MARGIN_LEFT]
        if has_result
        else [domain_column("ram"), domain_column("nonRedundant")]
    )
    leading = [domain_column("cnecName"), DIRECTION, *figures]
    taken = {column.name for column in leading}
    breakdown = [c for c in dataset.columns if c.group == columns.BREAKDOWN[0].group and c.name not in taken]
    waiting = [*_IDENTITY, *([TRADED] if has_result else []), *breakdown]
    zones = sorted(keys_of(PTDF, rows), key=lambda zone: zone not in REAL_ZONES)
    return Layout(rows, [*leading, *waiting, *map(PTDF.column, zones)], [column.name for column in waiting])


def handbook_layout(dataset: Dataset, rows: pa.Table) -> Layout:
    """Every published column. Ours wait in the column chooser, so that a filter on one still holds."""
    ours = [replace(column, group="Nordflow's own") for column in READINGS.values()]
    ours = [column for column in ours if column.name in rows.column_names]
    # The page adds the zone-to-zone PTDF itself.
    own = rows.select([name for name in rows.column_names if not name.startswith("z2z_")])
    listed = [shown for column in published_columns(dataset, own, ours) for shown in _unnested(column, rows)]
    listed.sort(key=lambda column: not column.group)
    return Layout(_with_substations(rows), listed, list(READINGS))


def _unnested(column: Column, rows: pa.Table) -> list[Column]:
    """The contingencies as their substations; also as they came, if they hold more than we know of."""
    if column.name != "contingencies":
        return [column]
    ends = [
        Column(f"contingencies.{key}", title, help="Of each element that is lost", group=column.group)
        for key, title in _ENDS.items()
    ]
    is_plain = column.name not in rows.column_names or len(rows[column.name].type.value_type) <= 3
    return ends if is_plain else [column, *ends]


def _with_substations(rows: pa.Table) -> pa.Table:
    if "contingencies" not in rows.column_names or not len(rows):
        return rows
    lost = rows["contingencies"].combine_chunks()
    for key in _ENDS:
        if key in lost.type.value_type.names:
            names = pa.ListArray.from_arrays(
                lost.offsets, lost.values.field(key).cast(pa.string()).fill_null("")
            )
            rows = rows.append_column(f"contingencies.{key}", pc.binary_join(names, "; "))
    return rows
