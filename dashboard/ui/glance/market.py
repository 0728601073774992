"""Panels that list: the widest spreads, the dearest constraints, changes and stars."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis import constraints
from dashboard.analysis.clearing import binds
from dashboard.analysis.prices import Levels
from dashboard.analysis.spreads import ACCURACY, PRICED_ZONES
from dashboard.archive.reader import NoResult, Reader
from dashboard.market import calendar, numbers
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import DAY, Mtu
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES, Dataset
from dashboard.questions.changes import main_cause, movers, ram_changes
from dashboard.questions.comparison import Comparison
from dashboard.questions.congestion import dearest
from dashboard.questions.levels import prices_revision
from dashboard.questions.memo import Tables, remembered
from dashboard.questions.results import check_result, priced_rows, result_rows
from dashboard.questions.widest import widest
from dashboard.ui import states
from dashboard.ui.blocks import Child
from dashboard.ui.controls import link
from dashboard.ui.credit import credit_line
from dashboard.ui.glance.panel import LISTED, Entry, Panel, constraint_entry, guarded, ranked
from dashboard.ui.glance.prices import levels_of
from dashboard.ui.names import border_link, cnec_name
from dashboard.ui.serialising import finished

Body = Sequence[Child]
Row = Mapping[Any, Any]


def spreads_panel(reader: Reader, when: date | Mtu) -> Panel:
    scope = "Between neighbours, EUR/MWh" if isinstance(when, Mtu) else "Day’s mean, EUR/MWh"
    return Panel("Widest spreads", scope, link("/spreads", **_at(when)), partial(_spreads, reader, when))


def constraints_panel(reader: Reader, when: date | Mtu) -> Panel:
    draw = partial(_constraints, reader, when)
    if isinstance(when, Mtu):
        # A wall may have room for only some of them.
        count = guarded(lambda: f": {len(_bound(reader, when))}", lambda *_: "")
        href = link("/market-result", **_at(when))
        return Panel(f"Binding constraints{count}", "Shadow price, EUR/MWh", href, draw)
    href = link("/congestion", **{"from": when, "to": when})
    return Panel("Dearest constraints", "Day’s rent, EUR", href, draw)


def changes_panel(reader: Reader, when: date | Mtu) -> Panel:
    href = link("/changes", **_at(when), scope="mtu" if isinstance(when, Mtu) else "day")
    scope = "RAM, MW" if isinstance(when, Mtu) else "Mean RAM, MW"
    today = calendar.day_of(reader.archive.status(FINAL_DOMAIN, _day(when)).now)
    since = "yesterday" if _day(when) == today else f"{_day(when) - DAY:%A}"
    return Panel(f"Changes since {since}", scope, href, partial(_changes, reader, when))


def starred_panel(reader: Reader, mtu: Mtu, *, scrolls: bool = True) -> Panel:
    scope = f"Margin left at {mtu.label}, MW" if scrolls else "Margin left, MW"
    count = "" if scrolls else guarded(lambda: f": {len(reader.labels.stars)}", lambda *_: "")
    return Panel(f"Starred constraints{count}", scope, link("/cnec"), partial(_starred, reader, mtu, scrolls))


def _kept(
    draw: Callable[[Reader, date | Mtu], Component],
    reader: Reader,
    tables: Tables,
    when: date | Mtu,
    prices: str = "",
) -> Body:
    """A list is the same in each MTU of its day, and at each of the wall's redraws."""
    return [remembered(_finished, reader, tables, draw, when, tuple(reader.labels.aliases.items()), prices)]


def _finished(
    reader: Reader, draw: Callable[[Reader, date | Mtu], Component], when: date | Mtu, *_: Hashable
) -> Component:
    return finished(draw(reader, when))


def _spreads(reader: Reader, when: date | Mtu) -> Body:
    if not isinstance(when, Mtu):
        check_result(reader, when)
    day = _day(when)
    return _kept(_spread_list, reader, [(SHADOW_PRICES, day)], when, prices_revision(reader, day))


def _spread_list(reader: Reader, when: date | Mtu) -> Component:
    entries = [
        _spread(
            when,
            (row["from"], row["to"]),
            row["spread"],
            [f"{numbers.written(row['contribution'], 2)} from ", cnec_name(reader.labels, row, inline=True)],
        )
        for row in widest(reader, when, LISTED).to_dict("records")
    ]
    levels = levels_of(reader, _day(when))
    over_cables = _dk1_spreads(levels, when) if levels else []
    if not (entries or over_cables):
        return states.state("empty", "No spread", "No two neighbours are known to differ in price.")
    listed = ranked(sorted([*entries, *over_cables], key=lambda entry: -entry.value)[:LISTED], "Spreads")
    credit = credit_line(levels.credit) if levels and over_cables else None
    return html.Div([listed, credit], className="result")


def _dk1_spreads(levels: Levels, when: date | Mtu) -> list[Entry]:
    """Those that are known in every MTU. The shadow prices cannot give them."""
    starts = [mtu.start for mtu in ([when] if isinstance(when, Mtu) else calendar.mtus(when))]
    means, entries = levels.prices.reindex(starts).mean(skipna=False), []
    for zone in PRICED_ZONES:
        cable, spread = BORDERS.get(f"DK1-{zone}"), means[zone] - means["DK1"]
        if cable and abs(spread) > ACCURACY:
            ends = cable.ends if spread > 0 else cable.reverse.ends
            entries.append(_spread(when, ends, abs(spread), [f"Over {cable.link}, by DK1’s published price"]))
    return entries


def _spread(when: date | Mtu, ends: tuple[str, str], spread: float, detail: list[Child]) -> Entry:
    cheap, dear = ends
    href = link("/spreads", **_at(when), **{"from": cheap, "to": dear})
    why = html.A("Why?", href=href, title=f"Why {dear} is dearer than {cheap}", className="why")
    name = html.Span([border_link(f"{cheap} → {dear}", "", **_at(when)), " ", why])
    return Entry(name, detail, spread, numbers.written(spread, 2))


def _constraints(reader: Reader, when: date | Mtu) -> Body:
    if not isinstance(when, Mtu):
        check_result(reader, when)
    return _kept(_constraint_list, reader, [(SHADOW_PRICES, _day(when))], when)


def _constraint_list(reader: Reader, when: date | Mtu) -> Component:
    if isinstance(when, Mtu):
        entries = [
            constraint_entry(
                reader.labels,
                row,
                detail="",
                value=row["shadowPrice"],
                text=numbers.written(row["shadowPrice"], 2),
            )
            for row in _bound(reader, when).head(LISTED).to_dict("records")
        ]
    else:
        bound = dearest(reader, when, LISTED)
        entries = [
            constraint_entry(
                reader.labels,
                row,
                detail=_binding(row),
                value=row["rent"],
                text=numbers.euros(row["rent"], unit=False),
            )
            for row in bound.to_dict("records")
        ]
    nothing = states.state("empty", "Nothing binds", "No constraint has a shadow price.")
    return ranked(entries, "Constraints") if entries else nothing


def _binding(row: Row) -> str:
    return f"{numbers.in_hours(row['hoursBinding'])}, on average {numbers.price(row['meanShadowPrice'])}"


def _bound(reader: Reader, mtu: Mtu) -> pd.DataFrame:
    return remembered(_binding_rows, reader, [(SHADOW_PRICES, mtu.day)], mtu)


def _binding_rows(reader: Reader, mtu: Mtu) -> pd.DataFrame:
    rows = priced_rows(reader, mtu)
    return constraints.constraints(rows[binds(rows)]).sort_values("shadowPrice", ascending=False)


def _changes(reader: Reader, when: date | Mtu) -> Body:
    return _kept(_change_list, reader, Comparison(_day(when), _day(when) - DAY).tables, when)


def _change_list(reader: Reader, when: date | Mtu) -> Component:
    day = _day(when)
    finding = ram_changes(reader, Comparison(day, day - DAY), when if isinstance(when, Mtu) else None)
    entries = [
        constraint_entry(
            reader.labels,
            row.to_dict(),
            detail=_why(row),
            value=row["change"],
            text=numbers.written(row["change"], signed=True),
        )
        for _, row in movers(finding.table).head(LISTED).iterrows()
    ]
    if not entries:
        return states.state("nothing", "None found", finding.headline)
    return ranked(entries, "Changes", signed=True)


def _why(row: pd.Series) -> str:
    margins = f"{numbers.written(row['ramBefore'])} → {numbers.mw(row['ram'])}"
    return f"{margins}, mostly from {main_cause(row).title}{'' if row['nonRedundant'] else '; redundant'}"


def _starred(reader: Reader, mtu: Mtu, scrolls: bool) -> Body:
    if not (stars := reader.labels.stars):
        return [html.P("None yet. Star a constraint on its page to follow it here.", className="note none")]
    source = SHADOW_PRICES if reader.status(SHADOW_PRICES, mtu.day).state == "held" else FINAL_DOMAIN
    order, has_result = remembered(_star_rows, reader, [(source, mtu.day)], source, mtu, tuple(stars))
    entries = [
        constraint_entry(
            reader.labels,
            row if pd.notna(row["cnecName"]) else {"key": row["key"], "cnecName": row["key"]},
            detail=_standing(row, has_result),
            value=row["left"],
            text=numbers.written(row["left"]),
        )
        for row in order.to_dict("records")
    ]
    return [ranked(entries if scrolls else entries[:LISTED], "Stars", whole=scrolls)]


def _star_rows(
    reader: Reader, source: Dataset, mtu: Mtu, stars: tuple[str, ...]
) -> tuple[pd.DataFrame, bool]:
    """Binding and tightest first, with the margin `left`; and whether the MTU has a result."""
    columns, has_result = [*constraints.COLUMNS, "cneStatus"], source is SHADOW_PRICES
    try:
        rows = result_rows(reader, mtu, columns) if has_result else reader.table(source, mtu, columns)
    except NoResult:
        rows, has_result = reader.table(source, mtu, columns), False
    known = constraints.constraints(rows.to_pandas()).set_index("key").reindex(list(stars))
    is_valid = known.reindex(columns=["cneStatus"])["cneStatus"] != "OUT"
    known["left"] = (known["ram"] - (known["flowFb"] - known["fall"])).where(is_valid)
    order = known.sort_values(["shadowPrice", "left", "ram"], ascending=[False, True, True])
    return order.reset_index(names="key"), has_result


def _standing(row: Row, has_result: bool) -> str:
    if pd.isna(row["cnecName"]):
        return "Not in this MTU’s domain"
    if row.get("cneStatus") == "OUT":
        return "Not valid in this MTU: its status is OUT"
    if not has_result:
        return f"RAM {numbers.mw(row['ram'])}; no market result"
    # The flow includes F0 and RAM does not, so the flow's limit is their sum.
    flow = f"Flow {numbers.written(row['flowFb'])} of {numbers.mw(row['ram'] + row['fall'])}"
    return flow if pd.isna(row["shadowPrice"]) else f"{flow}; binding at {numbers.price(row['shadowPrice'])}"


def _day(when: date | Mtu) -> date:
    return when.day if isinstance(when, Mtu) else when


def _at(when: date | Mtu) -> dict[str, object]:
    return {"date": when.day, "mtu": when.label} if isinstance(when, Mtu) else {"date": when}
