"""A published table as its page shows it."""

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.cnec_filter import CnecFilter
from dashboard.analysis.narrowing import narrowed
from dashboard.archive.reader import Reader
from dashboard.market.datasets import Dataset
from dashboard.market.tables import values_of
from dashboard.market.tsos import NO_TSO, TSOS
from dashboard.market.zones import NON_MARKET_ZONES, ZONES
from dashboard.questions.query import Query


def shown_rows(reader: Reader, dataset: Dataset, query: Query) -> pa.Table:
    """A domain's MTU after the six filters, or another table's day; narrowed by hub and border."""
    hub, border = query.hub, query.border
    if not dataset.is_domain:
        return narrowed(dataset, reader.table(dataset, query.day), hub, border)
    rows = reader.table(dataset, query.mtu)
    wanted = cnec_filter(query, rows)
    aliases = reader.labels.aliases.items() if wanted.name else ()
    aliased = tuple(mrid for mrid, alias in aliases if wanted.name.lower() in alias.lower())
    return narrowed(dataset, wanted.apply(rows, aliased), hub, border)


def cnec_filter(query: Query, rows: pa.Table | None) -> CnecFilter:
    return CnecFilter(
        query.text("name"),
        tuple(query.choices("tso", tso_options(rows))) if "tso" in query else (),
        tuple(query.choices("zone_from", zone_options(rows))) if "zone_from" in query else (),
        tuple(query.choices("zone_to", zone_options(rows))) if "zone_to" in query else (),
        query.text("contingency"),
        query.flag("non_redundant"),
    )


def tso_options(rows: pa.Table | None) -> list[str]:
    return [*_with_new([*TSOS], rows, "tso"), NO_TSO]


def zone_options(rows: pa.Table | None) -> list[str]:
    return _with_new([*ZONES, *NON_MARKET_ZONES], rows, "biddingZoneFrom", "biddingZoneTo")


def _with_new(known: list[str], rows: pa.Table | None, *columns: str) -> list[str]:
    """What we know of, and whatever else the rows hold."""
    if rows is None:
        return known
    held = {
        v.upper() for name in columns for v in pc.unique(values_of(rows, name, pa.string())).to_pylist() if v
    }
    return sorted({*known, *held})
