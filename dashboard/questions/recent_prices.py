"""What each constraint has cost lately, from the results that the archive holds. Nothing is fetched."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from dashboard.archive.periods.congestion import Selection, ranking
from dashboard.archive.periods.coverage import RESULTS
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import DAY, Span
from dashboard.market.columns import Column
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.numbers import counted
from dashboard.questions.memo import remembered_for

RECENT_DAYS = 30
HOURS_BOUND = Column(
    "hoursBound", "Bound lately", "price", "h", f"Hours in which it bound, of the {RECENT_DAYS} days before"
)
RECENT_PRICE = Column(
    "recentShadowPrice", "Recent shadow price", "price", "EUR/MWh", "Its mean shadow price in those hours"
)


@dataclass(frozen=True, eq=False)
class RecentPrices:
    bound: pd.DataFrame  # hoursBound and recentShadowPrice, by key, of those that bound
    days: int  # held
    hours: float  # with a result

    def of(self, keys: pd.Index) -> pd.DataFrame:
        """A constraint that never bound has zero hours and no price. Without any result, it has neither."""
        table = self.bound.reindex(keys)
        return table.fillna({"hoursBound": 0.0}) if self.hours else table

    @property
    def span(self) -> str:
        if self.days == RECENT_DAYS:
            return f"the {RECENT_DAYS} days before"
        return f"the {counted(self.days, 'day')} held of the {RECENT_DAYS} before"


def days_before(day: date, count: int) -> list[date]:
    """Of the `count` days before `day`, those whose result can be out by now; the latest first."""
    days, now = (day - n * DAY for n in range(1, count + 1)), calendar.now()
    return [each for each in days if SHADOW_PRICES.publication.opens(each) <= now]


def recent_prices(reader: Reader, day: date) -> RecentPrices:
    """Raises `UnderWay` for a reader that does not wait."""
    store = reader.archive.store
    holdings = ((each, store.holding(SHADOW_PRICES, each)) for each in days_before(day, RECENT_DAYS))
    return remembered_for(
        _recent, reader, [], tuple((each, held.revision) for each, held in holdings if held)
    )


def _recent(reader: Reader, held: tuple[tuple[date, str], ...]) -> RecentPrices:
    names = {"hoursBinding": HOURS_BOUND.name, "meanShadowPrice": RECENT_PRICE.name}
    # A reader of its own, which waits for summaries, and whose warnings of other days are not the page's.
    own = Reader(reader.archive, wait=True)
    period = Period(own, RESULTS, Span.of_days(held[-1][0], held[0][0]), fetch=False) if held else None
    if period is None or not period.tables:
        return RecentPrices(pd.DataFrame(columns=list(names.values()), dtype=float), days=0, hours=0)
    ranked = ranking(period, "cnec", Selection()).set_index("key")[list(names)]
    return RecentPrices(
        ranked.rename(columns=names).astype(float), len(period.tables), period.cleared_hours()
    )
