"""One value a zone, as colour and as a figure."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from dashboard.market.numbers import written
from dashboard.market.zones import REAL_ZONES
from dashboard.ui.controls import link
from dashboard.ui.map.canvas import Paint
from dashboard.ui.map.plans import COMPACT
from dashboard.ui.map.zones import ZoneMark, draw_scale, shade, zone_map


def choropleth(
    values: Mapping[str, float | None], title: str, decimals: int = 5, selected: str | None = None
) -> dict[str, Any]:
    """The real zones coloured around zero. A zone without a value shows a dash; other keys are ignored."""
    limit = scale_limit(values.get(zone) for zone in REAL_ZONES)
    marks = {
        zone: ZoneMark(
            [written(values.get(zone), decimals, signed=True)],
            [f"{title}: {written(values.get(zone), decimals, signed=True)}"],
            tint(values.get(zone), limit),
            link(hub=zone),
            zone == selected,
        )
        for zone in REAL_ZONES
    }
    canvas = zone_map(COMPACT, marks)
    if limit:
        draw_scale(canvas, title, limit, decimals)
    return canvas.figure()


def scale_limit(values: Iterable[float | None]) -> float:
    return max((abs(value) for value in values if value is not None and pd.notna(value)), default=0.0)


def tint(value: float | None, limit: float) -> Paint | None:
    if value is None or pd.isna(value):
        return None
    return shade(max(-1, min(1, value / limit)) if limit else 0)
