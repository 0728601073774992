import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from dashboard.app import build_server
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import Unavailable
from dashboard.questions import memo
from dashboard.questions.memo import UnderWay, count_step, remembered, remembered_in_background
from dashboard.questions.outlook import history
from dashboard.settings import Settings
from tests.period_days import DAY, cut, hold
from tests.serving import eventually

TABLES = [(SHADOW_PRICES, DAY)]


def outcome(archive, compute):
    try:
        return remembered_in_background(compute, Reader(archive, wait=False), TABLES)
    except UnderWay as work:
        return f"{work.steps} steps"


def test_a_page_sees_progress_and_then_the_answer_that_a_route_shares(offline):
    hold(offline, DAY, lambda n: [cut()])
    go, runs = threading.Event(), []

    def count(reader):
        runs.append(count_step())
        go.wait(30)
        return len(reader.table(SHADOW_PRICES, DAY))

    eventually(lambda: outcome(offline, count) == "1 steps")
    go.set()
    eventually(lambda: outcome(offline, count) == 96)
    assert (remembered(count, Reader(offline, wait=True), TABLES), len(runs)) == (96, 1)


def test_a_failure_reaches_the_page_and_is_not_kept(offline):
    hold(offline, DAY, lambda n: [cut()])
    problems = [Unavailable("not now")]

    def flaky(reader):
        if problems:
            raise problems.pop()
        return "fine"

    with pytest.raises(Unavailable, match="not now"):
        while "steps" in outcome(offline, flaky):
            pass
    eventually(lambda: outcome(offline, flaky) == "fine")


def test_an_answer_that_was_abandoned_in_the_queue_is_computed_for_the_next_to_ask(offline, monkeypatch):
    hold(offline, DAY, lambda n: [cut()])

    def late(reader):
        return "found"

    with monkeypatch.context() as patch:
        patch.setattr(memo, "_ABANDONED_AFTER", -1)
        go = threading.Event()
        memo._background.submit(go.wait, 30)
        assert outcome(offline, late) == "0 steps"
        go.set()
        memo._background.submit(int).result()
    monkeypatch.setattr(memo, "_PATIENCE", 30)
    assert outcome(offline, late) == "found"


@pytest.mark.parametrize(
    ("seconds", "refused", "why"), [(30, 2, "are waiting already"), (0.01, 3, "at most 0.01 s")]
)
def test_routes_wait_for_a_long_computation_only_in_a_seat_and_for_a_time(
    offline, monkeypatch, seconds, refused, why
):
    server = build_server(Settings(offline=True, fetch_wait=seconds, fetch_waiters=1), offline)
    go, runs, record = threading.Event(), [], history._record
    monkeypatch.setattr(history, "_record", lambda *given: runs.append(go.wait(30)) or record(*given))

    def ask():
        return server.test_client().get(f"/api/analysis/outlook-record.json?date={DAY}")

    with ThreadPoolExecutor(3) as scripts:
        replies = (each.result() for each in as_completed([scripts.submit(ask) for _ in range(3)]))
        early = [next(replies) for _ in range(refused)]
        go.set()
        assert all(reply.status_code == 200 for reply in replies)
    assert {(reply.status_code, reply.headers["Retry-After"]) for reply in early} == {(503, "10")}
    assert any(why in reply.json["detail"] for reply in early)
    eventually(lambda: ask().status_code == 200)
    assert runs == [True]


def test_stepping_through_a_day_leaves_the_days_answers_kept(offline):
    hold(offline, DAY, lambda n: [cut()])
    reader, runs = Reader(offline, wait=True), []

    def note(reader, when):
        runs.append(when)

    for when in (DAY, *calendar.mtus(DAY), DAY):
        remembered(note, reader, TABLES, when)
    assert runs == [DAY, *calendar.mtus(DAY)]
