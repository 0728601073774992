"""What the drawing route makes of an address."""

import pytest

from dashboard.questions.query import Query


@pytest.mark.parametrize(
    ("asked", "settled"),
    [
        ("date=2025-09-30&mtu=07:45", {"date": "2025-09-30", "mtu": "07:00"}),
        ("date=01.12.2025&mtu=7.50", {"date": "2025-12-01", "mtu": "07:45"}),
        ("date=20251026&near=02:15", {"date": "2025-10-26", "mtu": "02:15A"}),
        ("date=2025-09-30&overlay_mtu=18:30", {"date": "2025-09-30", "overlay_mtu": "18:00"}),
        ("date=2025-09-30&mtu=25:00", {"date": "2025-09-30", "mtu": "25:00"}),
    ],
)
def test_a_page_snaps_an_mtu_and_writes_the_date_as_iso(offline_server, asked, settled):
    answer = offline_server.test_client().get(f"/_nordflow/draw/domain-explorer?{asked}")
    assert answer.json["parameters"] == settled


def test_a_route_does_not_snap(offline_server):
    answer = offline_server.test_client().get("/api/analysis/what-if.json?date=30.9.2025&mtu=07:45")
    assert answer.status_code == 400
    assert "'07:45' is not the start of one of the 24 hours of 2025-09-30" in answer.json["detail"]


def test_a_page_about_tomorrow_means_it_until_a_date_is_given(clock):
    clock("2026-03-10T23:30Z")
    query = Query({}, days_ahead=1).changed(hub="SE3")
    assert query.pinned == {"hub": "SE3", "date": "2026-03-12", "mtu": "00:00"}
    assert str(query.changed(date="1.3.2026").day) == "2026-03-01"


@pytest.mark.parametrize(
    ("day", "zone"), [("2026-01-15", "CET;"), ("2026-07-15", "CEST;"), ("2026-03-29", "CET/CEST;")]
)
def test_the_sidebar_names_the_days_time_zone(offline_server, day, zone):
    answer = offline_server.test_client().get(f"/_nordflow/draw/domain-backup?date={day}")
    assert answer.json["regions"]["time-zone"]["tree"]["props"]["children"].startswith(f"Times are {zone}")


@pytest.mark.parametrize(
    ("kind", "text", "reading"),
    [
        ("time", "1.12.2026 6.30", {"value": "2026-12-01 06:30"}),
        ("time", "1/12/2026", {"value": "2026-12-01"}),
        ("number", "−1 200", {"value": "-1200"}),
        ("number", "", {"problem": "'' is not a number"}),
    ],
)
def test_what_is_typed_is_read_for_the_browser(offline_server, kind, text, reading):
    answer = offline_server.test_client().get(f"/_nordflow/read/{kind}", query_string={"text": text})
    assert answer.json == reading
