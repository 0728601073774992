import json

import pytest

from tests import wire
from tests.days import ORDINARY


@pytest.fixture
def ask(server):
    """Asks our API for a dataset, by default for the whole of the ordinary day."""

    def get(name, **parameters):
        day = {"FromUtc": "2026-03-09T23:00:00.000Z", "ToUtc": "2026-03-10T23:00:00.000Z"}
        sent = {key: json.dumps(v) if isinstance(v, dict) else v for key, v in (day | parameters).items()}
        return server.test_client().get(f"/nordic/api/data/{name}", query_string=sent)

    return get


@pytest.fixture
def published(jao):
    """The ordinary day's market result, as the stand-in publishes it."""
    jao.rows["fbDomainShadowPrice"] = wire.domain_rows(ORDINARY, result=True)
    return jao.rows["fbDomainShadowPrice"]
