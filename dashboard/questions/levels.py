"""Price levels from the archive, for answers that can do without them and for those that cannot."""

from collections.abc import Mapping
from datetime import date

import pandas as pd
import pyarrow as pa

from dashboard.analysis.prices import AGREEMENT, DERIVED, Levels, Quote, by_zone
from dashboard.analysis.spreads import PRICED_ZONES, relative_prices
from dashboard.archive.periods import prices as queries
from dashboard.archive.periods.coverage import PUBLISHED_PRICES, RESULTS, runs
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Absent, Reader
from dashboard.market import calendar, numbers
from dashboard.market.calendar import Mtu, Span
from dashboard.market.cells import texts
from dashboard.market.datasets import PRICES
from dashboard.market.errors import NordflowError, Unavailable
from dashboard.questions.results import PRICED, priced_rows, result_rows

HOW_DERIVED = (
    "A derived price is the published prices' level plus the spread that JAO's shadow prices give. "
    "DK1 and the neighbours are never derived"
)


def held_levels(reader: Reader, when: date | Mtu, patience: float = 0) -> Levels | None:
    """None unless a published price is held within `patience` seconds. Their lack raises no warning."""
    rows = reader.addition_table(PRICES, when, patience)
    return None if rows is None else _levels(reader, when, rows)


def prices_revision(reader: Reader, day: date) -> str:
    """For remembering an answer that uses the day's prices; empty while they are not held."""
    try:
        held = reader.archive.want(PRICES, day).held
    except NordflowError:
        return ""
    return held.revision if held else ""


def needed_levels(reader: Reader, when: date | Mtu) -> Levels | None:
    """For an answer that is about prices: read as any table is, so it may raise `Absent`."""
    return _levels(reader, when, reader.table(PRICES, when))


def held_levels_over(reader: Reader, span: Span) -> Levels | None:
    """`held_levels` of the real zones over many days. It fetches nothing."""
    quiet = Reader(reader.archive, wait=reader.wait)
    periods = (Period(quiet, need, span, fetch=False) for need in (PUBLISHED_PRICES, RESULTS))
    levels = queries.levels(*periods)
    return levels and levels.within(span)


def price_range(prices: pd.Series, origins: pd.Series) -> str:
    """`quoted_range` of figures by zone."""
    return quoted_range(
        {str(zone): Quote(price, origins[str(zone)]) for zone, price in prices.dropna().items()}
    )


def quoted_range(quotes: Mapping[str, Quote]) -> str:
    """`from 26.73 EUR/MWh in SE2 (derived) to 112.94 in NO2`."""
    ends = [extreme(quotes, key=lambda zone: quotes[zone].price) for extreme in (min, max)]
    low, high = (f"{zone} (derived)" if quotes[zone].origin == DERIVED else zone for zone in ends)
    least, most = (quotes[zone].price for zone in ends)
    return f"from {numbers.price(least)} in {low} to {numbers.written(most, 2)} in {high}"


def refusals(levels: Levels) -> list[str]:
    """A note on the MTUs in which nothing is derived because the anchors disagree."""
    if (refused := levels.refused).empty:
        return []
    mtus = [calendar.mtu_at(start.to_pydatetime()) for start in refused.index]
    days = {mtu.day for mtu in mtus}
    when = calendar.describe(mtus) if len(days) == 1 else numbers.counted(len(mtus), "MTU")
    return [
        f"No price is derived for {when} on {runs(days)}: the published prices disagree with JAO's shadow "
        f"prices by up to {numbers.price(refused.max())}, where {AGREEMENT} is allowed."
    ]


def _levels(reader: Reader, when: date | Mtu, rows: pa.Table) -> Levels | None:
    if (published := by_zone(rows)).empty:
        return None
    try:
        result = result_rows(reader, when, PRICED) if isinstance(when, Mtu) else priced_rows(reader, when)
        relative = relative_prices(result, PRICED_ZONES[0])
    except (Absent, Unavailable):  # the published prices stand without JAO's result
        relative = None
    return Levels.of(published, relative, filter(None, texts(rows, "source")))
