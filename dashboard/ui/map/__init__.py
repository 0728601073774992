"""Maps of the Nordic bidding zones, as Plotly figures that fill any box and scale their labels with it."""

from dashboard.ui.map.frame import map_chart, map_key
from dashboard.ui.map.limits import limits_map
from dashboard.ui.map.result import result_map
from dashboard.ui.map.shades import choropleth

__all__ = ["choropleth", "limits_map", "map_chart", "map_key", "result_map"]
