import threading

import pytest

from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import Unavailable
from dashboard.questions.memo import UnderWay, count_step, remembered, remembered_in_background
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


def test_stepping_through_a_day_leaves_the_days_answers_kept(offline):
    hold(offline, DAY, lambda n: [cut()])
    reader, runs = Reader(offline, wait=True), []

    def note(reader, when):
        runs.append(when)

    for when in (DAY, *calendar.mtus(DAY), DAY):
        remembered(note, reader, TABLES, when)
    assert runs == [DAY, *calendar.mtus(DAY)]
