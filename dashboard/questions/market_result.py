"""What cleared in one MTU?"""

from math import isnan
from statistics import median

import pandas as pd

from dashboard.analysis.market_result import MarketResult, market_result
from dashboard.analysis.prices import Quote
from dashboard.analysis.spreads import ACCURACY, PRICED_ZONES, WHY_NOT_DK1
from dashboard.archive.reader import Reader
from dashboard.market import numbers
from dashboard.market.calendar import Mtu
from dashboard.market.columns import Column, domain_column, megawatts
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.zones import REAL_ZONES, host_of
from dashboard.questions.levels import held_levels, prices_revision, quoted_range, refusals
from dashboard.questions.memo import remembered
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question
from dashboard.questions.results import PRICED, result_rows
from dashboard.questions.spreads import CNEC_NAME

_DEFAULT_REFERENCE = "SE3"
_READ = [*PRICED, "minFlow", "maxFlow"]

ZONE_COLUMNS = (
    Column("zone", "Zone"),
    megawatts("netPosition", "Net position", "Export less import, as the market result has it"),
    Column("relativePrice", "Relative price", "price", "EUR/MWh", "The zone's price less the chosen zone's"),
)
PRICE = Column(
    "price", "Price", "price", "EUR/MWh", "The day-ahead price, where one is held or can be derived"
)
ORIGIN = Column(
    "origin", "Origin", help="published, or derived from the shadow prices and the published prices"
)
BORDER_COLUMNS = (
    Column("border", "Border", help="Named the way it flows"),
    Column("link", "Link"),
    megawatts("flow", "Flow", "The physical flow at the market result (Flow_FB)"),
    megawatts("maxFlow", "Max flow", "The highest flow this way anywhere in the domain"),
    Column("loading", "Of max", "share", help="The flow as a share of the max flow"),
    Column("spread", "Spread", "price", "EUR/MWh", "The price where the flow ends less where it starts"),
    Column("adverse", "Dear to cheap", "flag", help="Whether it flows from the dearer zone to the cheaper"),
)
CONSTRAINT_COLUMNS = (
    CNEC_NAME,
    Column("place", "Zone or border", help="A border is named the way in which the constraint limits flow"),
    domain_column("tso"),
    domain_column("shadowPrice"),
)


def reference_of(query: Query) -> str:
    """The hub's real zone, if that has a price."""
    zone = host_of(query.hub or _DEFAULT_REFERENCE)
    return zone if zone in PRICED_ZONES else _DEFAULT_REFERENCE


def cleared(reader: Reader, query: Query) -> MarketResult:
    """With price levels, if they are held."""
    mtu, reference = query.mtu, reference_of(query)
    if reader.status(SHADOW_PRICES, mtu.day, mtu).held:
        return result_of(reader, mtu, reference)
    return _cleared(reader, mtu, reference)  # the MTU may have come ahead of its day


def result_of(reader: Reader, mtu: Mtu, reference: str) -> MarketResult:
    """`cleared`, on a day that is held."""
    revision = prices_revision(reader, mtu.day)
    return remembered(_cleared, reader, [(SHADOW_PRICES, mtu.day)], mtu, reference, revision)


def _cleared(reader: Reader, mtu: Mtu, reference: str, revision: str = "") -> MarketResult:
    return market_result(result_rows(reader, mtu, _READ), reference).with_levels(held_levels(reader, mtu))


def result_finding(result: MarketResult, query: Query) -> Finding:
    kind = Column("kind", "Kind", help="zone, border or constraint")
    credit = [result.levels.credit] if result.levels and result.levels.credit else []
    return Finding(
        result_headline(result, query.mtu),
        result.table(),
        (kind, *ZONE_COLUMNS, *BORDER_COLUMNS, *CONSTRAINT_COLUMNS, domain_column("mrId"), PRICE, ORIGIN),
        [*result_notes(result, query.hub), *credit],
        {"reference": result.reference},
    )


def result_headline(result: MarketResult, mtu: Mtu) -> str:
    bound, adverse = len(result.constraints), int(result.borders["adverse"].sum())
    binds = numbers.counted(bound, "constraint binds", "constraints bind") if bound else "No constraint binds"
    against = f"; {numbers.counted(adverse, 'flow runs', 'flows run')} dear to cheap" if adverse else ""
    if result.levels and set(REAL_ZONES) <= result.levels.quotes.keys():
        prices = _levels({zone: result.levels.quotes[zone] for zone in REAL_ZONES})
    else:
        prices = _prices(result.zones.set_index("zone")["relativePrice"][list(PRICED_ZONES)])
    return f"At {mtu.interval} {prices}. {binds}{against}."


def _levels(quotes: dict[str, Quote]) -> str:
    prices = [quote.price for quote in quotes.values()]
    if max(prices) - min(prices) < ACCURACY:
        return f"the price is {numbers.price(median(prices))} in all zones"
    return f"prices run {quoted_range(quotes)}"


def _prices(prices: pd.Series) -> str:
    if prices.count() < 2:
        return "the spreads are not known"
    among = (
        "" if prices.count() == len(PRICED_ZONES) else f" of the {prices.count()} zones with a known price"
    )
    if prices.max() - prices.min() < ACCURACY:
        return f"there is one price in all{among or ' zones, DK1 aside'}"
    width = numbers.price(prices.max() - prices.min())
    return f"{prices.idxmax()} is dearest and {prices.idxmin()} cheapest{among}, {width} apart, DK1 aside"


def result_notes(result: MarketResult, hub: str | None) -> list[str]:
    zones, borders = result.zones, result.borders
    relative = dict(zip(REAL_ZONES, zones["relativePrice"].tolist(), strict=True))
    figures = {
        "net position": ("zone", dict(zip(REAL_ZONES, zones["netPosition"].tolist(), strict=True))),
        "flow": ("border", dict(zip(borders["border"].tolist(), borders["flow"].tolist(), strict=True))),
        "price, for lack of a PTDF,": ("zone", {zone: relative[zone] for zone in PRICED_ZONES}),
    }
    lacking = [f"no {name} for {which}" for name, each in figures.items() if (which := _without(*each))]
    notes = [f"This MTU's rows give {' and '.join(lacking)}."] if lacking else []
    if hub and host_of(hub) != result.reference:
        notes.append(f"{WHY_NOT_DK1}. Prices are against {result.reference} instead.")
    if result.spanning:
        notes.append("Flows and net positions are those of the earlier of the two reference MTUs.")
    return [*notes, *refusals(result.levels)] if result.levels else notes


def _without(kind: str, values: dict[str, float]) -> str:
    names = [name for name, value in values.items() if isnan(value)]
    return ", ".join(names) if len(names) < len(values) else f"any {kind}"


def _ask(reader: Reader, query: Query) -> Finding:
    return result_finding(cleared(reader, query), query)


MARKET_RESULT = Question(
    "market-result",
    "Net positions, prices and those relative to the hub, border flows and binding constraints in one MTU",
    ("date", "mtu", "hub"),
    _ask,
)
