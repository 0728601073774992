"""What uses up one constraint's margin, from its row of the domain."""

import pandas as pd

from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.market.datasets import PTDF
from dashboard.market.zones import ZONES


def ptdfs_of(row: pd.Series) -> dict[str, float]:
    """By zone; NaN where the row has none."""
    named = row.reindex([PTDF.prefix + zone for zone in ZONES]).astype(float)
    return dict(zip(ZONES, named.tolist(), strict=True))


def loading_borders(row: pd.Series) -> pd.DataFrame:
    """The directed borders whose trade adds to its flow, by their zone-to-zone `ptdf`, the highest first."""
    ptdfs = ptdfs_of(row)
    borders = [way for pair in DISTINCT_PAIRS for way in (pair, pair.reverse)]
    loads = [sum(ptdfs[zone] * shift for zone, shift in border.exchange.items()) for border in borders]
    table = pd.DataFrame({"border": [border.name for border in borders], "ptdf": loads}).round(10)
    return table[table["ptdf"] > 0].sort_values("ptdf", ascending=False, kind="stable", ignore_index=True)
