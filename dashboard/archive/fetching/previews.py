"""Parts of a day that is not held: an MTU fetched ahead of it, or the pieces that it comes in."""

import json
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pyarrow as pa

from dashboard.archive.files import replacing
from dashboard.market import calendar, tables
from dashboard.market.calendar import HOUR, Mtu, Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import NordflowError
from dashboard.sources.source import Answer, Source

# Nothing rechecks a part, so it is served only briefly, and is fetched anew before that time is up.
_SERVED_FOR, _RENEWED_AFTER = timedelta(minutes=5), timedelta(minutes=4)
_FORGOTTEN_AFTER = 24 * 3600
_STAMPS = ("as_of", "published_at")


@dataclass(frozen=True)
class Piece:
    span: Span
    read_at: datetime
    path: Path

    def answer(self) -> Answer | None:
        """None if it has gone, or is damaged."""
        try:
            rows = pa.ipc.open_stream(self.path.read_bytes()).read_all()
            noted = json.loads(rows.schema.metadata[b"nordflow"])
        except (OSError, ValueError, KeyError, TypeError):
            return None
        as_of, published_at = (noted[name] and datetime.fromisoformat(noted[name]) for name in _STAMPS)
        return Answer(rows.replace_schema_metadata(), noted["fingerprint"], as_of, published_at)


class Previews:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def pieces(self, dataset: Dataset, day: date) -> list[Piece]:
        """Of any age, the latest first."""
        found = []
        for path in self._day(dataset, day).glob("*.arrow"):
            start, end, read_at = (datetime.fromtimestamp(int(text), UTC) for text in path.stem.split("-"))
            found.append(Piece(Span(start, end), read_at, path))
        return sorted(found, key=lambda piece: piece.read_at, reverse=True)

    def tried(self, dataset: Dataset, mtu: Span) -> bool:
        return self._covering(dataset, mtu, _RENEWED_AFTER) is not None

    def part(self, dataset: Dataset, span: Span) -> Answer | None:
        """The rows of `span`, with when they were read. They are of one piece: two may differ in age."""
        piece = self._covering(dataset, span, _SERVED_FOR)
        answer = piece.answer() if piece else None
        if piece is None or answer is None:
            return None
        rows = tables.within(answer.rows, span)
        if not _has_every_mtu(dataset, span, rows):  # the day may be half loaded
            return None
        return replace(answer, rows=rows, as_of=min(answer.as_of or piece.read_at, piece.read_at))

    def get(self, dataset: Dataset, mtu: Mtu) -> pa.Table | None:
        found = self.part(dataset, mtu)
        return found.rows if found else None

    def put(self, dataset: Dataset, span: Span, answer: Answer) -> None:
        folder = self._day(dataset, span.days[0])
        place = f"{span.start.timestamp():.0f}-{span.end.timestamp():.0f}"
        path = folder / f"{place}-{int(calendar.now().timestamp())}.arrow"
        noted = {name: getattr(answer, name) for name in ("fingerprint", *_STAMPS)}
        rows = answer.rows.replace_schema_metadata(
            {"nordflow": json.dumps(noted, default=datetime.isoformat)}
        )
        options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
        with (
            replacing(path, durable=False) as draft,
            pa.ipc.new_stream(draft, rows.schema, options=options) as stream,
        ):
            stream.write_table(rows)
        with suppress(OSError):  # another process is tidying up too
            for earlier in set(folder.glob(f"{place}-*.arrow")) - {path}:
                earlier.unlink()
            for other in self._folder.iterdir():
                if time.time() - other.stat().st_mtime > _FORGOTTEN_AFTER:
                    shutil.rmtree(other, ignore_errors=True)

    def fetch(self, source: Source, dataset: Dataset, mtu: Mtu) -> None:
        with suppress(NordflowError, OSError):
            self.put(dataset, mtu, source.fetch(dataset, mtu))

    def clear(self, dataset: Dataset, day: date) -> None:
        shutil.rmtree(self._day(dataset, day), ignore_errors=True)

    def _covering(self, dataset: Dataset, span: Span, oldest: timedelta) -> Piece | None:
        for piece in self.pieces(dataset, span.days[0]):
            is_recent = timedelta(0) <= calendar.now() - piece.read_at < oldest
            if is_recent and piece.span.start <= span.start and span.end <= piece.span.end:
                return piece
        return None

    def _day(self, dataset: Dataset, day: date) -> Path:
        return self._folder / f"{dataset.name}-{day}"


def _has_every_mtu(dataset: Dataset, span: Span, rows: pa.Table) -> bool:
    starts = tables.rows_per_start(rows)
    is_hourly = not dataset.fixed_resolution and not any(start.minute for start in starts)
    mtus = calendar.mtus(span.days[0], HOUR if is_hourly else None)
    return bool(starts) and all(mtu.start in starts for mtu in mtus if mtu.start in span)
