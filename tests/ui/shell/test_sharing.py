"""A shared drawing never outlives the data, clock, stars or staleness that it shows."""

import gzip
import json
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from threading import Event

import pytest
from dash import html

from dashboard.archive.labels import set_label
from dashboard.discovery import defined_in
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, MAX_NET_POSITIONS, SHADOW_PRICES
from dashboard.questions.query import Query
from dashboard.ui.page import Page
from dashboard.ui.shell.preparing import prepare
from dashboard.ui.shell.sharing import Views
from dashboard.ui.shell.views import View
from tests.days import ORDINARY
from tests.serving import eventually
from tests.small_days import cnec, hold, hold_market
from tests.stand_in import Reply
from tests.wire import series_rows

PAGES = {page.path: page for page in defined_in("dashboard.pages", Page)}
PINNED = {"date": str(ORDINARY), "mtu": "12:15"}


def text(view):
    return view.body(None).decode()


def test_after_every_kind_of_change_every_page_is_what_a_new_drawing_would_be(offline, clock):
    clock("2026-03-10T09:59:30Z")
    for day in (ORDINARY - DAY, ORDINARY):
        hold_market(offline, day)
    views = Views(offline, "build")
    changes = {
        "nothing": lambda: None,
        "the MTU turns, and the final domain is late": lambda: clock("2026-03-10T10:00:01Z"),
        "a star and an alias": lambda: set_label(
            offline.store, "id-North cut", starred=True, alias="Snitt 2"
        ),
        "held rows go stale": lambda: clock("2026-03-10T10:19:31Z"),
        "tomorrow arrives": lambda: hold_market(offline, ORDINARY + DAY, [FINAL_DOMAIN]),
        "a revision": lambda: hold(offline, FINAL_DOMAIN, ORDINARY, lambda mtu: [cnec("North cut", 7.0)]),
        "midnight": lambda: clock("2026-03-10T23:00:00Z"),
    }
    follow_the_clock = list(changes)[:2]
    for name, change in changes.items():
        change()
        for page in filter(lambda page: page.is_shared, PAGES.values()):
            for parameters in (PINNED, {}) if name in follow_the_clock else (PINNED,):
                query = Query(parameters, page.days_ahead)
                while (fresh := View(page, offline, query, "build")).is_computing:
                    time.sleep(0.02)
                shared = eventually(lambda: (view := views.of(page, query)).is_computing is False and view)  # noqa: B023
                assert shared.stamp == fresh.stamp, (name, page.path, parameters)


@pytest.fixture
def counted(offline):
    """A page that shows a held figure, and the list of its drawings."""
    drawings = []

    def draw(reader, query):
        drawings.append(reader.table(FINAL_DOMAIN, query.mtu)["ram"][0].as_py())
        draw.meanwhile()
        return [html.P(f"RAM {drawings[-1]}")]

    draw.meanwhile = lambda: None
    hold(offline, FINAL_DOMAIN, ORDINARY, lambda mtu: [cnec("Line", 100.0)])
    return Page(path="/counted", title="", about="", draw=draw, is_shared=True), drawings


def test_a_crowd_shares_one_drawing_which_outlasts_what_it_does_not_show(offline, counted, clock):
    (page, drawings), views = counted, Views(offline, "build")
    clock("2026-12-01T12:00Z")
    with ThreadPoolExecutor(16) as crowd:
        assert len(set(crowd.map(lambda _: views.of(page, Query(PINNED)), range(64)))) == 1
    hold_market(offline, ORDINARY, [SHADOW_PRICES])
    clock("2026-12-01T15:00Z")
    assert "RAM 100" in text(views.of(page, Query(PINNED))) and len(drawings) == 1
    for _ in range(2):
        views.of(replace(page, is_shared=False), Query(PINNED))
    assert len(drawings) == 3


def test_a_revision_in_the_middle_of_a_drawing_is_not_lost(offline, counted):
    (page, _), views = counted, Views(offline, "build")
    page.draw.meanwhile = lambda: hold(offline, FINAL_DOMAIN, ORDINARY, lambda mtu: [cnec("Line", 7.0)])
    assert "RAM 100" in text(views.of(page, Query(PINNED)))
    assert "RAM 7" in text(views.of(page, Query(PINNED)))


def test_a_kept_page_still_has_its_rows_rechecked_and_shows_a_failure(jao, archive, server, clock):
    clock("2026-03-09T10:00Z")
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=-900)
    archive.ensure(MAX_NET_POSITIONS, ORDINARY)
    client, address = server.test_client(), f"/_nordflow/draw/max-net-positions?date={ORDINARY}&mtu=12:15"
    eventually(lambda: "Checked 11:00" in client.get(address).text)
    jao.before = Reply(404)
    clock(calendar.now() + timedelta(minutes=5))
    eventually(lambda: "Stale: 5 min old" in client.get(address).text)


def test_the_route_packs_as_asked_and_sends_nothing_that_the_browser_has(offline, offline_server, clock):
    clock("2026-12-01T12:00Z")
    hold_market(offline, ORDINARY)
    client, address = offline_server.test_client(), f"/_nordflow/draw/flow-based-domain?date={ORDINARY}"
    plain, packed = client.get(address), client.get(address, headers={"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(packed.data)) == plain.json and "regions" in plain.json
    clock("2026-12-01T12:01Z")
    again = client.get(address, headers={"X-Nordflow-Stamp": plain.json["stamp"]})
    assert "regions" not in again.json and again.headers["X-Nordflow-Now"] == "2026-12-01T12:01:00+00:00"


def test_a_prepared_days_checks_are_there_at_the_first_asking(offline, monkeypatch):
    hold_market(offline, ORDINARY)
    views, checks = Views(offline, "build"), PAGES["/checks"]
    prepare(views, [checks], ORDINARY, Event())
    monkeypatch.setattr("dashboard.questions.checks.verify", None)
    assert "No mismatch in the 576 figures" in text(views.of(checks, Query(PINNED)))
