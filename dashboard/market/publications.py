"""When a table is published, and for how long it may change after that."""

from dataclasses import dataclass
from datetime import date, datetime, time

from dashboard.market.calendar import DAY, at

# Days relative to the business day, and a market time.
Moment = tuple[int, time]


@dataclass(frozen=True)
class Publication:
    title: str
    earliest: Moment
    deadline: Moment
    last_revision: Moment

    def opens(self, day: date) -> datetime:
        """From when it is worth asking."""
        return _instant(day, self.earliest)

    def due(self, day: date) -> datetime:
        """After this it is late."""
        return _instant(day, self.deadline)

    def settles(self, day: date) -> datetime:
        """What is fetched after this is final."""
        return _instant(day, self.last_revision)


def _instant(day: date, moment: Moment) -> datetime:
    return at(day + moment[0] * DAY, moment[1])


PRELIMINARY = Publication("Preliminary domain", (-2, time(20)), (-2, time(21, 30)), (-1, time(8)))
FINAL = Publication("Final domain", (-1, time(8, 30)), (-1, time(11)), (1, time(0)))
RESULTS = Publication("Market result", (-1, time(12, 40)), (-1, time(14)), (1, time(0)))
DAY_AHEAD_PRICES = Publication("Prices", (-1, time(12, 45)), (-1, time(14, 30)), (1, time(0)))
