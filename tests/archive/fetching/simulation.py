"""The real scheduler, client and store on a simulated clock, against a JAO that has a bad day by a seed."""

import json
import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import lru_cache

import orjson

from dashboard.archive import schedule
from dashboard.archive.archive import Archive
from dashboard.archive.fetching.fetcher import Fetcher
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, MAX_BORDER_FLOW, SHADOW_PRICES
from dashboard.market.errors import TimedOut, Unreachable
from dashboard.sources.http import Reply
from dashboard.sources.jao.client import JaoSource
from dashboard.sources.jao.transport import Transport
from tests.wire import starts

TODAY = date(2025, 6, 10)  # hourly, so that days are small
TABLES = (MAX_BORDER_FLOW, DOMAIN_BACKUP, FINAL_DOMAIN, SHADOW_PRICES)
MINUTE, HOUR = 60, 3600
TIMEOUT = 120
PAGE_ROWS = 30


def instant(seconds):
    return calendar.at(TODAY) + timedelta(seconds=seconds)


def seconds(moment):
    return (moment - calendar.at(TODAY)).total_seconds()


@dataclass(frozen=True)
class Version:
    """What JAO gives for a table's day from `since` on. Each hour's figure says which edition it is of."""

    since: float
    editions: tuple  # by hour; fewer than 24 while it is half loaded
    kind: str  # "first", "rest" after a half, or "revision"


@dataclass(frozen=True)
class Fault:
    start: float
    end: float
    kind: str  # "500", "hang", "429", "down", or "pieces": a 500 for any window longer than `hours`
    table: str = ""  # all, if none is named
    hours: float = 0


@dataclass
class Asked:
    at: float
    table: str
    day: date
    hours: float
    rows: int = 0
    is_sample: bool = False
    failed: bool = False


@dataclass
class World:
    versions: dict  # by table name and day
    faults: list = field(default_factory=list)
    restarts: list = field(default_factory=list)
    has_users: bool = False

    def version(self, name, day, at):
        listed = self.versions.get((name, day)) or (
            [Version(-9e6, (0,) * 24, "first")] if day < TODAY else []
        )
        return next((version for version in reversed(listed) if version.since <= at), None)


def quiet_world():
    versions = {}
    for table, day in ((table, day) for table in TABLES for day in (TODAY, TODAY + DAY)):
        versions[table.name, day] = [
            Version(seconds(table.publication.opens(day)) + 25 * MINUTE, (0,) * 24, "first")
        ]
    return World(versions)


def bad_world(seed):
    chance, world = random.Random(seed), quiet_world()
    for (name, day), (usual,) in world.versions.items():
        if name == DOMAIN_BACKUP.name:
            continue
        at = usual.since + chance.choice([0, 0, 2 * HOUR]) + chance.uniform(0, 20 * MINUTE)
        listed, editions = [Version(at, usual.editions, "first")], usual.editions
        if day > TODAY and chance.random() < 0.7:
            rest = Version(at + chance.uniform(2, 9) * MINUTE, editions, "rest")
            listed = [Version(at, editions[: chance.randrange(4, 20)], "first"), rest]
        times = (chance.uniform(max(listed[-1].since, 0) + MINUTE, 23 * HOUR) for _ in range(3))
        for edition, at in enumerate(sorted(times), 1):
            # All of the day, or only one hour of it.
            hours = chance.choice([range(24), [chance.randrange(24)]])
            editions = tuple(edition if hour in hours else old for hour, old in enumerate(editions))
            listed.append(Version(at, editions, "revision"))
        world.versions[name, day] = listed
    names = [table.name for table in TABLES]
    for _ in range(12):
        start, kind = chance.uniform(7, 16) * HOUR, chance.choice(["500", "hang", "429", "down"])
        table = chance.choice(["", *names]) if kind in ("500", "hang") else ""
        world.faults.append(Fault(start, start + chance.uniform(0.1, 12) * MINUTE, kind, table))
    world.faults += [
        Fault(8 * HOUR, 14 * HOUR, "500", DOMAIN_BACKUP.name),
        Fault(8 * HOUR, 12 * HOUR, "pieces", FINAL_DOMAIN.name, chance.choice([1, 6])),
    ]
    world.restarts = sorted(chance.uniform(8, 15) * HOUR for _ in range(4))
    world.has_users = True
    return world


class Simulation:
    """It stands in for the connection and the pacer too: all that takes time passes through `_spend`."""

    interval, url = 1.0, "http://127.0.0.1/simulated"

    def __init__(self, world, folder, monkeypatch, each_round=lambda simulation: None):
        self.world, self.now, self.asked, self.restarted_at = world, 0.0, [], 0.0
        self.stored = []  # table name, day and each hour's edition, whenever a day is stored
        self.hung = Counter()  # by table name: when its last hang ended
        self._folder, self._each_round = folder, each_round
        self._next_round = self._next_request = 0.0
        self._restarts = list(world.restarts)
        monkeypatch.setattr(calendar, "now", lambda: instant(self.now))
        monkeypatch.setattr(Fetcher, "wake", lambda _: None)
        monkeypatch.setattr(schedule, "KEPT_FRESH", TABLES)
        self._start()

    def run(self, until):
        while self.now < until:
            if self._restarts and self._restarts[0] <= self.now:
                del self._restarts[0]
                self.archive.close()
                self._start()
            if not self.archive.fetcher(FINAL_DOMAIN).step():
                self._spend(2)

    def held_editions(self, table, day):
        held = self.archive.store.holding(table, day)
        return held and self._editions(table, day, held.revision)

    @lru_cache  # noqa: B019
    def _editions(self, table, day, revision):
        rows = self.archive.store.read(table, day)
        figures = rows["ram" if table.is_domain else "border_SE2_SE3"].to_pylist() if len(rows) else []
        return tuple(int(figure) for figure in figures[:: 2 if table.is_domain else 1])

    def _start(self):
        transport = Transport(self.url, self)
        transport.connection = self
        source = JaoSource(transport, page_rows=PAGE_ROWS)
        self.archive = Archive(Store(self._folder), source, clock=lambda: self.now)
        self.archive.filler.on_stored.append(
            lambda table, day: self.stored.append((table.name, day, self.held_editions(table, day)))
        )
        self.restarted_at = self.now

    def _spend(self, duration):
        """The schedule and the users go on while a request hangs."""
        end = self.now + duration
        while self._next_round <= end:
            self.now = max(self.now, self._next_round)
            self._next_round += schedule.ROUND
            schedule.queue_due(self.archive)
            self._each_round(self)
        self.now = end

    @contextmanager
    def turn(self, rank):
        self._spend(max(0, self._next_request - self.now))
        self.hold(self.interval)
        yield

    def hold(self, duration):
        self._next_request = self.now + duration

    def printable(self, problem):
        return problem

    def get(self, path, query, timeout=None):
        name = path.removeprefix("data/")
        start, end = (datetime.fromisoformat(query[key]) for key in ("FromUtc", "ToUtc"))
        asked = Asked(
            self.now, name, calendar.day_of(start), (end - start).total_seconds() / HOUR, failed=True
        )
        self.asked.append(asked)
        for fault in self.world.faults:
            if (
                fault.start <= self.now < fault.end
                and fault.table in ("", name)
                and asked.hours > fault.hours
            ):
                return self._fail(fault, name, timeout or TIMEOUT)
        if name == "system/monitoring":
            return Reply(404, {}, b"")
        rows = _rows(name, asked.day, self.world.version(name, asked.day, self.now))
        rows = [row for row in rows if query["FromUtc"][:19] <= row["dateTimeUtc"][:19] < query["ToUtc"][:19]]
        body = {"data": rows}
        if "Filter" in query:
            wanted = json.loads(query["Filter"]).get("cnecName", "")
            rows = [row for row in rows if wanted in row["cnecName"]]
            body = {"data": rows[query["Skip"] :][: query["Take"]], "totalRowsWithFilter": len(rows)}
            asked.is_sample = query["Take"] != PAGE_ROWS
        asked.rows, asked.failed = len(body["data"]), False
        self._spend(0.3)
        return Reply(200, {}, orjson.dumps(body))

    def _fail(self, fault, name, timeout):
        if fault.kind == "hang":
            self.hung[name] = self.now + timeout
            self._spend(timeout)
            raise TimedOut("no answer in time")
        if fault.kind == "down":
            raise Unreachable("cannot be reached")
        return Reply(429, {"Retry-After": "30"}, b"") if fault.kind == "429" else Reply(500, {}, b"")


@lru_cache(256)
def _rows(name, day, version):
    if version is None or name == DOMAIN_BACKUP.name:
        return []
    rows = []
    for hour, (start, edition) in enumerate(zip(starts(day), version.editions, strict=False)):
        row = {"id": 1000 * edition + 2 * hour, "dateTimeUtc": start}
        if name == MAX_BORDER_FLOW.name:
            rows.append(row | {"border_SE2_SE3": edition})
        else:
            rows.append(row | {"cnecName": "North cut", "ram": edition})
            rows.append(row | {"id": row["id"] + 1, "cnecName": "South line", "ram": edition})
    return rows
