"""Maps of the Nordic bidding zones, as Plotly figures that fill any box and scale their labels with it."""

from dashboard.ui.map.frame import map_chart, map_key
from dashboard.ui.map.limits import limits_map
from dashboard.ui.map.prices import price_key, price_map
from dashboard.ui.map.result import result_key, result_map
from dashboard.ui.map.shades import choropleth

__all__ = [
    "choropleth",
    "limits_map",
    "map_chart",
    "map_key",
    "price_key",
    "price_map",
    "result_key",
    "result_map",
]
