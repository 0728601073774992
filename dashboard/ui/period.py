"""What every page about a period has: its controls, its coverage, and its states without figures."""

from contextlib import suppress
from datetime import date

from dash import html
from dash.development.base_component import Component

from dashboard.archive.labels import Labels
from dashboard.archive.periods.coverage import Coverage
from dashboard.archive.periods.period import NothingHeld, Summarising
from dashboard.archive.periods.summaries import stored_summary
from dashboard.archive.reader import Reader
from dashboard.market.calendar import DAY, FIRST_DAY
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.market.errors import BadInput
from dashboard.market.numbers import counted
from dashboard.questions.period import BOUNDS, DEFAULT_DAYS, PeriodFinding, has_period, span_of
from dashboard.questions.query import Query
from dashboard.questions.recent_prices import RECENT_DAYS, days_before
from dashboard.ui import blocks, controls, states
from dashboard.ui.controls import link
from dashboard.ui.page import Blocks, Draw

_LENGTHS = {"7 days": 7, "30 days": DEFAULT_DAYS, "90 days": 90, "Year": 365}
_MOST_CAUSES = 8


def period_controls(
    query: Query, *, quarters: bool = False, bounds: tuple[str, str] = BOUNDS, otherwise: str = ""
) -> list[Component]:
    """They stay usable when the period in the address is not.

    `otherwise` names what the page shows while the address has no period, if that is not the last 30 days.
    """
    ends: list[date | None] = [None, None]
    if has_period(query, bounds) or not otherwise:
        with suppress(BadInput):
            ends = [query.date(name, query.day) for name in bounds]
            days = span_of(query, bounds).days
            ends = [days[0], days[-1]]
    presets = {name: [query.day - (length - 1) * DAY, query.day] for name, length in _LENGTHS.items()}
    if quarters:
        presets = {"30 days": presets["30 days"], **_quarters(query.day), "Year": presets["Year"]}
    links = []
    if otherwise:
        presets = {
            "7 days": presets["7 days"],
            "30 days": presets["30 days"],
            **_last_month(query.day),
        } | presets
        links.append(_preset(otherwise, bounds, ["", ""], current=not has_period(query, bounds)))
    for name, (first, last) in presets.items():
        held = [min(max(first, FIRST_DAY), last), last]
        # The default follows the date, and so the clock.
        values: list = ["", ""] if name == "30 days" and not otherwise else held
        links.append(_preset(name, bounds, values, current=ends in (held, [first, last])))
    return [
        controls.group("period", "Period", html.Div(links, className="segments")),
        *(controls.day(name, name.title(), end) for name, end in zip(bounds, ends, strict=True)),
    ]


def same_period(query: Query) -> dict[str, str]:
    """For a link to another page about a period."""
    return {name: query.text(name) for name in BOUNDS if name in query}


def coverage_line(coverage: Coverage, *, what: str = "") -> Component:
    """“28 of 30 days held”, what is lacking, and a button that fetches it."""
    causes = list(filter(None, coverage.missing.values()))
    lacks = [*coverage.lacks, *causes[:1]]
    about = "\n".join(
        [f"{coverage.need.datasets[0].title}, {coverage.dates}", *coverage.lacks, *causes[:_MOST_CAUSES]]
    )
    tone = "warn" if coverage.missing or coverage.incomplete else "good" if coverage.is_whole else "info"
    parts = [
        html.Span((f"{what}: " if what else "") + coverage.tally, className=f"chip {tone}", title=about),
        html.Span(" · ".join([coverage.dates, *lacks]), className="lacks", title=about),
        _fetching(coverage),
    ]
    return html.Div(parts, className="coverage")


def lead(finding: PeriodFinding, labels: Labels, *actions: blocks.Child) -> list[Component]:
    """The top of a page: the answer, and what it rests on."""
    basis = html.Div([coverage_line(finding.coverage), *actions], className="basis")
    return [blocks.linked_headline(finding, labels), basis, blocks.banners(finding.remarks)]


def nothing_held(coverage: Coverage) -> Component:
    title = coverage.need.datasets[0].title
    if coverage.fetching:
        return states.state("loading", "Fetching", f"{title}, {coverage.dates}.", _fetching(coverage))
    if not coverage.missing:
        text = f"{title} is not published for {coverage.dates}. Choose another period."
        return states.state("unpublished", "Not published", text)
    cause = next(filter(None, coverage.missing.values()), "")
    advice = "" if coverage.fetchable or cause else "Fill the archive with nordflow sync or import."
    text = " ".join(filter(None, [f"{title}, {coverage.dates}: {coverage.tally}.", cause, advice]))
    return states.state("nothing", "No day of this period is held", text, _fetching(coverage))


def with_period_states(draw: Draw) -> Draw:
    def drawn(reader: Reader, query: Query) -> Blocks:
        try:
            return draw(reader, query)
        except NothingHeld as error:
            return [nothing_held(error.coverage)]
        except Summarising as error:
            bar = states.progress_bar("Days ready", error.done, error.total)
            return [states.state("loading", "Summarising", f"{error} This is done once for each day.", bar)]

    return drawn


def recent_progress(reader: Reader, day: date) -> Component | None:
    """How far the summaries that `recent_prices` waits for have come. None once all are made."""
    store = reader.archive.store
    ready = [
        stored_summary(store, SHADOW_PRICES, each, held.revision) is not None
        for each in days_before(day, RECENT_DAYS)
        if (held := store.holding(SHADOW_PRICES, each))
    ]
    text = f"{sum(ready)} of {counted(len(ready), 'earlier day')} summarised"
    return None if all(ready) else states.progress_bar("Days ready", sum(ready), len(ready), text)


def _fetching(coverage: Coverage) -> Component | None:
    days = coverage.span.days
    if waiting := len(coverage.fetching):
        held, to_go = len(coverage.held), f"Fetching: {counted(waiting, 'day')} to go"
        return states.progress_bar("Days ready", held, held + waiting, to_go)
    if not coverage.fetchable:
        return None
    values = {"need": coverage.need.name, "from": str(days[0]), "to": str(days[-1])}
    label = f"Fetch {counted(len(coverage.fetchable), 'day')}"
    return controls.action(label, "/_nordflow/fetch-period", "Fetch the rest in the background", **values)


def _preset(name: str, bounds: tuple[str, str], values: list, *, current: bool) -> Component:
    href = link("", **dict(zip(bounds, values, strict=True)))
    return controls.choice(name, href, current)


def _last_month(day: date) -> dict[str, list[date]]:
    last = day.replace(day=1) - DAY
    return {"Last month": [last.replace(day=1), last]}


def _quarters(day: date) -> dict[str, list[date]]:
    """The last whole quarter, and this one so far."""
    start = _quarter_start(day)
    bounds = ([_quarter_start(start - DAY), start - DAY], [start, day])
    return {f"Q{(last.month + 2) // 3} {last.year}": [first, last] for first, last in bounds}


def _quarter_start(day: date) -> date:
    return day.replace(month=(day.month - 1) // 3 * 3 + 1, day=1)
