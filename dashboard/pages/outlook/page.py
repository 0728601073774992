"""Before the auction: the facts of a day's domain, and apart from them an estimate of what will clear."""

from contextlib import suppress
from dataclasses import asdict

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.analysis.outlook.scores import FEWEST_TO_FIT
from dashboard.analysis.spreads import PRICED_ZONES, WHY_NOT_DK1
from dashboard.archive.labels import Labels
from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY
from dashboard.market.errors import BadInput, NordflowError
from dashboard.market.numbers import counted
from dashboard.pages.outlook import lists, record
from dashboard.pages.outlook.prices import prices_card
from dashboard.questions.memo import UnderWay
from dashboard.questions.outlook import answers
from dashboard.questions.outlook.afterwards import Afterwards, afterwards
from dashboard.questions.outlook.day import Outlook
from dashboard.questions.outlook.history import FITTED, Fit, Scoring, fit
from dashboard.questions.outlook.record import OUTLOOK_RECORD
from dashboard.questions.outlook.sentences import Sentence, sentences
from dashboard.questions.query import Query
from dashboard.questions.question import Finding
from dashboard.ui import blocks, controls, states
from dashboard.ui.blocks import Child
from dashboard.ui.long_page import whole_table, whole_tables
from dashboard.ui.page import Blocks, Page
from dashboard.ui.period import recent_progress

_OVERLOADED, _RELIEVED, _EXPECTED, _IVAS = 8, 5, 6, 5
# Each box's label, and what it means.
_ASSUMED = {
    "k": ("k, MW per EUR", "The MW by which a zone’s net export answers 1 EUR/MWh"),
    "shift": ("Shift", "The share of the change in JAO’s reference net positions that the market follows"),
    "abroad": ("Abroad, × k", "How many times k the market behind a link out of the region answers"),
}


def _toolbar(reader: Reader, query: Query) -> Blocks:
    like, given = answers.like_asked(query), answers.overrides_asked(query)
    usual = {"": "Latest result", str(query.day - 7 * DAY): "Week before"}
    fitted = {}
    with suppress(UnderWay, NordflowError):
        fitted = {name: f"{value:g}" for name, value in asdict(fit(reader, query.day, given).assumed).items()}
    boxes = [
        controls.number(name, label, getattr(given, name), placeholder=fitted.get(name, ""))
        for name, (label, _) in _ASSUMED.items()
    ]
    unset = controls.link("", **dict.fromkeys(_ASSUMED, ""))
    return [
        controls.segments("like", "Trade like", usual, str(like or "")),
        controls.day("like", "Any day", like),
        *boxes,
        states.button_link("Use the fit", unset) if given != FITTED else None,
    ]


def _draw(reader: Reader, query: Query) -> Blocks:
    zone, notes = query.choice("zone", PRICED_ZONES, ""), []
    try:
        hub = answers.hub_asked(query)
    except BadInput:  # the sidebar's hub may have been chosen for another page
        hub, notes = "SE3", [f"Prices are against SE3. {WHY_NOT_DK1}."]
    try:
        outlook, after = answers.outlook_asked(reader, query), afterwards(reader, query.day)
    except UnderWay:
        text = f"An earlier day’s trade is being laid on {query.day}."
        return [states.state("loading", "Working it out", text, recent_progress(reader, query.day))]
    track, labels = _track_record(reader, query, outlook), reader.labels
    estimated: list[Child] = []
    if isinstance(outlook.fit, Scoring):
        estimated = [
            blocks.card(None, record.progress("Fitting the estimate on earlier days", outlook.fit), grow=0)
        ]
    elif outlook.estimate and len(outlook.estimate.cleared.prices):
        estimated = [
            prices_card(outlook, outlook.estimate.cleared, after, hub, zone),
            _expected(outlook, after, labels),
        ]
    own, other_like = after and after.score(outlook), outlook.basis.like != query.day - DAY
    halves = [
        _half("facts", "Facts", _facts_line(outlook), *_facts(outlook, labels)),
        _half(
            "estimate",
            "Estimate",
            _estimate_line(outlook, query),
            *estimated,
            record.record_card(track, own, other_like=other_like),
        ),
    ]
    return [
        blocks.banners([" ".join([*outlook.notes, *notes]) or None], "warn"),
        _meeting(outlook, track, labels),
        html.Div(halves, className="outlook-halves"),
        whole_tables(_everything(outlook, query)),
    ]


def _track_record(reader: Reader, query: Query, outlook: Outlook) -> Finding | Scoring:
    # The fit goes first: the record would only score the same days beside it.
    if isinstance(outlook.fit, Scoring):
        return Scoring(0, outlook.fit.total)
    try:
        return OUTLOOK_RECORD.ask(reader, query)
    except Scoring as work:
        return work


def _meeting(outlook: Outlook, track: Finding | Scoring, labels: Labels) -> Component:
    basis = outlook.basis
    stage = html.Span(
        f"{basis.stage.title()} domain", className=f"chip {'warn' if basis.is_preliminary else 'good'}"
    )
    said = html.Ul(
        [_said(sentence, labels) for sentence in sentences(outlook)], className="outlook-sentences"
    )
    verdict = html.Div(
        record.verdict(track, is_preliminary=basis.is_preliminary), className="outlook-verdict"
    )
    return blocks.card(f"{basis.day:%A} {basis.day}", said, verdict, note=stage, grow=0)


def _said(sentence: Sentence, labels: Labels) -> Component:
    first, *rest = blocks.linked_text(sentence.text.removeprefix("Estimate: "), sentence.cnecs, labels)
    words = [
        first[0].upper() + first[1:] if sentence.is_estimate and isinstance(first, str) else first,
        *rest,
    ]
    tag = html.B("Estimate" if sentence.is_estimate else "Fact", className="tag")
    return html.Li([tag, blocks.headline(*words)], className="estimate" if sentence.is_estimate else "facts")


def _half(kind: str, title: str, about: list[Child], *cards: Child) -> Component:
    head = html.Header([html.H2(title, className="tag"), html.P(about, className="note")])
    return html.Section([head, *cards], className=f"outlook-half {kind}")


def _facts_line(outlook: Outlook) -> list[Child]:
    basis = outlook.basis
    return [f"The net positions that cleared on {basis.like}, laid on this {basis.stage} domain."]


def _estimate_line(outlook: Outlook, query: Query) -> list[Child]:
    opening = "Not a market result: that day’s market cleared again here"
    if not isinstance(outlook.fit, Fit):
        return [f"{opening}."]
    words: list[Child] = [opening]
    for name, value in asdict(outlook.fit.assumed).items():
        yours = " (yours)" if name in query else ""
        words += [
            ", " if name != "k" else ", with ",
            blocks.term(name, _ASSUMED[name][1]),
            f" {value:g}{yours}",
        ]
    if all(name in query for name in _ASSUMED):
        return [*words, "."]
    if outlook.fit.days:
        return [*words, f"; fitted on {counted(outlook.fit.days, 'earlier day')}."]
    return [*words, f"; defaults, since a fit takes {FEWEST_TO_FIT} earlier days."]


def _facts(outlook: Outlook, labels: Labels) -> list[Component]:
    facts, like = outlook.facts, outlook.basis.like_name

    def ranked(title: str, rows: pd.DataFrame, side: str, most: int) -> Component:
        if rows.empty:
            return blocks.card(title, html.P("None.", className="note"), grow=0)
        listed = lists.pressed(rows.head(most), side, labels, outlook.recent.span)
        return blocks.card(title, listed, note=f"By money{_of(most, len(rows))}", grow=0)

    is_usual = facts.cables.empty and facts.adjustments.empty and not outlook.backups
    none = "No cable’s limit moved." + (
        " IVAs and backups come with the final domain."
        if outlook.basis.is_preliminary
        else " No IVA or backup is listed."
    )
    more = html.A(
        f"All {len(facts.adjustments)} IVAs",
        href=controls.link("/validation-reductions", date=outlook.basis.day),
    )
    return [
        ranked(f"Overloaded by {like}’s trade", outlook.overloaded, "overload", _OVERLOADED),
        ranked(f"Bound on {like}, and now with room", outlook.relieved, "room", _RELIEVED),
        blocks.card(
            "Cables, IVAs and backups",
            html.P(none, className="note") if is_usual else lists.unusual(outlook, labels, _IVAS),
            note=more if len(facts.adjustments) > _IVAS else None,
            grow=0,
        ),
    ]


def _expected(outlook: Outlook, after: Afterwards | None, labels: Labels) -> Component:
    title = "Estimated to bind, above what cleared" if after else "Estimated to bind"
    if outlook.expected.empty and (after is None or after.bound.empty):
        return blocks.card(title, html.P("None.", className="note"), grow=0)
    note = "By rent, estimated or cleared" if after else f"By rent{_of(_EXPECTED, len(outlook.expected))}"
    return blocks.card(title, lists.expected(outlook, after, labels, _EXPECTED), note=note, grow=0)


def _everything(outlook: Outlook, query: Query) -> Component:
    columns = [column for column in answers.COLUMNS if column.name != "mrId"]
    files = [
        blocks.csv_link(answers.OUTLOOK_PRICES, query, "Estimated prices, CSV"),
        blocks.csv_link(OUTLOOK_RECORD, query, "Track record, CSV"),
    ]
    table = answers.constraint_table(outlook)
    note = html.Span(files, className="outlook-files")
    return whole_table(
        "All constraints", "outlook", table, columns, note=note, pinned=["cnecName"], empty="None"
    )


def _of(most: int, count: int) -> str:
    return f"; the top {most} of {count}" if count > most else ""


PAGE = Page(
    path="/outlook",
    title="Outlook",
    about="Before the auction: what will bind, and an estimate of what that does to prices",
    draw=_draw,
    filters=("date", "hub"),
    toolbar=_toolbar,
    twin=answers.OUTLOOK,
    days_ahead=1,
    is_shared=True,
    is_prepared=True,
)
