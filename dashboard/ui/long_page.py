"""For a page whose pictures need the whole window: its tables follow below, and only the page scrolls."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.market.columns import Column
from dashboard.ui.blocks import Child, card
from dashboard.ui.grid import grid, unscrolled


def first_screen(*children: Child) -> Component:
    """As high as the window, less a glimpse of what follows."""
    return html.Div(list(children), className="first-screen")


def whole_tables(*children: Child) -> Component:
    """`assets/painting.js` mounts them once the first screen is painted."""
    return html.Div(list(children), className="whole-tables", id="whole-tables")


def whole_table(
    title: str, name: str, rows: pd.DataFrame, columns: Sequence[Column], note: Child = None, **options: Any
) -> Component:
    """A grid as high as its rows."""
    return card(title, unscrolled(grid(name, rows, columns, **options)), note=note, grow=0)
