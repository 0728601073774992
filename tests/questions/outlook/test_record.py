import threading
from contextlib import suppress

import pytest

from dashboard.analysis.outlook import scores
from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY
from dashboard.questions import memo
from dashboard.questions.outlook import history
from dashboard.questions.outlook.day import outlook_of
from dashboard.questions.outlook.record import caution
from dashboard.questions.outlook.sentences import sentences
from tests.outlook_days import HOURLY, PER_MW, hold_domain, hold_result, line
from tests.serving import eventually

RAMS = (500, 400, 450, 300, 480, 350, 420, 500)


def hold_days(archive, price_at, rams=RAMS):
    """The days before `HOURLY`. On each the line is full, at `price_at` its RAM."""
    for back, ram in enumerate(reversed(rams), 1):
        hold_result(archive, HOURLY - back * DAY, line(ram), export=2.0 * ram, price=price_at(ram))
    hold_domain(archive, HOURLY, line(450))


def with_k_100(ram):
    return 2 * (20 + (1000 - 2 * ram) * PER_MW / 2)


def test_the_fit_finds_the_markets_k_from_earlier_days_only_and_keeps_its_figures(offline, ask, monkeypatch):
    hold_days(offline, with_k_100)
    record = ask("outlook-record")
    assert [row["k"] for row in record["data"]] == [50] * 5 + [100] * 2
    # With half its k the estimate overshoots by as much as yesterday falls short, which is no win.
    assert (record["verdict"], record["days"], record["daysBetter"]) == ("no better", 7, 2)
    assert "no better than" in caution(Reader(offline, wait=True), HOURLY)
    first, last = record["data"][0], record["data"][-1]
    # Of the 17 pairs of neighbours, four have SE2 in them.
    assert first["sameError"] == pytest.approx(200 * PER_MW / 2 * 4 / 17)
    assert last["estimateError"] == pytest.approx(0, abs=0.01)
    assert (last["day"], last["estimateRentNamed"], last["estimateNotBinding"]) == ("2025-06-19", 1, 0)
    given = ask("outlook-record", k=100)
    assert (given["verdict"], given["daysBetter"]) == ("better", 7)
    outlook = ask()
    assert (outlook["k"], outlook["shift"], outlook["fittedOnDays"]) == (100, scores.DEFAULT.shift, 7)

    # As after a restart: only a day that was revised, and the day that rests on it, are read again.
    memo._answers.clear()
    read, reading = [], history.read_result
    monkeypatch.setattr(history, "read_result", lambda store, day: read.append(day) or reading(store, day))
    assert (ask("outlook-record"), read) == (record, [])
    (offline.store.state / "outlook" / "2025-06-13-score.json").write_text("{")
    hold_result(offline, HOURLY - DAY, line(500), price=60.0)
    revised = ask("outlook-record")["data"]
    assert revised[:-1] == record["data"][:-1] and revised[-1]["estimateError"] > 1
    assert {day.day for day in read} == {12, 13, 18, 19}


def test_it_says_when_it_is_no_better_or_there_are_too_few_days(offline, ask):
    empty = ask("outlook-record")
    assert (empty["verdict"], empty["data"], empty["overall"]["estimateError"]) == ("too few days", [], None)
    hold_days(offline, lambda ram: 40.0)
    given = {"k": 50, "shift": 0, "abroad": 1}
    assert "was no better than “the same as yesterday”" in ask("outlook-record", **given)["headline"]
    fewer = ask("outlook-record", date=HOURLY - DAY, **given)
    assert (
        fewer["headline"]
        == "Too few days to judge the estimate: this archive can score 6 days, and it takes 7."
    )


def test_a_constraint_is_named_only_for_the_mtus_in_which_it_is_expected(offline, ask):
    """Yesterday's line binds no more; the new one, which the estimate names, has all the rent."""
    hold_result(offline, HOURLY - 2 * DAY)
    hold_result(offline, HOURLY - DAY, line(400, "Other", mrId="other"), line(), export=800.0)
    (day,) = ask("outlook-record")["data"]
    assert [day[side + name] for side in ("estimate", "same") for name in ("RentNamed", "NotBinding")] == [
        1,
        0,
        0,
        1,
    ]


def test_a_page_gets_the_facts_while_the_fit_is_under_way(offline, monkeypatch):
    hold_days(offline, with_k_100, RAMS[:6])
    go, trying = threading.Event(), scores.trials
    monkeypatch.setattr(scores, "trials", lambda *day: go.wait(60) and trying(*day))

    def drawn():
        with suppress(memo.UnderWay):
            return outlook_of(Reader(offline, wait=False), HOURLY)

    try:
        early = eventually(drawn)
        assert (early.estimate, early.fit.total, len(early.expected)) == (None, 5, 0)
        assert {sentence.is_estimate for sentence in sentences(early)} == {False}
        hold_domain(offline, HOURLY, line(100))
        assert eventually(drawn, patience=30).overloaded["overload"].tolist() == [250]
    finally:
        go.set()
    eventually(lambda: drawn().estimate)
    assert drawn().fit.assumed.k == 100
