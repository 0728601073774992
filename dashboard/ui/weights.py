"""The constraints behind a limit, as lines of a chart's hover."""

from collections.abc import Iterable
from typing import Any

from dashboard.archive.labels import Labels
from dashboard.market.numbers import mw, written
from dashboard.ui.figures import plain


def weight_lines(rows: Iterable[Any], labels: Labels) -> list[str]:
    """`NAME: weight × RAM` for each of a table's named tuples."""
    return [f"{plain(labels.shown(row).text, 120)}: {written(row.weight, 2)} × {mw(row.ram)}" for row in rows]
