from datetime import UTC, datetime

import pytest

from dashboard.market import calendar
from dashboard.sources.demo import DemoSource


@pytest.fixture(scope="package")
def source():
    return DemoSource()


@pytest.fixture(autouse=True)
def fixed_clock(monkeypatch):
    monkeypatch.setattr(calendar, "now", lambda: datetime(2026, 12, 1, 9, tzinfo=UTC))


@pytest.fixture
def frame(source):
    return lambda dataset, span: source.fetch(dataset, span).rows.to_pandas()
