import re
from base64 import b64encode
from dataclasses import replace

import pytest

from dashboard.app import build_server
from dashboard.market.headers import SOURCE_HEADER

PASSWORD = "blå:bær"


def basic(login, encoding="utf-8"):
    return "Basic " + b64encode(login.encode(encoding)).decode()


@pytest.fixture(scope="module")
def guarded(demo_settings, demo):
    return build_server(replace(demo_settings, password=PASSWORD), demo)


def test_every_route_but_health_needs_the_password(guarded):
    paths = {re.sub("<.*?>", "csv", rule.rule) for rule in guarded.url_map.iter_rules()} - {"/healthz"}
    assert {"/_dash-update-component", "/download/csv.csv", "/assets/csv"} <= paths
    for path in [*paths, "/healthz/", "/healthz/../_dash-layout"]:
        for method in ("GET", "POST", "HEAD", "OPTIONS"):
            reply = guarded.test_client().open(path, method=method)
            assert (reply.status_code, reply.headers[SOURCE_HEADER]) == (401, "demo"), path
            assert reply.headers["WWW-Authenticate"].startswith("Basic")
    assert guarded.test_client().get("/healthz").status_code == 200


@pytest.mark.parametrize(
    ("authorization", "status"),
    [
        (basic(f"anyone:{PASSWORD}"), 200),
        (basic(f":{PASSWORD}", "latin-1"), 200),
        (f"Bearer {PASSWORD}", 200),
        (basic(f"{PASSWORD}:"), 401),
        (basic(f"anyone:{PASSWORD}x"), 401),
        ("Basic å", 401),
        ("Basic a", 401),
        ("Bearer ", 401),
        (f"Digest {PASSWORD}", 401),
    ],
)
def test_only_the_password_opens(guarded, authorization, status):
    assert guarded.test_client().get("/", headers={"Authorization": authorization}).status_code == status


@pytest.mark.parametrize(
    ("host", "password", "visitor", "warnings"),
    [
        ("127.0.0.1", "", "::1", 0),
        ("0.0.0.0", "", "127.0.0.1", 1),
        ("localhost", "", "192.0.2.1", 1),
        ("0.0.0.0", PASSWORD, "192.0.2.1", 0),
    ],
)
def test_an_open_port_without_a_password_is_logged(
    demo_settings, demo, caplog, host, password, visitor, warnings
):
    client = build_server(replace(demo_settings, host=host, password=password), demo).test_client()
    for _ in range(2):
        client.get("/healthz", environ_base={"REMOTE_ADDR": visitor})
    assert caplog.text.count("without a password") == warnings
