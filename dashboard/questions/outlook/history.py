"""The outlooks of earlier days against what cleared: the fit and the track record.

They rest on what the archive holds, and fetch nothing. A day is slow, so its figures are kept on disk.
"""

import json
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, fields, replace
from datetime import date
from functools import lru_cache, partial
from typing import Any

import pandas as pd

from dashboard.analysis.outlook import scores
from dashboard.analysis.outlook.cleared import Cleared
from dashboard.analysis.outlook.estimate import Assumptions, Auctions
from dashboard.analysis.outlook.overlay import Overlay
from dashboard.archive.files import replacing
from dashboard.archive.reader import Reader
from dashboard.archive.store import NotHeld, Store
from dashboard.market.calendar import DAY
from dashboard.market.datasets import FINAL_DOMAIN, REFERENCE_NET_POSITIONS, SHADOW_PRICES, Dataset
from dashboard.market.errors import Unavailable
from dashboard.questions.memo import T, UnderWay, count_step, remembered_for
from dashboard.questions.outlook.basis import Basis, read_result
from dashboard.questions.recent_prices import days_before

FIT_DAYS, RECORD_DAYS = 14, 30
# Raise it with any change to the method, and every day is scored anew.
_VERSION = 2


@dataclass(frozen=True)
class Overrides:
    """What the user gives in place of the fit."""

    k: float | None = None
    shift: float | None = None
    abroad: float | None = None

    def over(self, fitted: Assumptions) -> Assumptions:
        return replace(fitted, **{name: value for name, value in asdict(self).items() if value is not None})

    @property
    def leave_nothing_to_fit(self) -> bool:
        return None not in astuple(self)


FITTED = Overrides()


@dataclass(frozen=True)
class Fit:
    assumed: Assumptions
    days: int  # that it rests on; none for the defaults


class Scoring(UnderWay):
    def __init__(self, steps: int, total: int) -> None:
        super().__init__(steps)
        self.total = total


@dataclass(frozen=True)
class _Held:
    """A day with its domain, its result and the result of the day before."""

    basis: Basis
    revisions: tuple[str, ...]


def fit(reader: Reader, day: date, overrides: Overrides = FITTED) -> Fit:
    """On the days before `day`. Raises `Scoring` for a reader that does not wait."""
    days = () if overrides.leave_nothing_to_fit else _held(reader.archive.store, day, FIT_DAYS)
    errors = _scored(_trials, reader, days) if len(days) >= scores.FEWEST_TO_FIT else []
    return Fit(overrides.over(scores.best(errors)), len(errors) if len(errors) >= scores.FEWEST_TO_FIT else 0)


def record(reader: Reader, day: date, overrides: Overrides = FITTED) -> pd.DataFrame:
    """A row per day before `day`: its `Assumptions`, as fitted before it, and its `scores.score`.

    Raises `Scoring` for a reader that does not wait.
    """
    days, first = _held(reader.archive.store, day, RECORD_DAYS + FIT_DAYS), day - RECORD_DAYS * DAY
    return _scored(_record, reader, days, first, overrides)


def _scored(compute: Callable[..., T], reader: Reader, days: tuple[_Held, ...], *arguments: Hashable) -> T:
    try:
        return remembered_for(compute, reader, [], days, *arguments, slow=True)
    except UnderWay as work:
        raise Scoring(work.steps, len(days)) from None


def _held(store: Store, before: date, count: int) -> tuple[_Held, ...]:
    """In time order. A selection of a day's rows is no domain and no result."""

    def revision(dataset: Dataset, day: date) -> str:
        held = store.holding(dataset, day)
        return held.revision if held and held.rows and not held.filtered_mtus else ""

    days = []
    for day in reversed(days_before(before, count)):
        # The shadow-price table repeats the final domain, and is read without its result in its place.
        domain = FINAL_DOMAIN if revision(FINAL_DOMAIN, day) else SHADOW_PRICES
        shifts = all(revision(REFERENCE_NET_POSITIONS, each) for each in (day, day - DAY))
        basis = Basis(day, domain, day - DAY, shifts)
        revisions = tuple(revision(*table) for table in (*basis.tables, (SHADOW_PRICES, day)))
        if all(revisions):
            days.append(_Held(basis, revisions))
    return tuple(days)


def _trials(reader: Reader, days: tuple[_Held, ...]) -> list[list[float]]:
    scorer, found = _Scorer(reader.archive.store), []
    for held in days:
        found.append(scorer.trials(held))
        count_step()
    return [errors for errors in found if errors]


def _record(reader: Reader, days: tuple[_Held, ...], first: date, overrides: Overrides) -> pd.DataFrame:
    scorer, rows = _Scorer(reader.archive.store), []
    tried: dict[date, list[float]] = {}
    for held in days:
        day = held.basis.day
        earlier = [errors for each, errors in tried.items() if each >= day - FIT_DAYS * DAY]
        assumed = overrides.over(scores.best(earlier))
        if day >= first and (sums := scorer.score(held, assumed, keep=overrides == FITTED)):
            rows.append({"day": day, **asdict(assumed), **sums})
        if not overrides.leave_nothing_to_fit and (errors := scorer.trials(held)):
            tried[day] = errors
        count_step()
    return pd.DataFrame(rows, columns=["day", *(field.name for field in fields(Assumptions)), *scores.SUMS])


class _Scorer:
    """For days in time order, so that a day's result, once read, serves as the next day's reference."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._result = lru_cache(2)(partial(read_result, store))
        self._last: tuple[Basis, Auctions, Cleared] | None = None

    def trials(self, held: _Held) -> list[float] | None:
        return self._kept("trials", held, [], lambda: scores.trials(*self._read(held.basis)), keep=True)

    def score(self, held: _Held, assumed: Assumptions, *, keep: bool) -> dict[str, float] | None:
        def compute() -> dict[str, float] | None:
            auctions, actual = self._read(held.basis)
            return scores.score(auctions.estimate(assumed)[0], auctions, actual)

        return self._kept("score", held, list(astuple(assumed)), compute, keep=keep)

    def _read(self, basis: Basis) -> tuple[Auctions, Cleared]:
        if self._last is None or self._last[0] != basis:
            overlay = Overlay(basis.read_domain(self._store), self._result(basis.like))
            auctions = overlay.auctions(*basis.read_positions(self._store))
            self._last = (basis, auctions, self._result(basis.day).cleared)
        return self._last[1:]

    def _kept(
        self, name: str, held: _Held, given: list[float], compute: Callable[[], Any], *, keep: bool
    ) -> Any:
        """None for a day that cannot be scored."""
        path = self._store.state / "outlook" / f"{held.basis.day}-{name}.json"
        stamp = [_VERSION, *held.revisions, *given]
        with suppress(OSError, ValueError, KeyError, TypeError):
            if (kept := json.loads(path.read_bytes()))["stamp"] == stamp:
                return kept["figures"]
        try:
            figures = compute()
        except (NotHeld, Unavailable):
            return None
        if keep:
            # An archive that cannot be written only costs the time again.
            with suppress(OSError), replacing(path, durable=False) as draft:
                draft.write_text(json.dumps({"stamp": stamp, "figures": figures}))
        return figures
