import threading
from pathlib import Path

import pytest

from dashboard.api.analyses import QUESTIONS
from dashboard.market.datasets import DATASETS
from dashboard.pages.api_guide.endpoints import ENDPOINTS, Analysis
from dashboard.questions.memo import UnderWay
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from tests import wire
from tests.days import ORDINARY
from tests.serving import eventually

GUIDE = f"/_nordflow/draw/api-guide?date={ORDINARY}"


def test_every_endpoint_is_listed_and_leads_to_a_route(offline_server):
    client = offline_server.test_client()
    listed = client.get(GUIDE).text
    names = [f"{kind}/{name}" for kind in ("data", "download") for name in DATASETS]
    routes = [rule.rule for rule in offline_server.url_map.iter_rules() if not rule.arguments]
    names += [route[5:].removesuffix(".csv") for route in routes if route.startswith("/api/")]
    for name in [*names, "system/monitoring", *(f"analysis/{name}" for name in QUESTIONS)]:
        assert f'"{name}"' in listed
        drawn = client.get(f"{GUIDE}&endpoint={name}").text
        assert "curl --fail" in drawn and "Something went wrong" not in drawn, name
        assert client.get(ENDPOINTS[name].call(Query({"date": str(ORDINARY)})).href).status_code != 404, name


def test_the_request_shows_while_its_answer_is_still_fetched(jao, server):
    jao.rows["maxNetPos"], go = wire.series_rows(ORDINARY, min_FI=1234), threading.Event()
    jao.before = lambda request: go.wait(60) and None
    waiting = server.test_client().get(GUIDE).text
    go.set()
    assert '"data-state":"loading"' in waiting and "FromUtc=2026-03-09T23:00:00Z" in waiting
    eventually(lambda: "96 rows, the first 3 shown" in server.test_client().get(GUIDE).text)


def test_an_answer_that_is_still_computed_shows_as_loading(offline_server, monkeypatch):
    def slow(reader, query):
        raise UnderWay(0)

    monkeypatch.setitem(ENDPOINTS, "analysis/slow", Analysis(Question("slow", "", (), slow)))
    drawn = offline_server.test_client().get(f"{GUIDE}&endpoint=analysis/slow").text
    assert '"data-state":"loading"' in drawn and "curl --fail" in drawn


@pytest.mark.parametrize(
    "bad", ["endpoint=x", "period=days&until=2026-03-09", "endpoint=data/finalComputation&take=0"]
)
def test_a_bad_value_is_named(offline_server, bad):
    name = bad.split("&")[-1].split("=")[0]
    assert f"Cannot use “{name}”" in offline_server.test_client().get(f"{GUIDE}&{bad}").text


def test_the_manual_names_every_dataset():
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    assert [name for name in DATASETS if f"`{name}`" not in manual] == []
