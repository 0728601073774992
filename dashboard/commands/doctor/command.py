"""The command itself: the checks in order, and the verdict."""

import platform
import tempfile
from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import click

from dashboard import __version__
from dashboard.archive.store import Store
from dashboard.commands.doctor.alerts import check_alerts
from dashboard.commands.doctor.jao import JaoChecks
from dashboard.commands.doctor.machine import check_certificates, check_clock, check_proxy, check_store
from dashboard.commands.doctor.prices import check_prices
from dashboard.commands.doctor.report import Check
from dashboard.commands.options import with_settings
from dashboard.market import calendar
from dashboard.market.errors import BadInput
from dashboard.market.numbers import counted
from dashboard.settings import Settings
from dashboard.sources.prices.choice import price_services


@click.command()
@click.option("--date", "text", metavar="DAY", help="The business day to ask for; today by default.")
@click.option("--test-message", is_flag=True, help="Send a message to each chat in NORDFLOW_NOTIFY.")
@with_settings()
def doctor(settings: Settings, text: str | None, test_message: bool) -> None:
    """Check the sources, store, clock, proxy and certificates. Exits with 1 on a failure."""
    day = calendar.parse_day(text, "--date") if text else calendar.today()
    if day < calendar.FIRST_DAY:
        raise BadInput("--date", f"{day} is before JAO's first day, {calendar.FIRST_DAY}")
    system = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    click.echo(f"Nordflow {__version__}{', DEMO market' if settings.demo else ''}; {system}; for {day}\n")
    outcomes: Counter[str] = Counter()
    for check in _checks(settings, day, test_message):
        click.echo(check)
        outcomes[check.outcome] += 1
    click.echo(f"\n{counted(outcomes['FAILED'], 'failure')} and {counted(outcomes['WARNING'], 'warning')}.")
    if outcomes["FAILED"]:
        raise SystemExit(1)


def _checks(settings: Settings, day: date, test_message: bool) -> Iterator[Check]:
    store = list(check_store(settings))
    yield from store
    if settings.demo or settings.offline:
        yield Check("skipped", "Sources", f"none is asked with {'--demo' if settings.demo else '--offline'}")
        yield check_clock(skew=None)
    elif store[0].outcome == "ok":  # then we keep the same pace as a server that uses it
        yield from _sources(settings, Store(settings.store).state, day)
    else:
        with tempfile.TemporaryDirectory(prefix="nordflow-") as folder:
            yield from _sources(settings, Path(folder), day)
    yield from check_alerts(settings, send=test_message)


def _sources(settings: Settings, state: Path, day: date) -> Iterator[Check]:
    jao = JaoChecks(settings, state)
    yield from check_proxy([jao.connection.url, *(s.connection.url for s in price_services(settings, state))])
    yield check_certificates()
    yield from jao.checks(day)
    if jao.connection.answers and jao.connection.url.startswith("https:"):
        yield Check("ok", "Certificates", f"that of {jao.connection.url} is trusted")
    yield check_clock(jao.connection.skew)
    yield from check_prices(settings, state, day)
