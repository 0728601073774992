"""The outlook of a day that has a domain and no result yet: the facts, and apart from them the estimate."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Absent, NoResult, Reader
from dashboard.archive.status import Status
from dashboard.market import calendar, numbers
from dashboard.market.calendar import DAY, Span
from dashboard.market.columns import TIME
from dashboard.questions.arrivals import arrivals
from dashboard.questions.outlook.day import Outlook, outlook_of
from dashboard.questions.outlook.record import caution
from dashboard.questions.outlook.sentences import Sentence, sentences
from dashboard.questions.results import check_result, result_rows
from dashboard.ui import blocks, states
from dashboard.ui.blocks import Child
from dashboard.ui.controls import link
from dashboard.ui.glance.panel import LISTED, Entry, constraint_entry, guarded, ranked


@dataclass(frozen=True, eq=False)
class Upcoming:
    reader: Reader
    day: date
    today: date
    outlook: Outlook | None  # none while it is being worked out

    def card(self, *, said: bool, listed: bool, grow: float = 1) -> Component:
        """With its sentences if `said`, and its leading constraints if `listed`."""
        name = {self.today: "today, ", self.today + DAY: "tomorrow, "}.get(self.day, "")
        title = f"Outlook for {name}{self.day:%A} {self.day.day} {self.day:%B}"
        body = guarded(lambda: self._body(said=said, listed=listed), lambda *why: [states.state(*why)])
        return blocks.card(
            html.A(title, href=link("/outlook", date=self.day)),
            html.Div(body, className="glance-outlook"),
            note=_scope(self.outlook) if self.outlook else None,
            grow=grow,
        )

    def _body(self, *, said: bool, listed: bool) -> list[Component]:
        if (outlook := self.outlook) is None:
            return [states.state("loading", "Working it out", "The latest trade is laid on this domain.")]
        facts: list[Child] = []
        estimate: list[Child] = []
        if said:
            told = sentences(outlook)
            facts.append(self._said([each for each in told if not each.is_estimate]))
            estimate.append(self._said([each for each in told if each.is_estimate]))
        trade = f"{outlook.basis.like:%A}’s trade"
        over, binding = f"Overloaded by {trade}, up to MW", "Hours binding, most rent first"
        if said and listed:
            facts.append(html.P(f"{over}; dearest first", className="note"))
            estimate.append(html.P(binding, className="note"))
        if listed:
            facts.append(_list(self._overloaded(outlook), over, none="Nothing is overloaded"))
            estimate.append(_list(self._expected(outlook), binding, none="Nothing binds in it"))
        if outlook.estimate is None:
            estimate = [states.state("loading", "Working it out", "It is being fitted on earlier days.")]
        elif outlook.estimate.cleared.prices.empty:
            estimate = [states.state("incomplete", "No estimate", "No MTU could be cleared again.")]
        elif warning := caution(self.reader, self.day):
            estimate.insert(0, html.P(warning, className="caution"))
        return [
            _half("Facts", f"{trade} on this domain" if said else over, facts),
            _half("Estimate", "Not a market result" if said else binding, estimate),
        ]

    def _said(self, told: list[Sentence]) -> Component:
        lines = [html.Li(blocks.linked_text(each.text, each.cnecs, self.reader.labels)) for each in told]
        return html.Ul(lines, className="said")

    def _overloaded(self, outlook: Outlook) -> list[Entry]:
        return [
            constraint_entry(
                self.reader.labels,
                row,
                detail=calendar.describe(row["overloadMtus"], most=1),
                value=row["overload"],
                text=numbers.written(row["overload"]),
            )
            for row in outlook.overloaded.head(LISTED).to_dict("records")
        ]

    def _expected(self, outlook: Outlook) -> list[Entry]:
        return [
            constraint_entry(
                self.reader.labels,
                row,
                detail=f"about {numbers.written(row['estimatedShadowPrice'])} EUR/MWh",
                value=row["estimatedHours"],
                text=f"≈ {round(row['estimatedHours'])} h" if row["estimatedHours"] >= 1 else "< 1 h",
            )
            for row in outlook.expected.head(LISTED).to_dict("records")
        ]


def upcoming(reader: Reader, day: date) -> Upcoming | None:
    """None for a day that is over, has its result, or lacks what an outlook rests on."""

    def find() -> Upcoming | None:
        *domains, result = (arrival.status for arrival in arrivals(reader, day))
        today = calendar.day_of(result.now)
        if day < today or not any(domain.held for domain in domains) or not _is_awaited(reader, result):
            return None
        return guarded(
            lambda: Upcoming(reader, day, today, outlook_of(reader, day)),
            lambda kind, *_: Upcoming(reader, day, today, None) if kind == "loading" else None,
        )

    return guarded(find, lambda *_: None)


def _is_awaited(reader: Reader, result: Status) -> bool:
    if result.state == "loading":  # once it can be out, it most likely is
        return result.now < result.dataset.publication.opens(result.day)
    if result.state != "held":
        return True
    # The first MTU is quick to read, and nearly always settles it.
    with suppress(Absent):
        result_rows(reader, calendar.mtus(result.day)[0], [TIME, "flowFb", "shadowPrice"])
        return False
    try:
        check_result(reader, result.day)
    except Absent as absent:
        return isinstance(absent, NoResult)
    return False


def _scope(outlook: Outlook) -> Child:
    auctions, notes = outlook.facts.auctions, outlook.notes
    hours = len(auctions.sales) * auctions.hours
    part = "" if hours == Span.of_days(outlook.basis.day).hours else f", only {numbers.in_hours(hours)}"
    text = f"{outlook.basis.stage.title()} domain{part}"
    return blocks.term(text, " ".join(notes)) if notes else text


def _list(entries: list[Entry], about: str, *, none: str) -> Component:
    return html.Div(
        ranked(entries, about) if entries else states.state("empty", none, ""), className="glance"
    )


def _half(title: str, about: str, body: list[Child]) -> Component:
    head = html.Header([html.B(title, className="tag"), html.Span(about, className="note")])
    return html.Section([head, *body], className=title.lower())
