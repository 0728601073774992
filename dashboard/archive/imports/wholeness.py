"""Whether an MTU's rows show by themselves that some were taken out before they were saved."""

from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.cells import texts
from dashboard.market.cnecs import names_of
from dashboard.market.datasets import ENERGINET_ZONES, PRICES, PTDF, Dataset
from dashboard.market.tsos import tso_of
from dashboard.market.zones import VIRTUAL_ZONES, ZONES

# Every source of prices has these.
_PRICED_ZONES = ZONES.keys() & ENERGINET_ZONES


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
    for name, tso in zip(names_of(rows), texts(rows, "tso"), strict=True):
        zones.setdefault(name.role, set()).update(name.zones)
        if name.role == "cnec" and tso:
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
