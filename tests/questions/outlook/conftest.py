import pytest

from dashboard.analysis.outlook import scores
from tests.outlook_days import HOURLY


@pytest.fixture
def ask(offline_server):
    def answer(name="outlook", status=200, **query):
        reply = offline_server.test_client().get(
            f"/api/analysis/{name}.json", query_string={"date": HOURLY} | query
        )
        assert reply.status_code == status, reply.text
        return reply.json

    return answer


@pytest.fixture(autouse=True)
def _fewer_candidates(monkeypatch):
    """A fit's time goes by their number."""
    some = [
        each for each in scores.CANDIDATES if each.k in (50, 100) and each.abroad == scores.DEFAULT.abroad
    ]
    monkeypatch.setattr(scores, "CANDIDATES", some)
