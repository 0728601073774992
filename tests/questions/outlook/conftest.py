import pytest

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
