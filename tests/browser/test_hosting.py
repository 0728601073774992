"""Pages and a download behind a real reverse proxy, a path prefix and the password."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from werkzeug.exceptions import NotFound
from werkzeug.middleware.http_proxy import ProxyMiddleware

from dashboard.app import build_server
from tests import wire
from tests.days import ORDINARY
from tests.serving import eventually, serving


@pytest.fixture(params=[True, False], ids=["prefix taken off", "prefix left on"])
def proxied(request, jao, settings, archive):
    jao.rows["fbDomainShadowPrice"] = wire.domain_rows(ORDINARY, result=True)
    jao.rows["maxNetPos"] = wire.series_rows(ORDINARY, min_FI=-900, max_FI=800)
    with serving(build_server(replace(settings, prefix="/desk/flow", password="pa55"), archive)) as inner:
        route = {"target": f"{inner}/", "remove_prefix": request.param}
        with serving(ProxyMiddleware(NotFound(), {"/desk/flow": route})) as outer:
            yield f"{outer}/desk/flow"


def test_pages_work_behind_a_proxy_and_a_password(proxied, browser, monkeypatch):
    # As an unattended screen logs in.
    browser.open(proxied.replace("//", "//desk:pa55@") + f"/api-guide?date={ORDINARY}&mtu=12:15")
    browser.click(".endpoints a[href*=fbDomainShadowPrice]")
    browser.click("[data-control=period] a")
    browser.type("name", "15% (a")
    eventually(lambda: browser.text("#answer-size") == "1 row")
    assert browser.driver.current_url.startswith(f"{proxied}/api-guide?")
    assert f"{proxied}/nordic/api/data/fbDomainShadowPrice" in browser.text("#as-curl")

    monkeypatch.setenv("NORDFLOW_PASSWORD", "pa55")
    script = {}
    exec(browser.text("#as-python"), script)
    assert script["frame"]["ram"].tolist() == [549.0]
    assert script["reply"].json() == json.loads(browser.text("#answer-json"))

    browser.click(".endpoints a[href*=download][href*=maxNetPos]")
    browser.click("#run")
    saved = eventually(lambda: list(Path(browser.download_path).glob("maxNetPos_*.parquet")))[0]
    assert saved.read_bytes().startswith(b"PAR1")
    saved.unlink()

    browser.click("nav a[data-page='/max-net-positions']")
    assert browser.state is None and "-851" in browser.text().replace("−", "-")
