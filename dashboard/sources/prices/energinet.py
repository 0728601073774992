"""Energinet's Energi Data Service: six zones, in a closed dataset of hours and one of quarter-hours."""

import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from http import HTTPStatus
from pathlib import Path

import orjson

from dashboard.market.calendar import DAY, FIRST_DAY, FIRST_QUARTER_HOUR_DAY, Span, in_utc
from dashboard.market.datasets import ENERGINET, ENERGINET_ZONES
from dashboard.market.errors import FetchFailed, Passing, Throttled, Unreachable, Untrusted
from dashboard.sources.http import Connection, Reply
from dashboard.sources.prices.allowance import Allowance
from dashboard.sources.prices.days import PricedDays, timeout_for, with_its_month

_LARGEST = 64_000_000  # bytes; the hourly history is about 8 MB
_NARROWED_FOR = 3600.0


@dataclass(frozen=True)
class _Table:
    name: str
    time: str
    price: str
    interval: float  # seconds between requests. The limits are not published; these have been seen to hold


_HOURS = _Table("Elspotprices", time="HourUTC", price="SpotPriceEUR", interval=310)
_QUARTERS = _Table("DayAheadPrices", time="TimeUTC", price="DayAheadPriceEUR", interval=4)


class Energinet:
    name = ENERGINET
    zones: tuple[str, ...] = ENERGINET_ZONES

    def __init__(self, url: str, folder: Path, timeout: float) -> None:
        self.connection = Connection(url.removesuffix("/dataset"), timeout)
        self._folder = folder

    def span_for(self, day: date) -> Span:
        """As much as can be had at once; less for a while after so large a request has failed."""
        table, month = _table_for(day), with_its_month(day)
        if table is _QUARTERS:
            return Span.of_days(day) if self._is_narrowed(table) else month
        # At one request in five minutes, a day at a time would take 28 hours.
        history = Span.of_days(min(day, FIRST_DAY), FIRST_QUARTER_HOUR_DAY - DAY)
        return month if self._is_narrowed(table) else history

    def read(self, span: Span) -> PricedDays:
        table = _table_for(span.days[0])
        allowance = Allowance(
            self._folder / table.name, self.name, table.interval, ban=max(table.interval, 60)
        )
        # Without `timezone` the bounds would be Danish time, and without `limit` only 100 rows would come.
        bounds = {"start": f"{span.start:%Y-%m-%dT%H:%M}", "end": f"{span.end:%Y-%m-%dT%H:%M}"}
        query = bounds | {"timezone": "UTC", "limit": "0", "sort": f"{table.time} asc"}
        allowance.take()
        try:
            reply = self.connection.get(
                f"dataset/{table.name}", query, timeout=timeout_for(span), largest=_LARGEST
            )
            allowance.heed(reply)
            return _priced(self._records(reply), table, span)
        except (Throttled, Unreachable, Untrusted):
            raise
        except FetchFailed:
            if len(span.days) > 1:
                self._narrowing(table).touch()
            raise

    def _records(self, reply: Reply) -> list[dict]:
        if reply.status != HTTPStatus.OK:
            failure = Passing if reply.status >= HTTPStatus.INTERNAL_SERVER_ERROR else FetchFailed
            is_explained = reply.status == HTTPStatus.BAD_REQUEST
            why = f": {reply.content[:200].decode(errors='replace')}" if is_explained else ""
            raise failure(self.connection.printable(f"Energinet answered HTTP {reply.status}{why}"))
        try:
            answer = orjson.loads(reply.content)
        except orjson.JSONDecodeError:
            raise Passing("Energinet's answer is not JSON, or is cut short") from None
        records = answer.get("records") if isinstance(answer, dict) else None
        if not (isinstance(records, list) and all(isinstance(record, dict) for record in records)):
            raise FetchFailed("Energinet's answer has no list of rows under 'records'")
        if isinstance(total := answer.get("total"), int) and total > len(records):
            raise Passing(f"Energinet sent only {len(records)} of {total} rows")
        return records

    def _narrowing(self, table: _Table) -> Path:
        return self._folder / f"{table.name}.narrowed"

    def _is_narrowed(self, table: _Table) -> bool:
        with suppress(OSError):
            return time.time() - self._narrowing(table).stat().st_mtime < _NARROWED_FOR
        return False


def _table_for(day: date) -> _Table:
    return _QUARTERS if day >= FIRST_QUARTER_HOUR_DAY else _HOURS


def _priced(records: list[dict], table: _Table, span: Span) -> PricedDays:
    days = PricedDays(span)
    try:
        for record in records:
            zone, price = record["PriceArea"], record[table.price]
            if zone in ENERGINET_ZONES and price is not None:
                if isinstance(price, bool):
                    raise TypeError
                days.add(in_utc(datetime.fromisoformat(record[table.time])), zone, price)
    except KeyError as error:
        raise FetchFailed(f"Energinet's rows have no field {error}") from None
    except (TypeError, ValueError, OverflowError):
        raise FetchFailed(
            f"Energinet's rows have a {table.time} or {table.price} of the wrong type"
        ) from None
    return days
