"""What cleared on a day, to set beside its outlook. Nothing here feeds back into the outlook."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from dashboard.analysis.outlook import scores
from dashboard.analysis.outlook.cleared import Cleared
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.calendar import HOUR
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.questions.memo import remembered_for
from dashboard.questions.outlook.basis import read_result
from dashboard.questions.outlook.day import Outlook


@dataclass(frozen=True, eq=False)
class Afterwards:
    cleared: Cleared
    bound: pd.DataFrame  # by key: names, and `Cleared.by_constraint` as "cleared"

    def score(self, outlook: Outlook) -> pd.Series | None:
        """The day's `scores.shares`."""
        sums = outlook.estimate and scores.score(
            outlook.estimate.cleared, outlook.facts.auctions, self.cleared
        )
        return scores.shares(pd.DataFrame([sums])).iloc[0] if sums else None


def afterwards(reader: Reader, day: date) -> Afterwards | None:
    """None while the day has no result. Raises `UnderWay` for a reader that does not wait."""
    if (
        calendar.now() < SHADOW_PRICES.publication.opens(day)
        or reader.status(SHADOW_PRICES, day).state != "held"
    ):
        return None
    found = remembered_for(_afterwards, reader, [(SHADOW_PRICES, day)], day)
    return found if len(found.cleared.prices) else None


def _afterwards(reader: Reader, day: date) -> Afterwards:
    result = read_result(reader.archive.store, day)
    bound = result.cleared.by_constraint("cleared", calendar.mtu_length(day) / HOUR)
    return Afterwards(result.cleared, result.cnecs.join(bound, how="right"))
