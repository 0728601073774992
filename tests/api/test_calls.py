import json
import shutil
import subprocess

import pytest
from flask import Flask, request

from dashboard.api.calls import Call
from tests.days import ORDINARY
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


def test_the_python_script_saves_a_file_under_the_name_that_marks_it(demo_server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call = Call("/download/maxNetPos.csv", {"from": str(ORDINARY), "to": str(ORDINARY)})
    with serving(demo_server) as url:
        exec(call.as_python(url, False), {})
    [saved] = tmp_path.glob("*.csv")
    assert saved.name.startswith("DEMO_") and len(saved.read_text("utf-8").splitlines()) > 96
