from dataclasses import replace

import pytest

from dashboard.app import build_server
from dashboard.market.errors import BadInput
from dashboard.settings import Settings


def test_only_listed_names_and_addresses_are_answered(demo_settings, demo):
    listed = Settings.from_environment({"NORDFLOW_ALLOWED_HOSTS": "Flow.example, *.desk.example"})
    guarded = replace(demo_settings, allowed_hosts=listed.allowed_hosts, password="secret")
    client = build_server(guarded, demo).test_client()
    for host in ("flow.example", "FLOW.example.:443", "a.desk.example", "localhost:80", "[::1]:80", "[::1]"):
        assert client.get("/", headers={"Host": host}).status_code == 401, host
    for host in ("other.example", "flow.example.other.example", "desk.example", "127.0.0.1.other.example"):
        for path in ("/", "/healthz"):
            reply = client.get(path, headers={"Host": host})
            assert reply.status_code == 400, host
            assert host in reply.json["detail"] and "NORDFLOW_ALLOWED_HOSTS" in reply.json["detail"]


def test_unset_it_answers_any_name_and_warns_once(offline_server, caplog):
    client = offline_server.test_client()
    for host in ("localhost", "127.0.0.1:8050", "first.example", "second.example"):
        assert client.get("/healthz", headers={"Host": host}).status_code == 200
    (warning,) = [message for message in caplog.messages if "NORDFLOW_ALLOWED_HOSTS" in message]
    assert "first.example" in warning


@pytest.mark.parametrize("text", ["https://flow.example", "flow.example:8050", "flow.example/wall"])
def test_an_address_in_place_of_a_name_is_refused(text):
    with pytest.raises(BadInput, match=r"NORDFLOW_ALLOWED_HOSTS: .* is not a host name"):
        Settings.from_environment({"NORDFLOW_ALLOWED_HOSTS": text})
