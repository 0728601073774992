"""Randomness that depends on a name and a time alone, so that any hour can be made without the others."""

import zlib
from dataclasses import dataclass
from datetime import datetime
from enum import Enum

import numpy as np

from dashboard.market.calendar import HOUR


class Stage(Enum):
    """How much is known: the nearer to delivery, the more."""

    PRELIMINARY = "preliminary"
    FINAL = "final"
    AUCTION = "auction"


def generator(stream: str, *keys: int) -> np.random.Generator:
    return np.random.default_rng([zlib.crc32(stream.encode()), *keys])


def epoch_hours(instant: datetime) -> float:
    return instant.timestamp() / HOUR.total_seconds()


def drift(stream: str, instant: datetime, hours: float, size: int = 1) -> np.ndarray:
    """`size` smooth curves of about unit spread, which forget their past after `hours`."""
    knot, part = divmod(epoch_hours(instant) / hours, 1)
    before, after = (generator(stream, int(knot) + step).standard_normal(size) for step in (0, 1))
    return before + (after - before) * part * part * (3 - 2 * part)


@dataclass(frozen=True)
class Episode:
    """Something going on. `which` and `size` lie in [0, 1) and last as long as it does."""

    subject: int
    which: float
    size: float

    def among(self, count: int) -> int:
        return int(self.which * count)


@dataclass(frozen=True)
class Hazard:
    """In every `period` hours, each subject has this `chance` of an episode of `shortest` hours or more."""

    stream: str
    period: int
    chance: float
    shortest: int

    def episodes(self, hour: datetime, stage: Stage, subjects: int) -> list[Episode]:
        block, offset = divmod(int(epoch_hours(hour)), self.period)
        hit, length, start, notice, which, size = generator(self.stream, block).random((6, subjects))
        length = self.shortest + length * (self.period - self.shortest)
        start *= self.period - length
        # Some are called off after the preliminary domain, and some come too late for it.
        known = notice < 0.85 if stage is Stage.PRELIMINARY else notice > 0.08
        active = (hit < self.chance) & known & (start <= offset) & (offset < start + length)
        return [Episode(int(n), which[n], size[n]) for n in np.flatnonzero(active)]
