"""ENTSO-E's XML as prices. Elements go by their local names, since the namespace changes with the version."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from dashboard.market import calendar
from dashboard.market.calendar import HOUR, QUARTER, Span
from dashboard.market.errors import FetchFailed
from dashboard.sources.prices.days import PricedDays

DAY_AHEAD = "A01"
_RESOLUTIONS = {"PT15M": QUARTER, "PT30M": 2 * QUARTER, "PT60M": HOUR, "PT1H": HOUR}


class Unusable(Exception):
    """The message goes on from "the answer"."""


def series_in(content: bytes) -> list[Element]:
    """None if nothing is published. The root element tells that, and the HTTP status does not."""
    if content.startswith(b"PK"):
        raise Unusable("is a ZIP file, which prices never are")
    try:
        root = fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        raise Unusable("declares a DTD or entities, and is not read") from None
    except (ParseError, ValueError, LookupError):
        raise Unusable("is not XML, or is cut short") from None
    kind = root.tag.rpartition("}")[2]
    if kind == "Publication_MarketDocument":
        return root.findall("{*}TimeSeries")
    if kind != "Acknowledgement_MarketDocument":
        raise Unusable("is not a price document")
    # A refusal has the same reason code, 999.
    reason = _text(root, "Reason/text")
    if not reason.lower().startswith("no matching data found"):
        raise Unusable(f"is a refusal: {reason or 'no reason given'}")
    return []


def add_prices(days: PricedDays, series: Sequence[Element], zone: str, eic: str) -> None:
    """All of a zone's prices, or `FetchFailed` and none."""
    try:
        auction = [one for one in series if _is_day_ahead_auction(one)]
        quarters = [quarter for one in auction for quarter in _quarters(one, eic, days.span)]
    except Unusable as error:
        raise FetchFailed(f"ENTSO-E's answer {error}") from None
    except (ValueError, OverflowError):
        raise FetchFailed("ENTSO-E's answer has a time, position or amount that cannot be read") from None
    # Hourly prices can come as quarters, and the other way round. An MTU needs one price throughout.
    by_mtu = defaultdict(list)
    for start, price in quarters:
        by_mtu[calendar.mtu_at(start)].append((start, price))
    for mtu, parts in by_mtu.items():
        if len(dict(parts)) * QUARTER == mtu.end - mtu.start:
            for _, price in parts:
                days.add(mtu.start, zone, price)


def _is_day_ahead_auction(series: Element) -> bool:
    """In Germany, sequence 2 is a separate morning auction."""
    sequence = _text(series, "classificationSequence_AttributeInstanceComponent.position")
    return sequence in ("", "1") and _text(series, "contract_MarketAgreement.type") in ("", DAY_AHEAD)


def _quarters(series: Element, eic: str, span: Span) -> Iterator[tuple[datetime, float]]:
    if _text(series, "in_Domain.mRID") not in ("", eic):
        raise Unusable("is for another zone than was asked")
    if (_text(series, "currency_Unit.name"), _text(series, "price_Measure_Unit.name").upper()) != (
        "EUR",
        "MWH",
    ):
        raise Unusable("is not in EUR/MWh")
    curve = _text(series, "curveType")
    if curve not in ("", "A01", "A03"):
        raise Unusable("has a curve type other than A01 and A03")
    for period in series.findall("{*}Period"):
        for stretch, price in _stretches(period, repeats=curve == "A03"):
            start, end = max(stretch.start, span.start), min(stretch.end, span.end)
            yield from ((start + n * QUARTER, price) for n in range((end - start) // QUARTER))


def _stretches(period: Element, *, repeats: bool) -> Iterator[tuple[Span, float]]:
    """Where a curve `repeats`, a point lasts until the next one or the period's end, but never beyond."""
    start, end = (_instant(_text(period, f"timeInterval/{edge}")) for edge in ("start", "end"))
    step = _RESOLUTIONS.get(_text(period, "resolution"))
    if step is None or start.timestamp() % QUARTER.total_seconds():
        raise Unusable("has steps that are not made of whole quarter-hours")
    points = [
        (start + (int(_text(point, "position")) - 1) * step, _text(point, "price.amount"))
        for point in period.findall("{*}Point")
    ]
    begins = sorted({begin for begin, _ in points})
    if begins and (begins[0] < start or begins[-1] + step > end):
        raise Unusable("has a position outside its period")
    following = dict(zip(begins, [*begins[1:], end], strict=False))
    for begin, amount in points:
        if amount:  # without one the price is unknown, and the one before does not go on
            yield Span(begin, following[begin] if repeats else begin + step), float(amount)


def _instant(text: str) -> datetime:
    return calendar.in_utc(datetime.fromisoformat(text))


def _text(element: Element, path: str) -> str:
    return (element.findtext("/".join(f"{{*}}{name}" for name in path.split("/"))) or "").strip()
