from dataclasses import replace
from datetime import date

import pytest

from dashboard.market.calendar import Span
from dashboard.market.datasets import PRICES
from dashboard.market.errors import FetchFailed
from dashboard.settings import Settings
from dashboard.sources.prices import price_source
from dashboard.sources.prices.choice import asks_upstream, price_services
from tests.price_stand_ins import TOKEN
from tests.stand_in import Reply

OTHER = "http://127.0.0.1:9/nordic/api"


@pytest.mark.parametrize(
    ("given", "asked"),
    [
        ({}, ["Energinet"]),
        ({"entsoe_token": TOKEN}, ["Energinet", "ENTSO-E"]),
        ({"entsoe_token": TOKEN, "jao_url": OTHER}, ["upstream"]),
        ({"jao_url": "https://publicationtool.jao.eu.desk.example/nordic/api"}, ["upstream"]),
        ({"entsoe_token": TOKEN, "jao_url": OTHER, "prices_url": OTHER}, ["Energinet", "ENTSO-E"]),
        ({"entsoe_token": TOKEN, "prices_url": "none"}, []),
        ({"jao_url": OTHER, "prices_url": "none"}, []),
        ({"offline": True}, []),
        ({"demo": True, "jao_url": OTHER}, []),
    ],
)
def test_who_is_asked(given, asked, tmp_path):
    settings = Settings(**given)  # nothing is fetched here
    names = [service.name for service in price_services(settings, tmp_path)]
    assert (["upstream", *names] if asks_upstream(settings) else names) == asked
    assert (price_source(settings, tmp_path) is None) == (not asked)


def test_an_upstream_nordflow_is_asked_and_nobody_else(settings, jao, entsoe, tmp_path):
    source = price_source(replace(settings, entsoe_url=entsoe.url, entsoe_token=TOKEN), tmp_path)
    span = Span.of_days(date(2026, 3, 10))
    row = {"dateTimeUtc": "2026-03-09T23:00:00Z", "zone": "FI", "price": -1.5, "source": "ENTSO-E"}
    jao.faults.append(Reply(body={"data": [row]}))
    assert source.fetch(PRICES, span).rows.to_pylist() == [row | {"dateTimeUtc": span.start}]
    refused = {
        "demo data": Reply(body={"data": [row], "demo": True}),
        "HTTP 503": Reply(503),
        "have no price": Reply(body={"data": [{"dateTimeUtc": row["dateTimeUtc"], "zone": "FI"}]}),
    }
    for cause, reply in refused.items():
        jao.faults.append(reply)
        with pytest.raises(FetchFailed, match=cause):
            source.fetch(PRICES, span)
    assert (len(jao.asked("prices")), len(jao.requests), entsoe.requests) == (4, 4, [])
