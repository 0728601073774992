"""What a final domain is compared with, and at which times the two can be compared."""

from dataclasses import dataclass
from datetime import date

from dashboard.analysis.time_of_day import Pairing, caveats, pairings
from dashboard.archive.reader import Reader
from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.calendar import DAY, Mtu
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, Dataset
from dashboard.market.errors import BadInput, NotPublished, quoted
from dashboard.questions.query import Query

PRELIMINARY = "preliminary"


@dataclass(frozen=True)
class Comparison:
    """The final domain of `day` against the domain `other` of `other_day`."""

    day: date
    other_day: date
    other: Dataset = FINAL_DOMAIN

    @staticmethod
    def asked(query: Query) -> "Comparison":
        """From `against`: a day, by default the one before, or "preliminary"."""
        text = query.text("against")
        if text.strip().lower() == PRELIMINARY:
            return Comparison(query.day, query.day, PRELIMINARY_DOMAIN)
        try:
            return Comparison(query.day, query.date("against", query.day - DAY))
        except BadInput:
            problem = f"{quoted(text)} is neither a day such as 2026-03-10 nor {quoted(PRELIMINARY)}"
            raise BadInput("against", problem) from None

    @property
    def tables(self) -> list[tuple[Dataset, date]]:
        return [(FINAL_DOMAIN, self.day), (self.other, self.other_day)]

    @property
    def baseline(self) -> str:
        return "the preliminary domain" if self.other is PRELIMINARY_DOMAIN else str(self.other_day)

    def pairings(self, reader: Reader) -> tuple[Pairing, ...]:
        """Every quarter-hour of the day, held or not."""
        # Only a preliminary domain has to be fetched to tell its resolution.
        own, other = (
            calendar.mtu_length(day) if dataset.fixed_resolution else reader.status(dataset, day).resolution
            for dataset, day in self.tables
        )
        return pairings(self.day, own, self.other_day, other)

    def comparable(self, reader: Reader, mtu: Mtu | None) -> tuple[list[Pairing], list[str]]:
        """The pairings of the day or of `mtu` that both domains hold, and what to know about them."""
        own, other = (reader.status(*table) for table in self.tables)
        asked = [p for p in self.pairings(reader) if mtu is None or p.quarter.start in mtu]
        notes = caveats(asked, self.other_day)
        lacking = {
            own.name: [p for p in asked if not _holds(own, p.start)],
            other.name: [p for p in asked if p.other and not _holds(other, p.other)],
        }
        notes += [
            f"{calendar.describe([p.quarter for p in gaps])} is not compared: {name} has no rows then."
            for name, gaps in lacking.items()
            if gaps
        ]
        held = [p for p in asked if _holds(own, p.start) and _holds(other, p.other)]
        if not held:
            raise NotPublished(" ".join(notes))
        if own.resolution > other.resolution:
            notes.append(f"Each hour is compared with the mean of its quarter-hours in {other.name}.")
        if own.resolution < other.resolution:
            notes.append(f"{other.name} is hourly: each quarter-hour is compared with its hour.")
        return held, notes


def _holds(status: Status, start: object) -> bool:
    return status.held is not None and start in status.held.counts
