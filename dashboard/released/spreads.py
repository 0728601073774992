"""A released chart of a spread."""

import pandas as pd
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.calendar import Mtu
from dashboard.pages.spreads.figures import day_traces, marked_day_chart


def day_chart(
    parts: pd.DataFrame, totals: pd.Series, top: pd.DataFrame, mtu: Mtu, labels: Labels
) -> Component:
    return marked_day_chart(day_traces(parts, totals, top, mtu.day, labels), mtu)
