"""A published table as its page shows it."""

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.analysis.cnec_filter import CnecFilter
from dashboard.analysis.domain_reading import READINGS, with_readings
from dashboard.analysis.narrowing import narrowed
from dashboard.analysis.number_filter import Condition, check_columns, passing, read_condition
from dashboard.archive.reader import Reader
from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.names import matcher
from dashboard.market.tables import values_of
from dashboard.market.tsos import NO_TSO, TSOS
from dashboard.market.zones import NON_MARKET_ZONES, ZONES
from dashboard.questions.query import Query


def shown_rows(reader: Reader, dataset: Dataset, query: Query, span: Span | None = None) -> pa.Table:
    """What an export gives: the published columns of the page's rows that pass the number filters too.

    With `span`, its rows in place of the page's MTU or day.
    """
    rows, conditions = _filtered(reader, dataset, query, span), number_filters(query)
    if dataset.is_domain and any(condition.column in READINGS for condition in conditions):
        rows = with_readings(rows)
    rows = narrowed(dataset, rows, query.hub, query.border)
    check_columns(rows, conditions)
    return passing(rows, conditions).select([name for name in rows.column_names if name not in READINGS])


def page_rows(reader: Reader, dataset: Dataset, query: Query) -> pa.Table:
    """Narrowed by hub and border, and a domain with its `READINGS`. The grid applies the number filters."""
    rows = _filtered(reader, dataset, query)
    return narrowed(dataset, with_readings(rows) if dataset.is_domain else rows, query.hub, query.border)


def _filtered(reader: Reader, dataset: Dataset, query: Query, span: Span | None = None) -> pa.Table:
    """A domain's MTU after the six filters, or another table's day."""
    if not dataset.is_domain:
        return reader.table(dataset, span or query.day)
    rows = reader.table(dataset, span or query.mtu)
    wanted = cnec_filter(query, rows)
    aliases, matches = reader.labels.aliases.items() if wanted.name else (), matcher(wanted.name)
    return wanted.apply(rows, tuple(mrid for mrid, alias in aliases if matches(alias)))


def number_filters(query: Query) -> list[Condition]:
    return [read_condition(text) for text in query.items("where")]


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
