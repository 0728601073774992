"""The demo market's results as the rows that JAO would publish."""

from collections.abc import Callable
from datetime import date, datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market import datasets, tables
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import QUARTER, Mtu
from dashboard.market.cnecs import border_row_name, net_position_row_name
from dashboard.market.columns import DOMAIN, MODIFIED, ROW, TIME
from dashboard.market.datasets import Dataset
from dashboard.market.tsos import TSOS, tso_of
from dashboard.market.zones import REAL_ZONES, ZONES
from dashboard.sources.demo.backup import Backup
from dashboard.sources.demo.chance import generator
from dashboard.sources.demo.constraints import CONSTRAINTS, NUMBERS
from dashboard.sources.demo.market import MarketHour

_DESCRIPTIONS = pa.Table.from_pylist([row.fields() for row in CONSTRAINTS])
_QUANTITIES = [column.name for column in DOMAIN if column.kind == "quantity"]
_NUMBER_NAMES = [*_QUANTITIES, *(datasets.PTDF.prefix + zone for zone in ZONES)]
IDS_PER_MTU = 2 * len(CONSTRAINTS)
_POSITION_ROWS = [NUMBERS[net_position_row_name(zone)] for zone in ZONES]
_BORDER_ROWS = [NUMBERS[border_row_name(*border.cnec_ends)] for border in BORDERS.values()]
# In `borderFlowSDAC` a virtual zone's name has no underscore.
_ROWS_BY_FLOW_KEY = {
    "_".join(zone.replace("_", "") for zone in row.zones): n
    for n, row in enumerate(CONSTRAINTS)
    if row.role == "border"
}
_FLOW_ROWS = [_ROWS_BY_FLOW_KEY[key] for key in datasets.BORDER_FLOWS.families[0].keys]
_ZONES_BY_TSO = np.array([[tso_of(zone) is tso for zone in REAL_ZONES] for tso in TSOS.values()])


def hour_rows(dataset: Dataset, market: MarketHour, mtus: list[Mtu]) -> pa.Table:
    """MTUs of one hour, in any dataset but the backup log."""
    if dataset is datasets.PRICES:
        return _prices(market, mtus)
    if dataset in _ONE_ROW:
        numbers = np.array([_ONE_ROW[dataset](market, mtu) for mtu in mtus])
        names = [family.prefix + key for family in dataset.families for key in family.keys]
        return _published(dataset, mtus, _numeric(names, numbers))
    shared = _per_constraint(market)
    if dataset is datasets.VALIDATION_REDUCTIONS:
        shared = shared.filter(market.figures["iva"] != 0)
    rows = pa.concat_tables([shared] * len(mtus))
    if dataset is datasets.SHADOW_PRICES:
        rows = rows.append_column("flowFb", [_flows(market, mtu) for mtu in mtus])
        rows = rows.append_column("shadowPrice", [_shadow_prices(market, mtu) for mtu in mtus])
    # The catalogue leads with the name, and JAO's API with the mRID.
    first = ["mrId"] if dataset.is_domain else []
    order = dict.fromkeys([*first, *(column.name for column in dataset.known_columns[len(ROW) :])])
    return _published(dataset, mtus, rows.select(list(order)))


def _prices(market: MarketHour, mtus: list[Mtu]) -> pa.Table:
    """For the zones that Energinet publishes, in cents as it does."""
    rows = []
    for mtu in mtus:
        clearing = market.clearings[mtu.start]
        prices = dict(zip(REAL_ZONES, clearing.prices.tolist(), strict=True)) | {"DE": clearing.german_price}
        rows += [
            {TIME: mtu.start, "zone": zone, "price": round(prices[zone], 2) + 0.0, "source": "demo"}
            for zone in datasets.ENERGINET_ZONES
        ]
    return pa.Table.from_pylist(rows, tables.empty(datasets.PRICES).schema)


def backup_row(backup: Backup) -> pa.Table:
    """JAO's names for these two fields are not known; these follow the headings of its page."""
    intervals = (f"{mtu.start:%Y-%m-%dT%H:%MZ}/{mtu.end:%Y-%m-%dT%H:%MZ}" for mtu in backup.references)
    values = pa.table({"type": ["backup"], "referenceTimeInterval": [", ".join(intervals)]})
    return _published(datasets.DOMAIN_BACKUP, [backup.mtu], values)


def _published(dataset: Dataset, mtus: list[Mtu], values: pa.Table) -> pa.Table:
    """With ids and times in front; each MTU has an equal part of the rows."""
    each = len(values) // len(mtus)
    quarters = np.array([mtu.start.timestamp() // QUARTER.total_seconds() for mtu in mtus], np.int64)
    stamps = {
        "id": np.add.outer(quarters * IDS_PER_MTU, np.arange(each)).ravel(),
        TIME: pa.array([mtu.start for mtu in mtus], tables.INSTANT).take(np.arange(len(mtus)).repeat(each)),
        MODIFIED: pa.repeat(pa.scalar(publication_time(dataset, mtus[0].day), tables.INSTANT), len(values)),
    }
    return pa.table([*stamps.values(), *values.columns], [*stamps, *values.column_names])


def _numeric(names: list[str], numbers: np.ndarray) -> pa.Table:
    # Adding zero turns the −0 that rounding leaves into 0.
    return pa.table(list(np.ascontiguousarray(numbers.T) + 0.0), names)


def publication_time(dataset: Dataset, day: date) -> datetime:
    opens, due = dataset.publication.opens(day), dataset.publication.due(day)
    part = generator(dataset.publication.title, day.toordinal()).uniform(0.25, 0.6)
    return opens + timedelta(seconds=round((due - opens).total_seconds() * part, 3))


def _per_constraint(market: MarketHour) -> pa.Table:
    figures = market.figures
    described = _DESCRIPTIONS.take(figures["constraint"])
    numbers = _numeric(
        _NUMBER_NAMES, np.column_stack([*(figures[name] for name in _QUANTITIES), figures["ptdf"]])
    )
    return pa.table(
        {
            **{name: part[name] for part in (described, numbers) for name in part.column_names},
            **{name: figures[name] for name in ("cneStatus", "nonRedundant", "significant", "justification")},
            "cnecName": pc.binary_join_element_wise(described["cnecName"], pa.array(figures["suffix"]), ""),
            "cva": np.zeros(len(described)),
        }
    )


def _flows(market: MarketHour, mtu: Mtu) -> np.ndarray:
    figures = market.figures
    flows = figures["ptdf"] @ market.clearings[mtu.start].net_positions + figures["fall"]
    return np.where(np.isin(figures["constraint"], _POSITION_ROWS), flows.round(3), flows.round()) + 0.0


def _shadow_prices(market: MarketHour, mtu: Mtu) -> pa.Array:
    prices = market.clearings[mtu.start].shadow_prices
    return pa.array(prices.round(10), mask=prices == 0)


def _places(market: MarketHour, constraints: list[int]) -> np.ndarray:
    """Where these rows stand in the hour's domain; in a spanning backup, those of the earlier reference."""
    return np.searchsorted(market.figures["constraint"], constraints)


def _forecast(market: MarketHour) -> np.ndarray:
    """Generation is negative, as on JAO's page."""
    generation = market.forecast.demand + market.reference[[zone.is_real for zone in ZONES.values()]]
    per_zone = (market.forecast.load.round(), -generation.round())
    return np.concatenate([part for values in per_zone for part in (values, _ZONES_BY_TSO @ values)])


# Each gives its dataset's values in the order of the catalogue's columns.
_ONE_ROW: dict[Dataset, Callable[[MarketHour, Mtu], np.ndarray]] = {
    datasets.MAX_NET_POSITIONS: lambda market, _: np.concatenate(
        [market.figures[name][_places(market, _POSITION_ROWS)] for name in ("minFlow", "maxFlow")]
    ),
    datasets.MAX_BORDER_FLOW: lambda market, _: market.figures["maxFlow"][_places(market, _BORDER_ROWS)],
    datasets.MAX_EXCHANGES: lambda market, _: market.max_exchanges,
    datasets.REFERENCE_NET_POSITIONS: lambda market, _: market.reference,
    datasets.CGM_FORECAST: lambda market, _: _forecast(market),
    datasets.NET_POSITIONS: lambda market, mtu: _flows(market, mtu)[_places(market, _POSITION_ROWS)],
    datasets.BORDER_FLOWS: lambda market, mtu: _flows(market, mtu)[_places(market, _FLOW_ROWS)],
}
