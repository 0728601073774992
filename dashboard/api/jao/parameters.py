"""A request's parameters as JAO reads them: names in any case, times in UTC."""

import re
from collections.abc import Mapping
from datetime import datetime

from dashboard.market.calendar import DAY, HOUR, Span, in_utc, parse_day
from dashboard.market.errors import BadInput, quoted

MAX_TAKE = 100_000_000
_MAX_SKIP = 2**31 - 1


class Parameters:
    def __init__(self, sent: Mapping[str, str]) -> None:
        self._sent = {name.lower(): value.strip() for name, value in sent.items()}

    def text(self, name: str) -> str:
        return self._sent.get(name.lower(), "")

    def span(self, max_days: int) -> Span:
        """It may be empty: jao-py asks for such spans when it cuts a range into pieces."""
        start, end = self._instant("FromUtc"), self._instant("ToUtc")
        if end < start:
            raise BadInput("ToUtc", "ToUtc must not be before FromUtc.")
        if end - start > max_days * DAY + HOUR:  # the autumn has a day of 25 hours
            raise BadInput("ToUtc", f"The requested range exceeds {max_days} day(s)")
        return Span(start, end)

    @property
    def skip(self) -> int:
        return self._count("Skip", _MAX_SKIP) or 0

    @property
    def take(self) -> int | None:
        """None is every row."""
        take = self._count("Take", MAX_TAKE)
        if take == 0:
            raise BadInput("Take", "Take must be greater than 0.")
        return take

    def _count(self, name: str, most: int) -> int | None:
        text = self.text(name)
        if text and not (re.fullmatch(r"[0-9]{1,12}", text) and int(text) <= most):
            raise BadInput(name, f"{name} must be a whole number (maximum {most}), not {quoted(text)}.")
        return int(text) if text else None

    def _instant(self, name: str) -> datetime:
        text = self.text(name)
        if not text:
            raise BadInput(name, f"{name} must be provided.")
        # A "+" that was not escaped in a URL arrives as a space.
        written = re.sub(r"(:[\d.]+) (\d\d:?\d\d)$", r"\1+\2", text.upper())
        try:
            parse_day(written[:10])
            moment = datetime.fromisoformat(written)
        except ValueError:
            problem = f"{name} must be a time such as 2026-03-09T23:00:00.000Z, not {quoted(text)}."
            raise BadInput(name, problem) from None
        return in_utc(moment)
