"""Price levels from the archive, for answers that can do without them and for those that cannot."""

from datetime import date

import pandas as pd

from dashboard.analysis.prices import AGREEMENT, DERIVED, Levels, by_zone
from dashboard.analysis.spreads import PRICED_ZONES, relative_prices
from dashboard.archive.periods import prices as queries
from dashboard.archive.periods.coverage import PUBLISHED_PRICES, RESULTS, runs
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Absent, Reader
from dashboard.market import calendar, numbers
from dashboard.market.calendar import Mtu, Span
from dashboard.market.datasets import PRICES
from dashboard.market.errors import Unavailable
from dashboard.questions.results import priced_rows

HOW_DERIVED = (
    "A derived price is the published prices' level plus the spread that JAO's shadow prices give. "
    "DK1 and the neighbours are never derived"
)


def held_levels(reader: Reader, when: date | Mtu, patience: float = 0) -> Levels | None:
    """None unless a published price is held within `patience` seconds. Their lack raises no warning."""
    rows = reader.addition(PRICES, when, patience)
    return None if rows is None else _levels(reader, when, rows)


def needed_levels(reader: Reader, when: date | Mtu) -> Levels | None:
    """For an answer that is about prices: read as any table is, so it may raise `Absent`."""
    return _levels(reader, when, reader.frame(PRICES, when))


def held_levels_over(reader: Reader, span: Span) -> Levels | None:
    """`held_levels` of the real zones over many days. It fetches nothing."""
    quiet = Reader(reader.archive, wait=reader.wait)
    periods = (Period(quiet, need, span, fetch=False) for need in (PUBLISHED_PRICES, RESULTS))
    levels = queries.levels(*periods)
    return levels and levels.within(span)


def price_range(prices: pd.Series, origins: pd.Series) -> str:
    """Of figures by zone: `from 26.73 EUR/MWh in SE2 (derived) to 112.94 in NO2`."""
    low, high = (
        f"{zone} (derived)" if origins[str(zone)] == DERIVED else zone
        for zone in (prices.idxmin(), prices.idxmax())
    )
    return f"from {numbers.price(prices.min())} in {low} to {numbers.written(prices.max(), 2)} in {high}"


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


def _levels(reader: Reader, when: date | Mtu, rows: pd.DataFrame) -> Levels | None:
    if (published := by_zone(rows)).empty:
        return None
    try:
        relative = relative_prices(priced_rows(reader, when), PRICED_ZONES[0])
    except (Absent, Unavailable):  # the published prices stand without JAO's result
        relative = None
    return Levels.of(published, relative, rows["source"].dropna() if "source" in rows else ())
