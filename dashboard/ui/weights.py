"""The constraints behind a limit, as lines of a chart's hover."""

import pandas as pd

from dashboard.archive.labels import Labels
from dashboard.market.numbers import mw, written
from dashboard.ui.figures import plain


def weight_lines(rows: pd.DataFrame, labels: Labels) -> list[str]:
    """`NAME: weight × RAM` for each row."""
    return [
        f"{plain(labels.shown(row).text, 120)}: {written(row['weight'], 2)} × {mw(row['ram'])}"
        for row in rows.to_dict("records")
    ]
