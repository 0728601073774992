import json
from datetime import date, time, timedelta

import pytest

from dashboard.alerts import events
from dashboard.alerts.events import GRACE, Move, Publications, Situation, Star, Trouble, decide
from dashboard.market import calendar
from dashboard.market.calendar import DAY

TOMORROW = date(2026, 3, 10)
TODAY = TOMORROW - DAY
FIRST, SECOND = calendar.mtus(TOMORROW)[:2]
DOMAIN = {FIRST: "a", SECOND: "b"}


class Desk:
    """What was told passes through JSON between rounds, as after a restart."""

    def __init__(self):
        self.told, self.now = {}, calendar.at(TODAY, time(10))

    def sees(self, after=timedelta(minutes=1), stale=(), confirmed_at=None, today=None, **tomorrow):
        self.now += after
        day = calendar.day_of(self.now)
        days = Publications(day, **today or {}), Publications(day + DAY, **tomorrow)
        news, told = decide(Situation(self.now, *days, stale, confirmed_at), self.told, share=0.2)
        self.told = json.loads(json.dumps(told))
        return news


@pytest.fixture
def desk():
    return Desk()


def test_a_domain_is_told_once_and_so_is_each_revision(desk):
    assert desk.sees() == []
    assert desk.sees(domain=DOMAIN) == [events.DomainOut(TOMORROW)]
    assert desk.sees(domain=DOMAIN) == desk.sees() == desk.sees(domain=DOMAIN) == []
    for version in (DOMAIN | {SECOND: "c"}, DOMAIN):
        assert desk.sees(domain=version) == [events.Revised(TOMORROW, [SECOND])]
        assert desk.sees(domain=version) == []


def test_a_day_caught_half_loaded_is_one_arrival(desk):
    assert desk.sees(domain={FIRST: "a"}, domain_is_whole=False, has_result=True, result_is_whole=False) == []
    assert desk.sees(domain=DOMAIN, has_result=True) == [
        events.DomainOut(TOMORROW),
        events.ResultOut(TOMORROW),
    ]
    assert desk.sees(domain=DOMAIN, has_result=True) == []


def test_a_day_that_keeps_its_gaps_is_told_all_the_same(desk):
    assert desk.sees(domain={FIRST: "a"}, domain_is_whole=False) == []
    assert desk.sees(GRACE, domain={FIRST: "a"}, domain_is_whole=False) == [events.DomainOut(TOMORROW)]
    assert desk.sees(domain=DOMAIN) == [events.Revised(TOMORROW, [SECOND])]


def test_today_is_news_only_if_it_was_told_to_be_late(desk):
    out = {"domain": DOMAIN, "has_result": True}
    assert desk.sees(today=out) == []
    late = {"Market result": Trouble("Not here.", is_certain=True)}
    assert desk.sees(late=late) == [events.Late(TOMORROW, "Market result", "Not here.")]
    assert desk.sees(late=late) == []
    assert desk.sees(DAY, today=out) == [events.ResultOut(TOMORROW)]
    assert desk.sees(today=out) == []
    desk.sees(2 * DAY)
    assert desk.told == {"waiting": {}}


def test_what_only_looks_late_or_stale_after_a_start_is_given_time(desk):
    doubt = Trouble("Not asked yet.", is_certain=False)
    doubts = {"late": {"Final domain": doubt}, "stale": [doubt]}
    assert desk.sees(**doubts) == desk.sees() == desk.sees(GRACE, **doubts) == []
    assert [type(event) for event in desk.sees(GRACE, **doubts)] == [events.Late, events.Stale]


def test_recovery_needs_word_from_the_source(desk):
    stale, long_ago = [Trouble("Down.", is_certain=True)], desk.now
    for _ in range(2):
        assert desk.sees(stale=stale) == [events.Stale(TODAY, ["Down."])]
        since = desk.now
        assert desk.sees(stale=stale) == desk.sees() == desk.sees(confirmed_at=long_ago) == []
        assert desk.sees(confirmed_at=desk.now) == [events.Recovered(TODAY, since)]
        assert desk.sees(confirmed_at=desk.now) == []


def test_a_backup_is_told_again_only_when_it_grows(desk):
    desk.sees(domain=DOMAIN)
    assert desk.sees(backups=[FIRST]) == [events.OnBackup(TOMORROW, [FIRST])]
    assert desk.sees(backups=[FIRST]) == desk.sees() == desk.sees(backups=[FIRST]) == []
    assert desk.sees(backups=[FIRST, SECOND]) == [events.OnBackup(TOMORROW, [FIRST, SECOND])]


def test_a_star_moves_against_the_day_before_and_then_against_what_was_told(desk):
    def moves(first, second, before=1000):
        star = Star("Cut", {FIRST: first, SECOND: second}, {FIRST: before, SECOND: before})
        return [move for event in desk.sees(stars={"id": star}) for move in event.moves]

    desk.sees(domain=DOMAIN)
    assert moves(1200, 800) == moves(0, 0, before=0) == moves(-110, -90, before=-100) == []
    assert moves(1201, 700) == [Move("Cut", [FIRST, SECOND], before=1000, after=700, is_since_told=False)]
    assert moves(1201, 700) == moves(1201, 690) == []
    assert moves(1201, 1000) == [Move("Cut", [SECOND], before=700, after=1000, is_since_told=True)]
