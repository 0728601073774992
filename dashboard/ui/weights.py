"""The constraints behind a limit, as lines of a chart's hover."""

import pandas as pd

from dashboard.archive.labels import Labels
from dashboard.market.numbers import mw, written
from dashboard.ui.figures import plain


def weight_lines(rows: pd.DataFrame, labels: Labels) -> list[str]:
    """`NAME: weight × RAM` for each row."""
    return [
        f"{plain(labels.name(mrid, name), 90)}: {written(weight, 2)} × {mw(ram)}"
        for mrid, name, weight, ram in rows[["mrId", "cnecName", "weight", "ram"]].to_numpy()
    ]
