"""Which MTUs ran on a backup domain. The table's field names are unknown, so only its values are read."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

import pyarrow as pa

from dashboard.market import calendar
from dashboard.market.calendar import HOUR, Mtu, Span
from dashboard.market.columns import TIME

_STAMP = r"\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?"
_INTERVAL = re.compile(f"({_STAMP}) ?/ ?({_STAMP})")


@dataclass(frozen=True)
class Backup:
    mtu: Mtu
    references: tuple[Span, ...]  # where its domain was taken from, if the table says

    @property
    def kind(self) -> str:
        return {0: "backup", 1: "reference-MTU backup"}.get(len(self.references), "spanning backup")

    @property
    def taken_from(self) -> str:
        return " and ".join(calendar.stamp_label(span.start) for span in self.references)


def backups(rows: pa.Table) -> list[Backup]:
    """One per MTU, in time order. A row that refers to whole hours stands for its whole hour."""
    references: dict[datetime, list[Span]] = {}
    for row in rows.to_pylist():
        found = _INTERVAL.findall(" ".join(str(value) for value in row.values()))
        references.setdefault(row[TIME].astimezone(UTC), []).extend(
            Span(*map(_instant, ends)) for ends in found
        )
    by_mtu = {}
    for start, spans in sorted(references.items()):
        is_hourly = spans and start.minute == 0 and all(span.end - span.start == HOUR for span in spans)
        covered = Span(start, start + HOUR) if is_hourly else calendar.mtu_at(start)
        for mtu in calendar.mtus(calendar.day_of(start)):
            if mtu.start in covered:
                by_mtu[mtu] = Backup(mtu, tuple(dict.fromkeys(spans)))
    return list(by_mtu.values())


def _instant(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=UTC)
