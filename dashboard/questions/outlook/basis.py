"""What an outlook rests on: which domain, and which earlier day's result. Never the day's own result."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
import pyarrow as pa

from dashboard.analysis.outlook.days import DomainDay, ResultDay, columns_of
from dashboard.archive.reader import NoResult, Reader, absent
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.calendar import Span
from dashboard.market.datasets import (
    FINAL_DOMAIN,
    PRELIMINARY_DOMAIN,
    REFERENCE_NET_POSITIONS,
    SHADOW_PRICES,
    Dataset,
)
from dashboard.market.errors import BadInput, NotPublished
from dashboard.questions.recent_prices import RECENT_DAYS, days_before
from dashboard.questions.results import check_result


@dataclass(frozen=True)
class Basis:
    day: date
    domain: Dataset
    like: date
    shifts: bool  # whether both days' reference net positions are held

    @property
    def is_preliminary(self) -> bool:
        return self.domain is PRELIMINARY_DOMAIN

    @property
    def stage(self) -> str:
        return "preliminary" if self.is_preliminary else "final"

    @property
    def like_name(self) -> str:
        """Its weekday, while that can mean no other day."""
        return f"{self.like:%A}" if (self.day - self.like).days < 7 else str(self.like)

    @property
    def tables(self) -> list[tuple[Dataset, date]]:
        positions = [(REFERENCE_NET_POSITIONS, day) for day in (self.day, self.like) if self.shifts]
        return [(self.domain, self.day), (SHADOW_PRICES, self.like), *positions]

    def read_domain(self, store: Store) -> DomainDay:
        return DomainDay(self.day, _read(store, self.domain, self.day, results=False))

    def read_positions(self, store: Store) -> list[pd.DataFrame | None]:
        days = (self.day, self.like)
        return [store.read(REFERENCE_NET_POSITIONS, day).to_pandas() if self.shifts else None for day in days]


def read_result(store: Store, day: date) -> ResultDay:
    return ResultDay(day, _read(store, SHADOW_PRICES, day, results=True))


def basis_of(reader: Reader, day: date, like: date | None = None) -> tuple[Basis, list[str]]:
    """With what it had to make do without. Raises `Absent` while there is no domain or no reference."""
    if like and like >= day:
        raise BadInput("like", f"must be a day before {day}: an outlook reads no later result")
    notes: list[str] = []
    domain = _domain(reader, day, notes)
    if like:
        check_result(reader, like)
    like = like or _latest_result(reader, day, notes)
    # They come with the final domain.
    positions = [
        reader.status(REFERENCE_NET_POSITIONS, each) for each in (day, like) if domain is FINAL_DOMAIN
    ]
    return Basis(day, domain, like, shifts=bool(positions) and all(s.held for s in positions)), notes


def _domain(reader: Reader, day: date, notes: list[str]) -> Dataset:
    final = reader.status(FINAL_DOMAIN, day)
    if final.state == "held":
        return FINAL_DOMAIN
    # While the final one is on its way, a preliminary one is not worth fetching.
    if final.state == "loading" and not reader.archive.store.holding(PRELIMINARY_DOMAIN, day):
        raise absent(final)
    early = reader.status(PRELIMINARY_DOMAIN, day)
    if early.state != "held":
        comes_first = early.state == "loading" or (early.state == "unpublished" and not early.is_past_due)
        raise absent(early if comes_first else final)
    notes.append(f"This rests on the preliminary domain, which the TSOs have not validated. {final.absence}")
    return PRELIMINARY_DOMAIN


def _latest_result(reader: Reader, day: date, notes: list[str]) -> date:
    """Only the latest that can be out is fetched, and the one before while that is still awaited."""
    fetches, first = True, None
    for each in days_before(day, RECENT_DAYS):
        if not (fetches or reader.archive.store.holding(SHADOW_PRICES, each)):
            continue
        status = reader.status(SHADOW_PRICES, each)
        if status.state == "loading":
            raise absent(status)
        try:
            if status.held:
                check_result(reader, each)
                return each
            why = absent(status)
        except NoResult as error:
            why = error
        fetches = first is None and status.state == "unpublished" and not status.late
        if first is None and not fetches:
            notes.append(f"{why} An earlier day is the reference.")
        first = first or why
    raise first or NotPublished(f"No market result of the {RECENT_DAYS} days before {day} is out.")


def _read(store: Store, dataset: Dataset, day: date, *, results: bool) -> pa.Table:
    names = store.read(dataset, day, Span(calendar.at(day), calendar.at(day))).column_names
    return store.read(dataset, day, columns=columns_of(names, results=results))
