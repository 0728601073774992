"""Panels that list: the widest spreads, the dearest constraints, changes and stars."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa
from dash import html
from dash.development.base_component import Component

from dashboard.analysis import constraints
from dashboard.analysis.clearing import uncleared
from dashboard.analysis.spreads import PRICED_ZONES, widest_spreads
from dashboard.archive.reader import Reader
from dashboard.market import calendar, numbers
from dashboard.market.calendar import DAY, Mtu
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from dashboard.questions.changes import main_cause, movers, ram_changes
from dashboard.questions.comparison import Comparison
from dashboard.questions.congestion import dearest
from dashboard.questions.memo import remembered
from dashboard.questions.results import check_result, priced_rows
from dashboard.ui import states
from dashboard.ui.blocks import Child, cnec_link
from dashboard.ui.controls import link
from dashboard.ui.glance.panel import Entry, Panel, ranked
from dashboard.ui.glance.result import result_of

Body = Sequence[Child]
Row = Mapping[str, Any]

_LISTED = 6


def spreads_panel(reader: Reader, when: date | Mtu) -> Panel:
    scope = "Between neighbours, EUR/MWh" if isinstance(when, Mtu) else "Day’s mean, EUR/MWh"
    return Panel("Widest spreads", scope, link("/spreads", **_at(when)), partial(_spreads, reader, when))


def constraints_panel(reader: Reader, when: date | Mtu) -> Panel:
    if isinstance(when, Mtu):
        scope, href = "Shadow price, EUR/MWh", link("/market-result", **_at(when))
    else:
        scope, href = "Day’s rent, EUR", link("/congestion", **{"from": when, "to": when})
    return Panel("Dearest constraints", scope, href, partial(_constraints, reader, when))


def changes_panel(reader: Reader, when: date | Mtu) -> Panel:
    href = link("/changes", **_at(when), scope="mtu" if isinstance(when, Mtu) else "day")
    scope = "RAM, MW" if isinstance(when, Mtu) else "Mean RAM, MW"
    since = "yesterday" if _day(when) == calendar.today() else f"{_day(when) - DAY:%A}"
    return Panel(f"Changes since {since}", scope, href, partial(_changes, reader, when))


def starred_panel(reader: Reader, mtu: Mtu, *, scrolls: bool = True) -> Panel:
    scope = f"RAM, {mtu.interval}, MW" if scrolls else "Binding and tightest first; RAM, MW"
    return Panel("Starred constraints", scope, link("/cnec"), partial(_starred, reader, mtu, scrolls))


def _spreads(reader: Reader, when: date | Mtu) -> Body:
    if not isinstance(when, Mtu):
        check_result(reader, when)
    widest = remembered(_widest, reader, [(SHADOW_PRICES, _day(when))], when)
    if widest.empty:
        return [
            states.state("empty", "No spread", "No two neighbours are known to differ in price, DK1 aside.")
        ]
    entries = [
        Entry(
            html.A(
                f"{row['from']} → {row['to']}",
                href=link("/spreads", **_at(when), **{"from": row["from"], "to": row["to"]}),
                title=f"{row['to']} is the dearer",
            ),
            [
                f"{numbers.written(row['contribution'], 2)} from ",
                _link(reader, row),
            ],
            row["spread"],
            numbers.written(row["spread"], 2),
        )
        for row in widest.to_dict("records")
    ]
    return [ranked(entries, "Spreads")]


def _widest(reader: Reader, when: date | Mtu) -> pd.DataFrame:
    return widest_spreads(priced_rows(reader, when), _LISTED)


def _constraints(reader: Reader, when: date | Mtu) -> Body:
    if isinstance(when, Mtu):
        bound = result_of(reader, when, PRICED_ZONES[0]).constraints.head(_LISTED).to_dict("records")
        entries = [
            Entry(
                _link(reader, row),
                [_listed(row["place"], row["tso"])],
                row["shadowPrice"],
                numbers.written(row["shadowPrice"], 2),
            )
            for row in bound
        ]
    else:
        check_result(reader, when)
        bound = remembered(dearest, reader, [(SHADOW_PRICES, when)], when, _LISTED).to_dict("records")
        entries = [
            Entry(_link(reader, row), [_binding(row)], row["rent"], numbers.euros(row["rent"], unit=False))
            for row in bound
        ]
    nothing = states.state("empty", "Nothing binds", "No constraint has a shadow price.")
    return [ranked(entries, "Constraints") if entries else nothing]


def _binding(row: Row) -> str:
    return _listed(
        f"{numbers.in_hours(row['hoursBinding'])}, on average {numbers.price(row['meanShadowPrice'])}",
        row["zones"],
    )


def _listed(*texts: object) -> str:
    return " · ".join(text for text in texts if isinstance(text, str) and text)


def _link(reader: Reader, row: Row) -> Component:
    return cnec_link(reader.labels, row["mrId"], row["cnecName"])


def _changes(reader: Reader, when: date | Mtu) -> Body:
    day = _day(when)
    finding = ram_changes(reader, Comparison(day, day - DAY), when if isinstance(when, Mtu) else None)
    entries = [
        Entry(_link(reader, row), [_why(row)], row["change"], numbers.written(row["change"], signed=True))
        for _, row in movers(finding.table).head(_LISTED).iterrows()
    ]
    return [
        ranked(entries, "Changes", signed=True)
        if entries
        else states.state("nothing", "None found", finding.headline)
    ]


def _why(row: pd.Series) -> str:
    margins = f"{numbers.written(row['ramBefore'])} → {numbers.mw(row['ram'])}"
    return f"{margins}, mostly from {main_cause(row).title}{'' if row['nonRedundant'] else '; redundant'}"


def _starred(reader: Reader, mtu: Mtu, scrolls: bool) -> Body:
    if not (stars := reader.labels.stars):
        return [states.state("nothing", "None yet", "Star a constraint on its page to follow it here.")]
    columns = [*constraints.COLUMNS, "cneStatus"]
    result = reader.optional(SHADOW_PRICES, mtu, columns)
    rows = reader.frame(FINAL_DOMAIN, mtu, columns) if result is None else result
    has_result = (
        result is not None and "shadowPrice" in result and not uncleared(pa.Table.from_pandas(result))
    )
    known = constraints.constraints(rows).set_index("key").reindex(stars)
    entries = [
        Entry(
            cnec_link(reader.labels, key, row["cnecName"] if pd.notna(row["cnecName"]) else key),
            [_standing(row, has_result)],
            row["ram"],
            numbers.written(row["ram"]),
        )
        for key, row in known.sort_values(["shadowPrice", "ram"], ascending=[False, True]).iterrows()
    ]
    return [ranked(entries if scrolls else entries[:_LISTED], "Stars", whole=scrolls)]


def _standing(row: pd.Series, has_result: bool) -> str:
    if pd.isna(row["cnecName"]):
        return "Not in this MTU’s domain"
    if row.get("cneStatus") == "OUT":
        return "Not valid in this MTU: its status is OUT"
    if not has_result:
        return "No market result"
    return "Not binding" if pd.isna(row["shadowPrice"]) else f"Binding at {numbers.price(row['shadowPrice'])}"


def _day(when: date | Mtu) -> date:
    return when.day if isinstance(when, Mtu) else when


def _at(when: date | Mtu) -> dict[str, object]:
    return {"date": when.day, "mtu": when.label} if isinstance(when, Mtu) else {"date": when}
