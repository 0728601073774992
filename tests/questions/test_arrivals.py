from datetime import datetime

import pytest

from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES
from dashboard.pages.wall.alarms import alarms
from dashboard.questions.arrivals import PUBLISHED, arrivals
from tests.days import ORDINARY
from tests.serving import eventually
from tests.small_days import cnec, hold, hold_market
from tests.stand_in import Reply

TOMORROW = ORDINARY + DAY


def standings(archive, day):
    return [(arrival.standing, arrival.when) for arrival in arrivals(Reader(archive, wait=False), day)]


def alarmed(archive):
    return alarms(Reader(archive, wait=False), ORDINARY)


@pytest.mark.parametrize(
    ("time", "final", "result"),
    [
        ("10:59", ("Awaited", "due Tue 11:00"), ("Awaited", "due Tue 14:00")),
        ("11:01", ("Late", "was due Tue 11:00"), ("Awaited", "due Tue 14:00")),
        ("14:01", ("Late", "was due Tue 11:00"), ("Late", "was due Tue 14:00")),
    ],
)
def test_what_the_source_does_not_have_is_awaited_and_then_late(clock, archive, time, final, result):
    clock(f"2026-03-10T{time}+01:00")
    eventually(lambda: standings(archive, TOMORROW) == [("Late", "was due Mon 21:30"), final, result])


def test_the_time_is_the_rows_own_and_never_in_the_future(clock, offline):
    clock("2026-03-10T12:00+01:00")
    for dataset, stamp in zip(PUBLISHED, ("09T20:41", "10T11:30", "10T13:05"), strict=True):
        hold_market(
            offline, TOMORROW, [dataset], lastModifiedOn=datetime.fromisoformat(f"2026-03-{stamp}+01:00")
        )
    assert [when for _, when in standings(offline, TOMORROW)] == [
        "Mon 20:41",
        "Tue 11:30, past due",
        "ahead of time",
    ]
    hold_market(offline, ORDINARY)
    assert standings(offline, ORDINARY) == [("Arrived", "time not stated")] * 3


def test_a_past_day_is_not_fetched_for_a_tick_nor_called_late(clock, archive):
    clock("2026-03-10T12:00+01:00")
    day = PRELIMINARY_DOMAIN.since - DAY
    assert [standing for standing, _ in standings(archive, day)] == ["None", "Not held", "Not held"]
    assert not any(
        archive.is_queued(dataset, day) or archive.status(dataset, day).attempt.tried_at
        for dataset in PUBLISHED
    )


def test_alarms_tell_late_from_failed_and_drop_the_preliminary_once_the_final_is_in(clock, jao, archive):
    clock("2026-03-10T11:30+01:00")
    hold_market(archive, ORDINARY, [FINAL_DOMAIN, SHADOW_PRICES])
    eventually(
        lambda: alarmed(archive) == {"Late": ["tomorrow’s preliminary domain", "tomorrow’s final domain"]}
    )
    hold_market(archive, TOMORROW, [FINAL_DOMAIN])
    assert alarmed(archive) == {}
    jao.before = Reply(404)
    clock("2026-03-10T13:00+01:00")
    eventually(lambda: alarmed(archive).get("Failed") == ["tomorrow’s market result"])
    assert "today’s market result" in alarmed(archive)["Stale for 90 min"]


def test_a_table_that_fails_past_its_deadline_is_late_everywhere(clock, jao, archive, server):
    clock("2026-03-10T11:30+01:00")
    jao.before = Reply(500)
    hold_market(archive, ORDINARY, [FINAL_DOMAIN, SHADOW_PRICES])
    eventually(lambda: standings(archive, TOMORROW)[1] == ("Late", "due Tue 11:00, fetch failed"))
    assert "tomorrow’s final domain" in alarmed(archive)["Late"]
    health = server.test_client().get("/healthz").json["freshness"][str(TOMORROW)]
    assert [health[dataset.name]["late"] for dataset in PUBLISHED] == [True, True, False]
    assert health["finalComputation"]["standing"] == "Late"


def test_the_demos_pages_follow_the_clock_and_scripts_do_not(clock, demo):
    for time, expected in [
        ("08:00", ["Awaited", "Awaited"]),
        ("12:00", ["Arrived", "Awaited"]),
        ("14:00", ["Arrived"] * 2),
    ]:
        clock(f"2026-03-09T{time}+01:00")
        for dataset in PUBLISHED[1:]:
            assert len(Reader(demo, wait=True).table(dataset, ORDINARY, ["ram"]))
        assert [standing for standing, _ in standings(demo, ORDINARY)[1:]] == expected


def test_offline_a_table_is_late_once_it_is_due(clock, offline):
    clock("2026-03-10T10:00+01:00")
    hold(offline, FINAL_DOMAIN, ORDINARY, lambda mtu: [cnec("Line")] if mtu.label < "12" else [])
    hold_market(offline, TOMORROW, [PRELIMINARY_DOMAIN])
    assert alarmed(offline) == {"Late": ["today’s market result"], "Incomplete": ["today’s final domain"]}
