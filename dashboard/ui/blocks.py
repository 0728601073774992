"""The pieces that pages are laid out from. A page is a column of blocks that fills the window."""

import re
from collections.abc import Iterable
from typing import Literal

from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.market.cnec_names import shortened
from dashboard.questions.query import Query
from dashboard.questions.question import Finding, Question, analysis_url
from dashboard.ui.controls import aria, link
from dashboard.ui.terms import explained

Child = Component | str | None
Tone = Literal["info", "warn", "bad", "good"]

MARKS: dict[str, str] = {"info": "i", "warn": "!", "bad": "×", "good": "✓"}


def headline(*sentence: Child) -> Component:
    """The page's answer."""
    return html.P([_explained(part) for part in sentence], className="headline")


def linked_headline(finding: Finding, labels: Labels) -> Component:
    return headline(*linked_sentence(finding, labels))


def linked_sentence(finding: Finding, labels: Labels) -> list[Child]:
    return linked_text(finding.headline, finding.cnecs, labels)


def linked_text(text: str, named: Iterable[tuple[str | None, str]], labels: Labels) -> list[Child]:
    """The CNECs `named`, by mRID and name, become links. `text` calls them as published or as shown."""
    cnecs = {
        called: (mrid, name)
        for mrid, name in named
        for called in (shortened(name), labels.name(mrid, name), name)
    }
    names = "|".join(map(re.escape, sorted(filter(None, cnecs), key=len, reverse=True)))
    parts = re.split(rf"(?<!\w)({names})(?!\w)", text) if names else [text]
    return [cnec_link(labels, *cnecs[part]) if n % 2 else part for n, part in enumerate(parts) if part]


def card(title: Child, *children: Child, note: Child | list[Child] = None, grow: float = 1) -> Component:
    """The frame of every chart and table. `grow` is its share of the room; 0 is just what it needs."""
    notes = [_explained(part) for part in note] if isinstance(note, list) else _explained(note)
    head = html.Header([html.H2(_explained(title)), html.Div(notes, className="note")]) if title else None
    return html.Section([head, *children], className="card", style=_share(grow))


def row(*children: Child, grow: float = 1) -> Component:
    """Side by side; one above the other on a tablet."""
    return html.Div(list(children), className="row", style=_share(grow))


def stack(*children: Child, grow: float = 1) -> Component:
    return html.Div(list(children), className="stack", style=_share(grow))


def scrolling(*children: Child, label: str, kind: str = "") -> Component:
    """Text, a list or many cards that may need more room than there is. Never put a grid in it."""
    return html.Div(
        list(children), className=f"scrolling {kind}", tabIndex=0, role="group", **aria(label=label)
    )


def banner(*text: Child, tone: Tone = "info") -> Component:
    mark = html.Span(MARKS[tone], className="mark", **aria(hidden="true"))
    return html.Div([mark, html.Span(list(text))], className=f"banner {tone}")


def banners(notices: Iterable[Child], tone: Tone = "info") -> Component:
    """Always one block, so that the blocks below keep their place, and with it their state."""
    shown = [banner(each, tone=tone) if isinstance(each, str) else each for each in notices]
    return html.Div([each for each in shown if each is not None], className="banners")


def stat(label: Child, value: Child, detail: Child = None) -> Component:
    """One large figure."""
    parts = [
        html.Div(_explained(label), className="label"),
        html.Div(value, className="value"),
        html.Div(_explained(detail), className="note"),
    ]
    return html.Div(parts, className="stat")


def term(text: str, meaning: str) -> Component:
    """An abbreviation that explains itself on hover."""
    return html.Abbr(text, title=meaning)


def cnec_href(mrid: str | None, name: str) -> str:
    return link("/cnec", cnec=mrid if isinstance(mrid, str) and mrid else name)


def cnec_link(labels: Labels, mrid: str | None, name: str) -> Component:
    """A constraint's name, or its alias, leading to its page."""
    return html.A(labels.name(mrid, shortened(name)), href=cnec_href(mrid, name), title=name)


def csv_link(question: Question, query: Query, text: str = "CSV") -> Component:
    """To the table behind a card, for the time in view."""
    values = {name: value for name, value in query.pinned.items() if name in question.parameters}
    return html.A(text, href=analysis_url(question.name, "csv", values), title=question.about)


def _explained(child: Child) -> Child:
    return explained(child) if isinstance(child, str) else child


def _share(grow: float) -> dict[str, str]:
    return {"flex": f"{grow} 1 0" if grow else "none"}
