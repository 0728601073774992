"""When JAO says that it last changed a publication. Its answer is a hint, and may never come."""

from datetime import date, datetime, timedelta

from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.columns import MODIFIED
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES, Dataset
from dashboard.market.errors import FetchFailed, Passing, TimedOut
from dashboard.sources.jao.answers import stamp_in
from dashboard.sources.jao.pacing import Rank
from dashboard.sources.jao.transport import OPTIONAL_TIMEOUT, Transport, window
from dashboard.sources.steps import Steps

_FILE_TYPES = {PRELIMINARY_DOMAIN: "pre", FINAL_DOMAIN: "cne", SHADOW_PRICES: "fbdomainshadowprice"}
_AFTER_FAILURE = timedelta(minutes=30)


class Monitoring:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._failed_at: datetime | None = None

    def stamp(self, dataset: Dataset, day: date, rank: Rank) -> Steps[datetime | None]:
        if self._failed_at and calendar.now() - self._failed_at < _AFTER_FAILURE:
            return None
        try:
            body = yield from self._transport.getting(
                "system/monitoring", window(Span.of_days(day)), rank, retries=0, timeout=OPTIONAL_TIMEOUT
            )
        except FetchFailed as failure:
            if isinstance(failure, TimedOut) or not isinstance(failure, Passing):  # dear, or not there at all
                self._failed_at = calendar.now()
            return None
        stamps = (
            stamp_in(row.get(MODIFIED))
            for row in body.rows.to_pylist()
            if str(row.get("fileType")).lower() == _FILE_TYPES[dataset]
            and stamp_in(row.get("businessDayUtc")) in (None, calendar.at(day))
        )
        return max(filter(None, stamps), default=None)
