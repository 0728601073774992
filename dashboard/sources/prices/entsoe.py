"""ENTSO-E's Transparency Platform: every zone and neighbour, one request each."""

from collections.abc import Sequence
from datetime import date
from http import HTTPStatus
from pathlib import Path
from xml.etree.ElementTree import Element

from dashboard.market.calendar import Span
from dashboard.market.datasets import ENTSOE
from dashboard.market.errors import FetchFailed, Passing, Throttled, TimedOut, Unreachable, Untrusted
from dashboard.market.zones import REAL_ZONES, ZONES
from dashboard.sources.http import Connection
from dashboard.sources.prices import entsoe_documents as documents
from dashboard.sources.prices.allowance import Allowance
from dashboard.sources.prices.days import PricedDays, timeout_for, with_its_month

_AREAS = {zone: ZONES[zone].eic for zone in REAL_ZONES} | {
    "DE": "10Y1001A1001A82H",
    "NL": "10YNL----------L",
    "PL": "10YPL-AREA-----S",
    "LT": "10YLT-1001A0008Q",
    "EE": "10Y1001A1001A39I",
}
# 400 requests a minute are allowed for each token, and more earns a ban of ten minutes.
_INTERVAL, _BAN = 0.2, 600.0
_LARGEST = 8_000_000  # bytes; a zone's month is under 1 MB
_PAGE_SERIES, _MOST_PAGES = 100, 5
_ZONES_TRIED = 3  # if so many fail and none answers, the service is down


class TokenRefused(FetchFailed):
    pass


# After one of these, the next zone would fare no better.
_GENERAL = (Throttled, TimedOut, TokenRefused, Unreachable, Untrusted)


class Entsoe:
    name = ENTSOE
    zones = tuple(_AREAS)

    def __init__(self, url: str, token: str, folder: Path, timeout: float) -> None:
        self.connection = Connection(url, timeout, secret_headers={"SECURITY_TOKEN": token})
        self._allowance = Allowance(folder / "entsoe", self.name, _INTERVAL, _BAN)

    def span_for(self, day: date) -> Span:
        return with_its_month(day)

    def read(self, span: Span) -> PricedDays:
        """A zone that fails is a problem of the days; it raises only if no zone could be read."""
        days, read = PricedDays(span), 0
        failures: list[tuple[str, FetchFailed]] = []
        for zone in self.zones:
            try:
                documents.add_prices(days, self._series(zone, span), zone, _AREAS[zone])
                read += 1
            except FetchFailed as failure:
                failures.append((zone, failure))
                if isinstance(failure, _GENERAL) or (not read and len(failures) == _ZONES_TRIED):
                    break
        if not read:
            raise failures[-1][1]
        if failures:
            lacking = [zone for zone, _ in failures] + list(self.zones[read + len(failures) :])
            days.fail(f"{', '.join(lacking)} could not be had ({failures[0][1]})")
        return days

    def _series(self, zone: str, span: Span) -> Sequence[Element]:
        query: dict[str, str | int] = {
            "documentType": "A44",
            "in_Domain": _AREAS[zone],
            "out_Domain": _AREAS[zone],
            "contract_MarketAgreement.type": documents.DAY_AHEAD,  # or intraday auctions are mixed in
            "periodStart": f"{span.start:%Y%m%d%H%M}",
            "periodEnd": f"{span.end:%Y%m%d%H%M}",
        }
        series: list[Element] = []
        for _ in range(_MOST_PAGES):
            page = self._page(query | {"offset": len(series)} if series else query, span)
            series += page
            if len(page) != _PAGE_SERIES:
                return series
        raise FetchFailed(f"ENTSO-E has over {len(series)} series for one zone")

    def _page(self, query: dict[str, str | int], span: Span) -> list[Element]:
        self._allowance.take()
        reply = self.connection.get(query=query, timeout=timeout_for(span), largest=_LARGEST)
        self._allowance.heed(reply)
        if reply.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            raise TokenRefused(f"ENTSO-E refuses NORDFLOW_ENTSOE_TOKEN (HTTP {reply.status})")
        if reply.status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise Passing(f"ENTSO-E answered HTTP {reply.status}")
        try:
            return documents.series_in(reply.content)
        except documents.Unusable as error:
            raise FetchFailed(
                self.connection.printable(f"ENTSO-E's answer (HTTP {reply.status}) {error}")
            ) from None
