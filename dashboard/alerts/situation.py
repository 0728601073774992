"""How today and tomorrow stand in the archive. It never waits for a source."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

import pandas as pd

from dashboard.alerts.events import Publications, Situation, Star, Trouble
from dashboard.analysis import constraints
from dashboard.analysis.backups import backups
from dashboard.analysis.time_of_day import pairings
from dashboard.archive.archive import Archive
from dashboard.archive.reader import Absent, Reader
from dashboard.archive.status import STALE, Status
from dashboard.market import calendar
from dashboard.market.calendar import DAY, Mtu
from dashboard.market.cnec_names import shown_name_of
from dashboard.market.cnecs import classified
from dashboard.market.columns import TIME
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES, Dataset
from dashboard.market.errors import ArchiveError
from dashboard.market.places import PTDF_COLUMNS
from dashboard.questions.arrivals import Arrival, arrivals
from dashboard.questions.memo import remembered
from dashboard.questions.results import check_result

# What makes a domain this one. Ids and stamps change whenever it is published again, revised or not.
_FIGURES = ["cnecName", "ram", *PTDF_COLUMNS]


def look(archive: Archive) -> Situation:
    reader, now = Reader(archive, wait=False), calendar.now()
    today = calendar.day_of(now)
    by_day = {day: _awaited(reader, day) for day in (today, today + DAY)}
    held = [arrival.status for some in by_day.values() for arrival in some.values() if arrival.status.held]
    return Situation(
        now=now,
        today=_publications(reader, by_day[today]),
        tomorrow=_with_details(reader, _publications(reader, by_day[today + DAY])),
        stale=[Trouble(status.stale, _is_surely_stale(status)) for status in held if status.stale],
        confirmed_at=max((status.confirmed_at for status in held if status.confirmed_at), default=None),
    )


def _awaited(reader: Reader, day: date) -> dict[Dataset, Arrival]:
    return {a.status.dataset: a for a in arrivals(reader, day) if a.status.dataset is not PRELIMINARY_DOMAIN}


def _publications(reader: Reader, awaited: dict[Dataset, Arrival]) -> Publications:
    domain, result = awaited[FINAL_DOMAIN].status, awaited[SHADOW_PRICES].status
    digests: dict[Mtu, str] = {}
    if domain.held:
        with suppress(Absent):
            digests = remembered(_digests, reader, [(FINAL_DOMAIN, domain.day)], domain.day)
    lacks = len(reader.lacks)
    has_result = result.held is not None and _has_result(reader, result.day)
    return Publications(
        day=domain.day,
        domain=digests,
        domain_is_whole=not domain.is_partial,
        has_result=has_result,
        result_is_whole=not result.is_partial and len(reader.lacks) == lacks,
        late={
            dataset.publication.title: Trouble(arrival.about, _is_surely_late(arrival.status))
            for dataset, arrival in awaited.items()
            if arrival.status.late
        },
    )


def _with_details(reader: Reader, out: Publications) -> Publications:
    if not out.domain:
        return out
    on_backup, stars = set(), {}
    with suppress(Absent):
        on_backup |= set(remembered(_spanning, reader, [(FINAL_DOMAIN, out.day)], out.day))
        on_backup |= {backup.mtu for backup in backups(reader.table(DOMAIN_BACKUP, out.day))}
    # Unreadable stars must not silence the other alerts; the pages report them.
    with suppress(Absent, ArchiveError):
        if starred := tuple(reader.labels.stars):
            both = [(FINAL_DOMAIN, out.day), (FINAL_DOMAIN, out.day - DAY)]
            found = remembered(_stars, reader, both, out.day, starred)
            stars = {
                key: replace(star, name=reader.labels.name(key, star.name)) for key, star in found.items()
            }
    return replace(out, backups=sorted(on_backup), stars=stars)


def _is_surely_late(status: Status) -> bool:
    tried_at = status.attempt.tried_at
    return tried_at is not None and tried_at > status.dataset.publication.due(status.day)


def _is_surely_stale(status: Status) -> bool:
    """One failed look marks a table, but is not worth a message."""
    return bool(status.attempt.error) and status.now - (status.confirmed_at or status.now) > STALE


def _has_result(reader: Reader, day: date) -> bool:
    try:
        check_result(reader, day)
    except Absent:
        return False
    return True


def _digests(reader: Reader, day: date) -> dict[Mtu, str]:
    rows = reader.frame(FINAL_DOMAIN, day, [TIME, *_FIGURES])
    # A sum, so that the order of the rows plays no part.
    sums = pd.util.hash_pandas_object(rows.reindex(columns=_FIGURES), index=False).groupby(rows[TIME]).sum()
    return {calendar.mtu_at(start): f"{total:x}" for start, total in sums.items()}


def _spanning(reader: Reader, day: date) -> list[Mtu]:
    """The names show a spanning backup even when the backup table cannot be had."""
    rows = reader.frame(FINAL_DOMAIN, day, [TIME, "cnecName"])
    if "cnecName" not in rows:
        return []
    return [
        calendar.mtu_at(start) for start in rows.loc[classified(rows)["reference"].notna(), TIME].unique()
    ]


def _stars(reader: Reader, day: date, starred: Sequence[str]) -> dict[str, Star]:
    own, earlier = (_starred_rows(reader, each, starred) for each in (day, day - DAY))
    paired = pairings(day, calendar.mtu_length(day), day - DAY, calendar.mtu_length(day - DAY))
    before, stars = earlier.set_index(["key", TIME])["ram"].to_dict(), {}
    for key, rows in own.groupby("key"):
        stars[key] = Star(
            name=shown_name_of(rows.iloc[0]).text,
            rams={calendar.mtu_at(start): ram for start, ram in zip(rows[TIME], rows["ram"], strict=True)},
            rams_day_before={
                calendar.mtu_at(p.start): before[key, p.other] for p in paired if (key, p.other) in before
            },
        )
    return stars


def _starred_rows(reader: Reader, day: date, starred: Sequence[str]) -> pd.DataFrame:
    rows = constraints.constraints(reader.frame(FINAL_DOMAIN, day, list(constraints.COLUMNS)))
    return rows[rows["key"].isin(starred) & rows["ram"].notna()]
