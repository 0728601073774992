"""What the sidebar's hub and border do to a published table."""

from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.cnec_filter import is_among
from dashboard.market.borders import BORDERS, Border
from dashboard.market.columns import Column
from dashboard.market.datasets import PTDF, Dataset
from dashboard.market.tables import values_of
from dashboard.market.tsos import tso_of
from dashboard.market.zones import host_of


def narrowed(dataset: Dataset, rows: pa.Table, hub: str | None, border: Border | None) -> pa.Table:
    hub = hub if "hub" in dataset.filters else None
    border = border if "border" in dataset.filters else None
    if dataset.is_domain and border:
        rows = rows.append_column(zone_to_zone_column(border).name, zone_to_zone_ptdf(rows, border))
    if hub and not dataset.families:
        # These rows name no zone. One without a TSO may be anyone's, so it stays.
        return rows.filter(is_among(rows, "tso", (tso_of(hub).name, "")))
    return rows.select([name for name in rows.column_names if _is_shown(dataset, name, hub, border)])


def zone_to_zone_column(border: Border) -> Column:
    about = f"Zone-to-zone PTDF: MW of flow per MW traded {border.label}"
    return Column(f"z2z_{border.origin}_{border.destination}", border.label, "ptdf", "", about, "Border")


def zone_to_zone_ptdf(rows: pa.Table, border: Border) -> pa.ChunkedArray:
    """Null where one of the PTDFs is."""
    terms = (
        pc.multiply(values_of(rows, PTDF.prefix + zone, pa.float64()), share)
        for zone, share in border.exchange.items()
    )
    return pc.round(reduce(pc.add, terms), 10)


def _is_shown(dataset: Dataset, name: str, hub: str | None, border: Border | None) -> bool:
    for family in dataset.families:
        key = family.key(name)
        if key and family.prefix == "border_":
            return _border_is_shown(key.replace("_", "-"), hub, border)
        if key and hub:
            return (
                hub in (key, host_of(key)) or key == tso_of(hub).forecast_name or _is_host(dataset, key, hub)
            )
    return True


def _is_host(dataset: Dataset, key: str, hub: str) -> bool:
    """A table without virtual zones shows the real zone that a chosen one sits in."""
    return hub not in dataset.families[0].keys and key == host_of(hub)


def _border_is_shown(name: str, hub: str | None, border: Border | None) -> bool:
    if border:
        return name in (border.name, border.reverse.name)
    if hub:
        return BORDERS[name].touches(hub) if name in BORDERS else hub in name.split("-")
    return True
