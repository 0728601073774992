"""What is fetched when, and what is said of what is held."""

import json
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from threading import Event

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from dashboard.archive.fetching.taking import take
from dashboard.archive.reader import Failed, Gap, Loading, Reader, Unpublished
from dashboard.archive.schedule import queue_due
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import CGM_FORECAST, DOMAIN_BACKUP, FINAL_DOMAIN, HANDBOOK, MAX_NET_POSITIONS
from dashboard.market.headers import AS_OF_HEADER, CONFIRMED_HEADER
from tests.days import ORDINARY
from tests.serving import eventually
from tests.stand_in import Reply
from tests.wire import domain_rows, series_rows

NOON = calendar.parse_mtu(ORDINARY, "12:15")


@pytest.fixture(autouse=True)
def published(jao):
    jao.rows = {"maxNetPos": series_rows(ORDINARY, min_SE3=-900), "finalComputation": domain_rows(ORDINARY)}


def test_a_day_is_one_parquet_file_that_pandas_and_duckdb_read_without_us(archive, clock):
    clock("2026-04-01T10:00Z")
    archive.ensure(FINAL_DOMAIN, ORDINARY)
    (path,) = archive.store.folder.glob("finalComputation/*/*")
    label = json.loads(pq.read_metadata(path).metadata[b"nordflow"])
    assert (label["format"], label["fetchedAt"]) == (1, "2026-04-01T10:00:00+00:00")
    assert list(pd.read_parquet(path)["ram"]) == [row["ram"] for row in domain_rows(ORDINARY)]
    query = "select day, count(*) from read_parquet(?, hive_partitioning = true) group by 1"
    assert duckdb.execute(query, [str(path)]).fetchall() == [(ORDINARY, 384)]


def test_a_settled_day_is_fetched_again_only_when_a_user_asks(jao, archive):
    for _ in range(3):
        assert archive.ensure(MAX_NET_POSITIONS, ORDINARY).settled
    assert len(jao.requests) == 1
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=5)
    archive.refresh(MAX_NET_POSITIONS, ORDINARY)
    eventually(lambda: archive.store.read(MAX_NET_POSITIONS, ORDINARY)["min_SE3"][0].as_py() == 5)


def test_a_day_that_another_nordflow_confirms_but_has_not_settled_is_fresh_and_open(jao, archive, clock):
    def as_upstream(request):
        said = {AS_OF_HEADER: "2026-03-10T22:59:59+00:00", CONFIRMED_HEADER: calendar.now().isoformat()}
        return replace(jao.answer(request), headers=said)

    jao.before = as_upstream
    for moment in ("2026-03-11T08:00Z", "2026-03-11T14:00Z"):  # read whole, and then sampled
        clock(moment)
        status = archive.ensure(FINAL_DOMAIN, ORDINARY)
        assert (status.confirmed_at, status.stale, status.settled) == (calendar.now(), "", False)


def test_a_day_is_summarised_only_once_its_answer_is_let_go(archive, monkeypatch):
    answers, alive = [], []

    def take_noted(store, dataset, day, answer, *more):
        answers.append(weakref.ref(answer))
        return take(store, dataset, day, answer, *more)

    monkeypatch.setattr("dashboard.archive.fetching.filler.take", take_noted)
    archive.filler.on_stored.insert(0, lambda *_: alive.extend(answer() is not None for answer in answers))
    archive.ensure(FINAL_DOMAIN, ORDINARY)
    assert alive == [False]


def test_an_open_day_is_rechecked_cheaply_until_it_settles(jao, archive, clock):
    def takes_at(moment):
        clock(moment)
        jao.requests.clear()
        archive.ensure(FINAL_DOMAIN, ORDINARY)
        return [request.query["take"] for request in jao.asked("finalComputation")]

    whole, samples = ["10000"], ["1", "200"]
    assert takes_at("2026-03-09T10:00Z") == whole
    revision = archive.status(FINAL_DOMAIN, ORDINARY).held.revision
    assert takes_at("2026-03-09T10:01Z") == samples  # it may have been half loaded
    assert takes_at("2026-03-09T10:04Z") == []
    assert takes_at("2026-03-09T10:06Z") == samples
    assert takes_at("2026-03-09T11:01Z") == samples
    assert archive.status(FINAL_DOMAIN, ORDINARY).held.revision == revision
    jao.rows["finalComputation"] = domain_rows(ORDINARY, first_id=900, ram=1)
    assert takes_at("2026-03-09T11:07Z") == samples + whole
    assert archive.store.read(FINAL_DOMAIN, ORDINARY)["ram"][0].as_py() == 1
    assert takes_at("2026-03-10T23:01Z") == samples + whole
    assert takes_at("2026-03-12T12:00Z") == []


@pytest.mark.parametrize(
    ("moment", "expected"),
    [
        ("2026-03-09T05:00Z", {"2026-03-09": 10, "2026-03-10": 1}),
        ("2026-03-09T09:00Z", {"2026-03-09": 10, "2026-03-10": 9}),
        ("2026-03-09T19:30Z", {"2026-03-09": 10, "2026-03-10": 10, "2026-03-11": 1}),
    ],
)
def test_tables_are_fetched_in_the_background_as_they_fall_due(jao, archive, clock, moment, expected):
    clock(moment)
    queue_due(archive)
    days = Span.of_days(date(2026, 3, 8), date(2026, 3, 12)).days
    eventually(lambda: not any(archive.is_queued(dataset, day) for dataset in HANDBOOK for day in days))
    asked = {
        (request.query["toutc"][:10], request.name) for request in jao.requests if request.name != "prices"
    }
    assert pd.Series(day for day, _ in asked).value_counts().to_dict() == expected


def test_many_viewers_cause_one_fetch(jao, archive):
    with ThreadPoolExecutor(12) as viewers:
        counts = viewers.map(
            lambda _: len(Reader(archive, wait=True).table(FINAL_DOMAIN, ORDINARY)), range(12)
        )
    assert set(counts) == {384}
    assert len(jao.requests) == 1


def test_the_chosen_mtu_shows_while_its_day_follows_with_progress(jao, archive):
    release, jao.most_per_page = Event(), 200
    jao.before = lambda request: request.query["skip"] == "200" and not release.wait(60)
    with pytest.raises(Loading):
        Reader(archive, wait=False).table(FINAL_DOMAIN, NOON)
    eventually(lambda: archive.status(FINAL_DOMAIN, ORDINARY).attempt.done == 200)
    assert (jao.requests[0].query["fromutc"], jao.requests[0].query["toutc"]) == (
        "2026-03-10T11:15:00.000Z",
        "2026-03-10T11:30:00.000Z",
    )
    assert Reader(archive, wait=False).table(FINAL_DOMAIN, NOON)["ram"].to_pylist() == [549, 1549, 2549, 3549]
    with pytest.raises(Loading):  # one MTU never passes for the day
        Reader(archive, wait=False).table(FINAL_DOMAIN, ORDINARY)
    release.set()
    eventually(lambda: archive.status(FINAL_DOMAIN, ORDINARY).held)


def test_with_jao_down_what_is_held_is_served_with_its_age(jao, archive, clock):
    clock("2026-03-09T10:00Z")
    archive.ensure(MAX_NET_POSITIONS, ORDINARY)
    jao.stop()
    clock("2026-03-09T13:00Z")
    reader = Reader(archive, wait=True)
    assert len(reader.table(MAX_NET_POSITIONS, ORDINARY)) == 96
    (warning,) = reader.warnings
    assert "last confirmed 2026-03-09 11:00, 3 h ago" in warning
    assert "cannot be reached" in warning
    with pytest.raises(Failed, match=r"Flow-based Domain for 2026-03-10 .* cannot be reached"):
        reader.table(FINAL_DOMAIN, ORDINARY)


def test_an_empty_answer_is_not_published_and_is_asked_for_again(jao, archive, clock):
    clock("2026-03-09T07:00Z")
    rows = jao.rows.pop("maxNetPos")
    with pytest.raises(Unpublished, match="not published yet; it is due by 2026-03-09 11:00"):
        Reader(archive, wait=True).table(MAX_NET_POSITIONS, ORDINARY)
    assert archive.store.is_empty()
    clock("2026-03-09T10:30Z")
    assert archive.status(MAX_NET_POSITIONS, ORDINARY).late
    jao.rows["maxNetPos"] = rows
    assert archive.ensure(MAX_NET_POSITIONS, ORDINARY).state == "held"


def test_no_backup_is_claimed_only_once_the_day_is_known_to_be_out(jao, archive):
    assert archive.ensure(DOMAIN_BACKUP, ORDINARY).state == "empty"
    assert archive.ensure(DOMAIN_BACKUP, date(2026, 3, 11)).state == "unpublished"
    jao.before = lambda request: Reply(404) if request.name != "fbDomainBackup" else None
    assert archive.ensure(DOMAIN_BACKUP, date(2026, 3, 12)).state == "failed"


def test_a_day_with_gaps_is_served_with_a_warning_and_its_gap_is_no_empty_table(jao, archive):
    del jao.rows["maxNetPos"][48:52]
    reader = Reader(archive, wait=True)
    assert len(reader.table(MAX_NET_POSITIONS, ORDINARY)) == 92
    assert "4 of 96 MTUs are missing (12:00–13:00)" in reader.warnings[0]
    with pytest.raises(Gap):
        reader.table(MAX_NET_POSITIONS, NOON)


def test_an_hourly_table_on_a_quarter_hour_day_is_whole(jao, archive):
    jao.rows["cgmForeCast"] = series_rows(ORDINARY, minutes=60, verticalLoad_FI=0)
    reader = Reader(archive, wait=True)
    assert reader.table(CGM_FORECAST, NOON)["verticalLoad_FI"].to_pylist() == [12]
    assert reader.warnings == []


def test_a_range_fails_whole_and_names_the_day_that_it_lacks(archive):
    with pytest.raises(Unpublished, match="2026-03-11"):
        Reader(archive, wait=True).table(MAX_NET_POSITIONS, Span.of_days(ORDINARY, date(2026, 3, 11)))


@pytest.mark.parametrize("day", [date(2024, 10, 29), date(2999, 1, 1)])
def test_days_that_cannot_exist_are_not_asked_for(jao, archive, day):
    assert archive.ensure(FINAL_DOMAIN, day).state == "unpublished"
    assert jao.requests == []
