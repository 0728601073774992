import pytest

from tests.browser.chromium import Chromium
from tests.serving import serving


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    with Chromium(tmp_path_factory.mktemp("downloads")) as shared:
        yield shared


@pytest.fixture
def browser(chromium):
    """A test fails if its page logs an error or asks anything of another host.

    Name it after the fixture that serves the page, so that the page is closed first.
    """
    chromium.size(1920, 1080)
    chromium.prefer("light")
    chromium.get_logs()
    yield chromium
    foreign, errors = chromium.foreign_requests(), chromium.get_logs()
    chromium.run(
        "if (location.protocol === 'http:') [localStorage, sessionStorage].forEach((s) => s.clear())"
    )
    chromium.driver.get("about:blank")
    assert foreign == []
    assert [error["message"] for error in errors] == []


@pytest.fixture(scope="session")
def demo_site(demo_server):
    """The base URL of a server on the shared demo store."""
    with serving(demo_server) as url:
        yield url


@pytest.fixture
def offline_site(offline_server):
    with serving(offline_server) as url:
        yield url


@pytest.fixture
def site(server):
    """The base URL of a server that fetches from the `jao` stand-in."""
    with serving(server) as url:
        yield url
