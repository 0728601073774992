"""Which events to tell: a pure decision, from how things stand and what has been told."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, ClassVar

from dashboard.market import calendar
from dashboard.market.calendar import DAY, Mtu
from dashboard.market.publications import FINAL, RESULTS

# So long may a day be half loaded, or look late or stale just after a start, before that is told.
GRACE = timedelta(minutes=3)

# What has been told, as JSON. Keys that are about one day begin with it.
Told = dict[str, Any]


@dataclass(frozen=True)
class Trouble:
    about: str  # whole sentences
    is_certain: bool  # the source has been asked, so it is not just that we have only now started


@dataclass(frozen=True)
class Star:
    name: str
    rams: Mapping[Mtu, float]
    rams_day_before: Mapping[Mtu, float]  # at the same time of day


@dataclass(frozen=True)
class Publications:
    """What is out for a day."""

    day: date
    domain: Mapping[Mtu, str] = field(default_factory=dict)  # a digest of each MTU's figures
    domain_is_whole: bool = True
    has_result: bool = False
    result_is_whole: bool = True
    late: Mapping[str, Trouble] = field(default_factory=dict)  # by the publication's title
    backups: Sequence[Mtu] = ()
    stars: Mapping[str, Star] = field(default_factory=dict)  # by mRID


@dataclass(frozen=True)
class Situation:
    now: datetime
    today: Publications
    tomorrow: Publications
    stale: Sequence[Trouble] = ()
    confirmed_at: datetime | None = None  # the latest time at which the source confirmed anything held


@dataclass(frozen=True)
class Move:
    name: str
    mtus: Sequence[Mtu]  # in which it moved by more than the share
    before: float  # and `after`: where it moved most
    after: float
    is_since_told: bool  # else against the day before


@dataclass(frozen=True)
class Event:
    kind: ClassVar[str]  # by which users choose
    day: date


@dataclass(frozen=True)
class DomainOut(Event):
    kind = "domain"


@dataclass(frozen=True)
class Revised(Event):
    kind = "revised"
    mtus: Sequence[Mtu]


@dataclass(frozen=True)
class Late(Event):
    kind = "late"
    publication: str
    about: str


@dataclass(frozen=True)
class OnBackup(Event):
    kind = "backup"
    mtus: Sequence[Mtu]


@dataclass(frozen=True)
class ResultOut(Event):
    kind = "result"


@dataclass(frozen=True)
class StarsMoved(Event):
    kind = "starred"
    moves: Sequence[Move]
    share: float


@dataclass(frozen=True)
class Stale(Event):
    kind = "stale"
    about: Sequence[str]


@dataclass(frozen=True)
class Recovered(Event):
    kind = "stale"
    since: datetime


def decide(situation: Situation, told: Told, share: float) -> tuple[list[Event], Told]:
    """The new events, and what will then have been told. `share` is of a starred constraint's RAM."""
    decision = _Decision(situation, told, share)
    return list(decision.events()), decision.told


class _Decision:
    def __init__(self, situation: Situation, told: Told, share: float) -> None:
        self._situation, self._share = situation, share
        days = tuple(str(situation.today.day + n * DAY) for n in (-1, 0, 1, 2))
        self._waiting = told.get("waiting", {})
        self.told: Told = {key: value for key, value in told.items() if key.startswith((*days, "stale"))}
        self.told["waiting"] = {}

    def events(self) -> Iterator[Event]:
        today, tomorrow = self._situation.today, self._situation.tomorrow
        # Today's are old news, unless they were told to be late. Other days are backfill.
        late = self.told.get(f"{today.day} late", [])
        if FINAL.title in late and f"{today.day} domain" not in self.told:
            yield from self._domain(today)
        if RESULTS.title in late:
            yield from self._result(today)
        yield from self._domain(tomorrow)
        if f"{tomorrow.day} domain" in self.told:
            yield from self._backups(tomorrow)
            yield from self._stars(tomorrow)
        yield from self._result(tomorrow)
        yield from self._late(tomorrow)
        yield from self._staleness()

    def _has_lasted(self, what: str) -> bool:
        """Asked in every round while it holds; a round without the question starts the count anew."""
        now = self._situation.now
        since = self.told["waiting"][what] = self._waiting.get(what, now.isoformat())
        return now - datetime.fromisoformat(since) >= GRACE

    def _domain(self, out: Publications) -> Iterator[Event]:
        key = f"{out.day} domain"
        before = self.told.get(key, {})
        changed = [mtu for mtu, digest in out.domain.items() if before.get(mtu.label) != digest]
        if changed and (out.domain_is_whole or self._has_lasted(key)):
            self.told[key] = {mtu.label: digest for mtu, digest in out.domain.items()}
            yield Revised(out.day, changed) if before else DomainOut(out.day)

    def _result(self, out: Publications) -> Iterator[Event]:
        key = f"{out.day} result"
        if out.has_result and key not in self.told and (out.result_is_whole or self._has_lasted(key)):
            self.told[key] = True
            yield ResultOut(out.day)

    def _late(self, out: Publications) -> Iterator[Event]:
        key = f"{out.day} late"
        for title, trouble in out.late.items():
            before = self.told.get(key, [])
            if title not in before and (trouble.is_certain or self._has_lasted(f"{key} {title}")):
                self.told[key] = [*before, title]
                yield Late(out.day, title, trouble.about)

    def _backups(self, out: Publications) -> Iterator[Event]:
        key = f"{out.day} backups"
        before, labels = set(self.told.get(key, [])), {mtu.label for mtu in out.backups}
        if labels - before:
            self.told[key] = sorted(labels | before)
            yield OnBackup(out.day, out.backups)

    def _stars(self, out: Publications) -> Iterator[Event]:
        """Against the day before; once told, against what was told, so that only a further move is news."""
        moves = []
        for mrid, star in out.stars.items():
            key = f"{out.day} RAM {mrid}"
            told = self.told.get(key)
            before = star.rams_day_before if told is None else _by_mtu(told, out.day)
            both = {mtu: (before[mtu], ram) for mtu, ram in star.rams.items() if mtu in before}
            moved = {
                mtu: (old, new) for mtu, (old, new) in both.items() if abs(new - old) > self._share * abs(old)
            }
            if moved:
                old, new = max(moved.values(), key=lambda pair: abs(pair[1] - pair[0]))
                moves.append(Move(star.name, sorted(moved), old, new, is_since_told=told is not None))
                self.told[key] = {mtu.label: ram for mtu, ram in star.rams.items()}
        if moves:
            yield StarsMoved(
                out.day, sorted(moves, key=lambda move: -abs(move.after - move.before)), self._share
            )

    def _staleness(self) -> Iterator[Event]:
        situation = self._situation
        if "stale" in self.told:
            since = datetime.fromisoformat(self.told["stale"])
            # At midnight a stale day merely drops out of view, which is no recovery.
            if not situation.stale and situation.confirmed_at and situation.confirmed_at > since:
                del self.told["stale"]
                yield Recovered(situation.today.day, since)
        elif situation.stale and (
            any(each.is_certain for each in situation.stale) or self._has_lasted("stale")
        ):
            self.told["stale"] = situation.now.isoformat()
            yield Stale(situation.today.day, [each.about for each in situation.stale])


def _by_mtu(by_label: Mapping[str, float], day: date) -> dict[Mtu, float]:
    return {mtu: by_label[mtu.label] for mtu in calendar.mtus(day) if mtu.label in by_label}
