"""The fetcher's promises, through whole simulated days. `SEEDS=50` tries more of them."""

import logging
import os
from collections import Counter
from functools import cache
from itertools import pairwise, product

import pytest

from dashboard.archive import files
from dashboard.archive.waiting import Waiter, WaitingRoom
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, MAX_BORDER_FLOW, SHADOW_PRICES
from dashboard.sources.jao import transport
from tests.archive.fetching.simulation import (
    HOUR,
    MINUTE,
    TABLES,
    TIMEOUT,
    TODAY,
    Simulation,
    bad_world,
    quiet_world,
    seconds,
)

TOMORROW = TODAY + DAY
WATCHED = list(product((MAX_BORDER_FLOW, FINAL_DOMAIN, SHADOW_PRICES), (TODAY, TOMORROW)))
# From when JAO has it until it is held: a minute, five minutes or a minute to notice, and the fetch itself.
WITHIN = {"first": 1.5 * MINUTE, "revision": 5 * MINUTE, "rest": MINUTE}


@pytest.fixture(autouse=True)
def _quick(monkeypatch, caplog):
    caplog.set_level(logging.CRITICAL, "nordflow")
    monkeypatch.setattr(os, "fsync", lambda _: None)
    # ext4 writes a file out before it lets it replace another. Here nobody reads in between.
    monkeypatch.setattr(
        files, "_replace", lambda draft, target: (target.unlink(missing_ok=True), draft.rename(target))
    )
    # Most answers are the same as the last time.
    monkeypatch.setattr(transport, "read_answer", cache(transport.read_answer))


def behave_like_a_desk(simulation):
    """Scripts poll for tomorrow's result and a failing table, a user browses, and a backfill never ends."""
    archive, now = simulation.archive, simulation.now
    no_seat = WaitingRoom(seats=0, seconds=60)
    if 12.5 * HOUR < now < 14.5 * HOUR:
        for table in (SHADOW_PRICES, DOMAIN_BACKUP):
            waiter = Waiter(archive, no_seat)
            was_held = archive.status(table, TOMORROW).held
            waiter.obtain(table, TOMORROW)
            assert not (was_held and waiter.refusal), "held rows need no seat"
    if any(
        0 <= version.since - now < 10 for version in simulation.world.versions[FINAL_DOMAIN.name, TOMORROW]
    ):
        first = int(now) % 100
        archive.backfill([FINAL_DOMAIN], [TODAY - n * DAY for n in range(first + 2, first + 22)])
        for n in range(first + 102, first + 112):
            archive.ask(archive.status(SHADOW_PRICES, TODAY - n * DAY))


def check_promises(simulation):
    if simulation.now % 30 >= 10:  # every third round is enough, and quicker
        return
    for table, day in WATCHED:
        version = simulation.world.version(table.name, day, simulation.now)
        held = simulation.held_editions(table, day)
        if version and held != version.editions:
            lag = simulation.now - max(version.since, excused_until(simulation, table))
            assert lag < allowed(simulation, table, version, held), (table.name, day, version, simulation.now)
        if not held:
            is_past_due = simulation.now > seconds(table.publication.due(day))
            assert simulation.archive.status(table, day).late == is_past_due


def excused_until(simulation, table):
    """Only a fault that meets this table excuses it, with the pause that follows one."""
    ends = [
        max(fault.end, simulation.hung[table.name] + TIMEOUT) + MINUTE
        for fault in simulation.world.faults
        if fault.table in ("", table.name) and fault.kind != "pieces" and fault.start <= simulation.now
    ]
    return max([simulation.restarted_at, *ends])


def allowed(simulation, table, version, held):
    within = WITHIN[version.kind if held else "first"]
    for fault in simulation.world.faults:
        if fault.start <= simulation.now < fault.end + 10 * MINUTE:
            if fault.kind == "hang":  # requests go one at a time
                within += 2 * TIMEOUT
            elif fault.kind == "pieces" and fault.table == table.name:
                # Samples of three MTUs can miss one hour's revision, until JAO gives whole days again.
                within += 3 * MINUTE if version.kind == "first" else 5 * HOUR
    return within


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 2))))
def test_a_bad_day_keeps_every_promise(seed, tmp_path, monkeypatch):
    def each_round(simulation):
        behave_like_a_desk(simulation)
        check_promises(simulation)

    world = bad_world(seed)
    simulation = Simulation(world, tmp_path, monkeypatch, each_round)
    simulation.run(until=24 * HOUR)

    for name, day, editions in simulation.stored:
        if (name, day) in world.versions and name != DOMAIN_BACKUP.name:
            assert editions in [version.editions for version in world.versions[name, day]], "a mixed day"
    assert all(simulation.archive.status(table, day).held for table in TABLES for day in (TODAY, TOMORROW))
    assert any(
        asked.table == FINAL_DOMAIN.name and 0 < asked.hours <= 6 and asked.rows for asked in simulation.asked
    )

    failing = [a for a in simulation.asked if a.table == DOMAIN_BACKUP.name and 8 * HOUR < a.at < 14 * HOUR]
    assert 0 < len(failing) / (6 * 60) < 3, "requests a minute for a table that always fails"
    polls = [
        asked.at
        for asked in simulation.asked
        if (asked.table, asked.day, asked.hours) == (SHADOW_PRICES.name, TOMORROW, 24)
        and not (asked.failed or asked.rows)
    ]
    assert min(later - earlier for earlier, later in pairwise(polls)) >= 10


def test_a_quiet_day_costs_two_whole_reads_of_each_domain_and_spares_the_morning(tmp_path, monkeypatch):
    simulation = Simulation(quiet_world(), tmp_path, monkeypatch, check_promises)
    simulation.run(until=24 * HOUR + 10 * MINUTE)
    read, in_the_morning = Counter(), Counter()
    for asked in simulation.asked:
        if asked.table in (FINAL_DOMAIN.name, SHADOW_PRICES.name) and not asked.is_sample:
            read[asked.table, asked.day] += asked.rows / 48
            in_the_morning[asked.day] += asked.rows if 7 * HOUR < asked.at < 14 * HOUR else 0
    for table in (FINAL_DOMAIN, SHADOW_PRICES):
        assert (read[table.name, TODAY], read[table.name, TOMORROW]) == (2, 1)
        assert simulation.archive.status(table, TODAY).settled
    assert in_the_morning[TODAY] == 0
