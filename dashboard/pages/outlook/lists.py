"""The outlook's short tables. They are plain HTML, so that they fold on a phone."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.outlook import events
from dashboard.archive.labels import Labels
from dashboard.market import calendar
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import Mtu, Span
from dashboard.market.numbers import MISSING, euros, in_hours, written
from dashboard.market.places import place_label
from dashboard.questions.outlook.afterwards import Afterwards
from dashboard.questions.outlook.day import Outlook
from dashboard.questions.outlook.sentences import CAUSES
from dashboard.ui import blocks
from dashboard.ui.blocks import Child
from dashboard.ui.controls import aria, link
from dashboard.ui.names import border_link, cnec_name
from dashboard.ui.terms import explained

_EVENTS = {events.DERATED: "Derated", events.BACK: "Back", events.IVA: "IVA"}


def table(heads: Sequence[Child], rows: Iterable[Component], kind: str) -> Component:
    head = html.Thead(html.Tr([html.Th(text, scope="col") for text in heads]))
    return html.Table([head, html.Tbody(list(rows))], className=f"outlook-table {kind}")


def line(*cells: Child | list[Child]) -> Component:
    return html.Tr([html.Td(cell) for cell in cells])


def pressed(rows: pd.DataFrame, side: str, labels: Labels, recent: str) -> Component:
    """`side` is "overload" or "room"."""
    lines = [
        line(
            cnec_name(labels, row),
            _when(row, row[f"{side}Mtus"], side),
            _figure(written(row[side]), explained(CAUSES.get(row[f"{side}Cause"], MISSING))),
            _figure(
                _hours(round(row["hoursBound"], 0 if row["hoursBound"] >= 10 else 2)),
                _at(row["recentShadowPrice"]),
            ),
            euros(_rough(row[f"{side}Money"]), unit=False),
        )
        for row in rows.to_dict("records")
    ]
    heads: list[Child] = [
        "Constraint",
        "Where and when",
        blocks.term(
            "Up to, MW", "The most in any MTU; beneath it, what changed most since the reference day"
        ),
        blocks.term("Bound lately", f"Hours bound in {recent}, and the mean shadow price then in EUR/MWh"),
        blocks.term("At stake, EUR", "MW × hours × that shadow price"),
    ]
    return table(heads, lines, "constraints")


def expected(outlook: Outlook, after: Afterwards | None, labels: Labels, most: int) -> Component:
    """Beside what cleared, the list also has what bound unforeseen."""
    rows = outlook.expected
    if after:
        figures = [name for name in after.bound if name.startswith("cleared")]
        unforeseen = after.bound.drop(rows.index, errors="ignore").assign(
            estimatedHours=0.0, estimatedRent=0.0
        )
        rows = pd.concat([rows.join(after.bound[figures]), unforeseen]).fillna({"clearedHours": 0.0})
        rows = rows.loc[rows[["estimatedRent", "clearedRent"]].max(axis=1).nlargest(most).index]
    lines = []
    for row in rows.head(most).to_dict("records"):
        when = _when(row, row["estimatedMtus"], "estimate")
        if after:
            when.append(_strip(row["clearedMtus"], "cleared"))
        binds = _figure(_hours(row["estimatedHours"]), _at(row["estimatedShadowPrice"]))
        beside = (
            _figure(_hours(row["clearedHours"]), _at(row["clearedShadowPrice"]))
            if after
            else _hours(row["referenceHours"])
        )
        lines.append(
            line(cnec_name(labels, row), when, binds, beside, euros(_rough(row["estimatedRent"]), unit=False))
        )
    heads: list[Child] = [
        "Constraint",
        "Where and when",
        blocks.term(
            "Estimate", "Hours in which it is estimated to bind, and the mean shadow price then in EUR/MWh"
        ),
        "Cleared"
        if after
        else blocks.term(outlook.basis.like_name, "Hours in which it bound on the reference day"),
        blocks.term("Est. rent, EUR", "Estimated shadow price × RAM × hours"),
    ]
    return table(heads, lines, "constraints")


def unusual(outlook: Outlook, labels: Labels, most_ivas: int) -> Component:
    cables, ivas = outlook.facts.cables, outlook.facts.adjustments.head(most_ivas)
    lines = [
        line(
            cnec_name(labels, row) if row["kind"] == events.IVA else _cable(row),
            row["when"],
            explained(_EVENTS[row["kind"]]),
            _figure(written(row["after"]), f"from {written(row['before'])}"),
            html.Span(written(row["change"], signed=True), className="more" if row["change"] > 0 else "less"),
        )
        for rows in (cables, ivas)
        for row in rows.to_dict("records")
    ]
    if outlook.backups:
        whole = html.A("The whole domain", href=link("/domain-backup", date=outlook.basis.day))
        lines.insert(0, line(whole, calendar.describe(outlook.backups), "Backup", MISSING, MISSING))
    limit = blocks.term(
        "Limit, MW", "A link's on the reference day and now; a CNEC's RAM without and with its IVA"
    )
    return table(["What", "When", "Why", limit, "Change, MW"], lines, "constraints")


def _when(row: Any, mtus: Any, kind: str) -> list[Child]:
    times = ""
    if isinstance(mtus, tuple):
        spells, hours = len(_runs(mtus)), in_hours(sum(mtu.hours for mtu in mtus))
        times = calendar.describe(mtus) if spells == 1 else f"{hours}, {spells} spells"
    return [html.Small([html.Span(_place(row["zones"])), html.Span(times)]), _strip(mtus, kind)]


def _strip(mtus: Any, kind: str) -> Component:
    """The day from left to right, with these MTUs marked. Anything but a tuple is none."""
    if not isinstance(mtus, tuple):
        return html.Span(className=f"strip {kind}")
    day, runs = Span.of_days(mtus[0].day), _runs(mtus)
    length = day.end - day.start
    marks = [
        html.I(
            style={
                "left": f"{(run.start - day.start) / length:.2%}",
                "width": f"{(run.end - run.start) / length:.2%}",
            }
        )
        for run in runs
    ]
    said = f"{kind.title()}: {calendar.describe(mtus, most=len(runs))}"
    return html.Span(marks, className=f"strip {kind}", title=said, role="img", **aria(label=said))


def _runs(mtus: Sequence[Mtu]) -> list[Span]:
    starts, ends = {mtu.start for mtu in mtus}, {mtu.end for mtu in mtus}
    return list(map(Span, sorted(starts - ends), sorted(ends - starts)))


def _place(zones: Any) -> Child:
    return border_link(zones, place_label(zones)) if isinstance(zones, str) else None


def _cable(row: Any) -> list[Child]:
    border = BORDERS[row["zones"]]
    ends = (" ↔ " if row["bothWays"] else " → ").join(border.ends)
    return _figure(border_link(border, border.link or ends), ends)


def _figure(value: Child, beneath: Child) -> list[Child]:
    return [value, html.Small(beneath)]


def _hours(hours: float) -> str:
    return MISSING if pd.isna(hours) else in_hours(hours)


def _at(price: float) -> str:
    return "" if pd.isna(price) else f"at {written(price, 2)}"


def _rough(amount: float) -> float:
    """Three digits: a product of a margin and a mean price has no more."""
    return float(f"{amount:.3g}")
