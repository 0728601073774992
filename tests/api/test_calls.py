import json
import shutil
import subprocess

import pytest
from flask import Flask, request

from dashboard.api.calls import Call
from tests.serving import serving

AWKWARD = {"Filter": """{"cnecName":"ø 'a' \\" $(echo b) `echo c` & d=e + 5% @f\n"}""", "to": "@file"}


@pytest.fixture
def echo(monkeypatch):
    monkeypatch.setenv("NORDFLOW_PASSWORD", "pä ss")
    server = Flask("echo")
    server.get("/api")(
        lambda: {"data": [request.args.to_dict() | {"password": request.authorization.password}]}
    )
    with serving(server) as url:
        yield url


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_curl_command_sends_any_text_as_it_is(echo):
    output = subprocess.check_output(["sh", "-c", Call("/api", AWKWARD).as_curl(echo, True)])
    assert json.loads(output)["data"] == [AWKWARD | {"password": "pä ss"}]


def test_the_python_script_sends_any_text_as_it_is(echo):
    names = {}
    exec(Call("/api", AWKWARD).as_python(echo, True), names)
    assert names["frame"].to_dict("records") == [AWKWARD | {"password": "pä ss"}]
