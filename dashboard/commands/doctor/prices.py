"""A day's prices from each source. They are an addition, so only a source that the user set up can fail."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from dashboard.commands.doctor.report import REPORT_IT, Check, Outcome, advice_for, listed
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import ENTSOE, PRICES
from dashboard.market.errors import FetchFailed, Throttled
from dashboard.settings import Settings
from dashboard.sources.prices.choice import asks_upstream, price_services, price_source
from dashboard.sources.prices.combined import Service


def check_prices(settings: Settings, state: Path, day: date) -> Iterator[Check]:
    source = price_source(settings, state)
    if source is None:
        yield Check("skipped", "prices", "turned off by --prices-url none")
    elif asks_upstream(settings):
        began = time.monotonic()
        try:
            zones = source.fetch(PRICES, Span.of_days(day)).rows["zone"].to_pylist()
            yield _covered("prices", day, began, zones=zones, expected=())
        except FetchFailed as failure:
            advice = (
                "All else works. Give that Nordflow prices, or set --prices-url to an address or to none."
            )
            yield Check("WARNING", "prices", f"from --jao-url: {failure}", advice)
        if settings.entsoe_token:
            yield Check(
                "skipped", ENTSOE, "not asked, since --jao-url is not JAO's; set --prices-url to have it so"
            )
    for service in price_services(settings, state):
        yield _service(service, day, is_set_up=service.name == ENTSOE or bool(settings.prices_url))


def _service(service: Service, day: date, *, is_set_up: bool) -> Check:
    began = time.monotonic()
    try:
        days = service.read(Span.of_days(day))
    except FetchFailed as failure:
        outcome: Outcome = "FAILED" if is_set_up and not isinstance(failure, Throttled) else "WARNING"
        setting = (
            "--entsoe-url, or make a new token"
            if service.name == ENTSOE
            else "--prices-url, or set it to none"
        )
        return Check(outcome, service.name, str(failure), advice_for(failure, f"Check {setting}."))
    if problems := days.problems[day]:
        return Check(
            "WARNING", service.name, "; ".join(problems), f"Try again later. If it lasts: {REPORT_IT}"
        )
    return _covered(
        service.name, day, began, zones=[zone for _, zone in days.quotes(day)], expected=service.zones
    )


def _covered(name: str, day: date, began: float, zones: Sequence[str], expected: Sequence[str]) -> Check:
    """`zones` has one entry for each price."""
    took, counts, mtus = (
        f"{time.monotonic() - began:.2f} s",
        Counter(map(str, zones)),
        len(calendar.mtus(day)),
    )
    if not counts and calendar.now() <= PRICES.publication.due(day):
        return Check("ok", name, f"{took}; no prices, and not due yet")
    whole = [zone for zone in sorted(counts) if counts[zone] == mtus]
    lacking = [zone for zone in sorted({*counts, *expected}) if zone not in whole]
    found = f"{took}; all {mtus} MTUs for {', '.join(whole) or 'no zone'}"
    if whole and not lacking:
        return Check("ok", name, found)
    gaps = f"; not for {listed(lacking)}" if whole else ""
    return Check("WARNING", name, found + gaps, "Prices are late at times. Try another --date.")
