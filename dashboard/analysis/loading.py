"""What uses up one constraint's margin, from its row of the domain."""

import pandas as pd

from dashboard.market.borders import DIRECTED_BORDERS
from dashboard.market.datasets import PTDF
from dashboard.market.zones import ZONES, is_continental


def ptdfs_of(row: pd.Series) -> dict[str, float]:
    """By zone; NaN where the row has none."""
    named = row.reindex([PTDF.prefix + zone for zone in ZONES]).astype(float)
    return dict(zip(ZONES, named.tolist(), strict=True))


def ptdfs_against(row: pd.Series, reference: str) -> dict[str, float]:
    """Per MW sent to `reference`, and in Western Denmark to DK1. None depends on the slack."""
    ptdfs = ptdfs_of(row)
    return {zone: ptdf - ptdfs["DK1" if is_continental(zone) else reference] for zone, ptdf in ptdfs.items()}


def loading_borders(row: pd.Series) -> pd.DataFrame:
    """The directed borders whose trade adds to its flow, by their zone-to-zone `ptdf`, the highest first."""
    ptdfs = ptdfs_of(row)
    loads = [
        sum(ptdfs[zone] * shift for zone, shift in border.exchange.items()) for border in DIRECTED_BORDERS
    ]
    table = pd.DataFrame({"border": [border.name for border in DIRECTED_BORDERS], "ptdf": loads}).round(10)
    return table[table["ptdf"] > 0].sort_values("ptdf", ascending=False, kind="stable", ignore_index=True)
