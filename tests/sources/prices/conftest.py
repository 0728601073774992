import pytest

from dashboard.market.calendar import Span
from dashboard.market.datasets import PRICES
from dashboard.settings import Settings
from dashboard.sources.prices import allowance, price_source
from tests import price_stand_ins
from tests.price_stand_ins import TOKEN, listening


class Seconds:
    """In place of the `time` module, so that pauses cost nothing."""

    now = 1e9

    def time(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture(autouse=True)
def seconds(monkeypatch, clock):
    clock("2026-03-09T14:00Z")
    monkeypatch.setattr(allowance, "time", Seconds())
    return allowance.time


@pytest.fixture
def energinet(seconds):
    with listening(price_stand_ins.Energinet(seconds.time)) as service:
        yield service


@pytest.fixture
def entsoe():
    with listening(price_stand_ins.Entsoe(), "/api") as service:
        yield service


@pytest.fixture
def fetcher(energinet, entsoe, tmp_path):
    """Each call is like another process on one store, and gives a function that fetches a day."""

    def start(token=TOKEN):
        settings = Settings(prices_url=energinet.url, entsoe_url=entsoe.url, entsoe_token=token)
        source = price_source(settings, tmp_path)
        return lambda day: source.fetch(PRICES, Span.of_days(day))

    return start
