"""Whether an MTU's rows show by themselves that some were taken out before they were saved."""

from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.cnecs import read_name
from dashboard.market.datasets import PRICES, PTDF, Dataset
from dashboard.market.tables import values_of
from dashboard.market.tsos import tso_of
from dashboard.market.zones import VIRTUAL_ZONES, ZONES

# Every source of prices has these.
_PRICED_ZONES = {"DK1", "DK2", "NO2", "SE3", "SE4"}


def looks_filtered(dataset: Dataset, rows: pa.Table) -> bool:
    if dataset is PRICES:
        return not set(rows["zone"].to_pylist()) >= _PRICED_ZONES
    if _lacks_most_zones(dataset, tuple(rows.schema.names)):
        return True
    if not dataset.is_domain or "cnecName" not in rows.column_names:
        return False
    only_edges = "nonRedundant" in rows.column_names and pc.all(rows["nonRedundant"]).as_py()
    return bool(only_edges) or _lacks_a_kind_of_row(rows)


def _lacks_a_kind_of_row(rows: pa.Table) -> bool:
    """A domain's net-position and border rows name its zones, and so tell what else it must have."""
    zones: dict[str, set[str]] = {}  # by role
    tsos: set[str] = set()  # of the CNECs
    columns = (values_of(rows, name, pa.string()).to_pylist() for name in ("cnecName", "cnecType", "tso"))
    for text, kind, tso in zip(*columns, strict=True):
        name = read_name(text or "")
        role = "allocation" if kind == "ALLOCATION_CONSTRAINT" else name.role
        zones.setdefault(role, set()).update(name.zones)
        if role == "cnec" and tso:
            tsos.add(tso.upper())
    if not {"cnec", "net_position"} <= zones.keys():
        return True
    traded = zones["net_position"] & ZONES.keys()
    operators = {tso_of(zone).name for zone in traded | (zones.get("border", set()) & ZONES.keys())}
    lacks_allocations = "allocation" not in zones and not traded.isdisjoint(VIRTUAL_ZONES)
    lacks_borders = "border" not in zones and len(traded) > 1
    lacks_ptdfs = not {PTDF.prefix + zone for zone in traded} <= set(rows.column_names)
    return lacks_allocations or lacks_borders or lacks_ptdfs or (bool(tsos) and not operators <= tsos)


@lru_cache(maxsize=64)
def _lacks_most_zones(dataset: Dataset, names: tuple[str, ...]) -> bool:
    zoned = [name for name in names if any(family.key(name) for family in dataset.families)]
    return 2 * len(zoned) < sum(len(family.keys) for family in dataset.families)
