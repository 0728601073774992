"""The manual as the server gives it."""

from html.parser import HTMLParser
from urllib.parse import urldefrag, urljoin

import pytest

from dashboard.app import build_server
from dashboard.resources import DOCS
from dashboard.settings import Settings


class Markup(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.targets, self.ids = [], set()
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.targets += [value for name, value in attributes if name in ("href", "src")]
        self.ids |= {value for name, value in attributes if name == "id"}


def test_every_link_section_and_picture_is_served_under_a_prefix(offline, tmp_path):
    client = build_server(Settings(store=tmp_path, offline=True, prefix="/desk"), offline).test_client()
    pages = {
        url: Markup(client.get(url).text)
        for url in ["/desk/manual/", *(f"/desk/manual/{file.stem}" for file in DOCS.glob("*.md"))]
    }
    targets = {urljoin(url, target) for url, page in pages.items() for target in page.targets}
    ours = {urldefrag(target) for target in targets if not target.startswith("http")}
    files = {url for url, _ in ours} - {*pages, "/desk/"}
    assert {*pages, "/desk/manual/images/overview.png"} <= {url for url, _ in ours}
    assert [url for url in files if not url.startswith(("/desk/assets/", "/desk/manual/images/"))] == []
    assert [url for url in files if client.get(url, buffered=True).status_code != 200] == []
    assert [f"{url}#{section}" for url, section in ours if section and section not in pages[url].ids] == []


def test_tables_are_tables_and_markup_stays_text(offline_server):
    text = offline_server.test_client().get("/manual/downloads").text
    assert "<title>Downloads · Nordflow manual</title>" in text
    assert "<td>" in text and "&lt;row&gt;" in text


@pytest.mark.parametrize("path", ["nothing", "images/nothing.png", "images/..%2fpages.md"])
def test_what_the_manual_lacks_is_not_found(offline_server, path):
    answer = offline_server.test_client().get(f"/manual/{path}")
    assert answer.status_code == 404
