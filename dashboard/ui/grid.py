"""The one table: AG Grid, set up from `Column`s. `assets/grid.js` holds the formats that `kind` names."""

from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from itertools import groupby
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from dashboard.market.calendar import stamp_label
from dashboard.market.cells import texts
from dashboard.market.cnec_names import NAMING, shown_name
from dashboard.market.columns import TIME, Column
from dashboard.market.places import place_label
from dashboard.market.tables import INSTANT
from dashboard.questions.question import Finding
from dashboard.ui.names import border_href, border_named

_PLACE_COLUMNS = ("border", "zones", "place")
# In px at the usual font size. Text columns are as wide as their values, within limits.
_WIDTHS = {"id": 108, "time": 146, "flag": 84, "quantity": 76, "ptdf": 74, "price": 92, "share": 80}
_TEXT_WIDTHS = {"mrId": 100, "tso": 98, "cnecName": 250, "cnecType": 120} | dict.fromkeys(_PLACE_COLUMNS, 170)
_NARROWEST = {"cnecName": 230} | dict.fromkeys(_PLACE_COLUMNS, 96)
_LETTER, _PADDING, _WIDEST = 7.2, 30, 440
_ROW, _NAMED_ROW = 1.93, 2.58  # rem; the second has a CNEC's two lines
_FRAME = 8.4  # rem: the title, the header, a scroll bar and the tools
_BARE_FRAME = 5  # rem: the header and the tools
_SCROLLBAR = 1.1  # rem
_FITS = 14  # so few columns stretch to fill the width


def grid(
    name: str,
    rows: pa.Table | pd.DataFrame,
    columns: Sequence[Column],
    *,
    pinned: Collection[str] = (),
    pinned_right: Collection[str] = (),
    descending: str = "",
    marked: datetime | None = None,
    empty: str = "No rows",
    hidden: Collection[str] = (),
    exported: bool = False,
) -> Component:
    """A column that `rows` lacks shows dashes. Rows at the time `marked` are highlighted and scrolled to.

    `cnecName` links to its page, by `mrId` if `rows` has that, and is shown as `shown_name_of` gives it.
    A border in a column `border`, `zones` or `place` links to its page. A column `href` (see `controls.link`)
    makes the first column a link, and a true `marked` highlights its row. `hidden` columns wait in the column
    chooser. The number filters are the URL's `where.NAME`; of the table that is `exported`, its `where`.
    """
    wanted = dict.fromkeys([*(column.name for column in columns), "mrId", "href", "marked"])
    if isinstance(rows, pd.DataFrame):
        needed = wanted.keys() | NAMING
        rows = pa.table(
            {key: pa.array(cells, from_pandas=True) for key, cells in rows.items() if key in needed}
        )
    held = set(rows.column_names)
    values = {key: _cells(rows[key]) for key in wanted if key in held}
    if marked and TIME in held:
        values["marked"] = pc.equal(rows[TIME], pa.scalar(marked, rows[TIME].type)).to_pylist()
    sides = dict.fromkeys(pinned, "left") | dict.fromkeys(pinned_right, "right")
    if "cnecName" in values:
        values |= _name_lines(rows)
    if "href" in values:
        values[f"{columns[0].name}.href"] = values.pop("href")
    stretch = sum(column.name not in hidden for column in columns) <= _FITS
    definitions = [_definition(column, values, sides, stretch) for column in columns]
    for definition in definitions:
        if definition["field"] == descending:
            definition["initialSort"] = "desc"
        if definition["field"] in hidden:
            definition["initialHide"] = True
    context = {"id": name, "filteredBy": "where" if exported else f"where.{name}"}
    return AgGrid(
        id=name,
        columnDefs=_in_groups(columns, definitions),
        # By column, which is a fraction of the size and time of records; the browser turns it back.
        rowData={"count": len(rows), "columns": values, "places": _places(values)},
        dashGridOptions={
            "localeText": {"noRowsToShow": empty, "noMatchingRows": "No row matches the filters"},
            "context": context,
        },
        className="grid",
        style={"height": None},
    )


def finding_grid(name: str, finding: Finding, **options: Any) -> Component:
    return grid(name, finding.table, finding.columns, **options)


def fitted(card: Any, rows: int) -> Component:
    """A card with a grid of so many rows, no higher than they need."""
    height = _NAMED_ROW if "cnecName" in card.children[-1].rowData["columns"] else _ROW
    card.style["--most"] = f"{_FRAME + rows * height:.1f}rem"
    return card


def unscrolled(table: Any, *, is_wide: bool = False) -> Any:
    """A grid as high as its rows. It has that room before they come, so that the page is laid out once."""
    table.dashGridOptions["domLayout"] = "autoHeight"
    frame = _BARE_FRAME + (_SCROLLBAR if is_wide else 0)
    table.style["minHeight"] = f"{frame + table.rowData['count'] * _ROW:.1f}rem"
    return table


def _name_lines(rows: pa.Table) -> dict[str, list[str]]:
    names = list(map(shown_name, *(texts(rows, key) for key in NAMING)))
    return {"cnecName.first": [n.first for n in names], "cnecName.second": [n.second for n in names]}


def _places(values: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """How each border among the cells is written, and where it leads."""
    cells = {cell for key in _PLACE_COLUMNS for cell in values.get(key, ())}
    return {cell: place for cell in sorted(cells, key=str) if (place := _place(cell))}


@lru_cache(maxsize=1024)
def _place(cell: str | None) -> dict[str, str] | None:
    if not (cell and (border := border_named(cell))):
        return None
    return {"text": place_label(cell) if cell == border.name else cell, "href": border_href(border)}


def _cells(values: pa.ChunkedArray) -> Any:
    if pa.types.is_timestamp(values.type):
        stamps = pc.unique(values).drop_null()
        labels = pa.array(
            list(map(_stamp, stamps.cast(INSTANT, safe=False).cast(pa.int64()).to_pylist())), pa.string()
        )
        values = labels.take(pc.index_in(values, stamps))
    if pa.types.is_floating(values.type):
        return values.to_numpy()  # NaN is written as null
    if pa.types.is_nested(values.type):
        return [None if value is None else str(value) for value in values.to_pylist()]
    if pa.types.is_string(values.type) or pa.types.is_large_string(values.type):
        return values.to_numpy().tolist()
    return values.to_pylist()


@lru_cache(maxsize=4096)
def _stamp(microseconds: int) -> str:
    return stamp_label(datetime.fromtimestamp(microseconds / 1e6, UTC))


@lru_cache(maxsize=4096)
def _least_width(header: str) -> int:
    """A header has two lines."""
    words = header.split()
    lines = min(max(len(" ".join(part)) for part in (words[:n], words[n:])) for n in range(len(words) + 1))
    return round(lines * _LETTER + _PADDING)


def _definition(
    column: Column, values: Mapping[str, Any], sides: Mapping[str, str], stretch: bool
) -> dict[str, Any]:
    header = f"{column.title} ({column.unit})" if column.unit and column.kind != "share" else column.title
    least = _least_width(header)
    width = round(max(least, _WIDTHS.get(column.kind) or _text_width(column, values.get(column.name))))
    definition = {
        "field": column.name,
        "headerName": header,
        "headerTooltip": column.help or column.title,
        "type": [column.kind, *_link_types(column, values)],
        "initialWidth": width,
        "initialPinned": sides.get(column.name),
    }
    if column.name.startswith(("border_", "z2z_")) and (place := _place(column.title)):
        definition["headerHref"] = place["href"]
    if stretch and column.name not in sides:
        # A figure is never cut.
        narrowest = min(width, _NARROWEST.get(column.name, 180)) if column.kind == "text" else width
        definition |= {"initialFlex": width, "minWidth": max(least, narrowest)}
    return definition


def _link_types(column: Column, values: Mapping[str, Any]) -> list[str]:
    if column.name == "cnecName":
        return ["cnec"]
    if column.name in _PLACE_COLUMNS:
        return ["place"]
    return ["link"] if f"{column.name}.href" in values else []


def _text_width(column: Column, cells: Any) -> float:
    if column.name in _TEXT_WIDTHS:
        return _TEXT_WIDTHS[column.name]
    distinct = set(() if cells is None else cells)
    longest = max((len(str(cell)) for cell in distinct if cell), default=0)
    # In steps, so that the columns do not shift from one MTU to the next.
    return min(_WIDEST, (longest + 3) // 4 * 4 * _LETTER + _PADDING)


def _in_groups(columns: Sequence[Column], definitions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    grouped: list[dict[str, Any]] = []
    for title, pairs in groupby(zip(columns, definitions, strict=True), lambda pair: pair[0].group):
        children = [definition for _, definition in pairs]
        grouped += [{"headerName": title, "children": children}] if title else children
    return grouped
