"""The header: what the page shows, how fresh that is, and links to its table."""

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Reader
from dashboard.archive.status import age
from dashboard.market import calendar
from dashboard.market.calendar import stamp_label
from dashboard.questions.query import Query
from dashboard.questions.question import Question, analysis_url
from dashboard.ui import states
from dashboard.ui.page import Page


def heading(page: Page) -> list[Component]:
    return [html.H1(page.title), html.P(page.about, title=page.about)]


def freshness(reader: Reader) -> list[Component | None]:
    """Of all that the page read, the least fresh."""
    statuses = list(reader.seen.values())
    confirmed = [status.confirmed_at for status in statuses if status.confirmed_at]
    if any(status.stale for status in statuses):
        oldest = min(status.confirmed_at or status.now for status in statuses if status.stale)
        tone, text = "warn", f"Stale: {age(calendar.now() - oldest)} old"
        text += ", fetching…" if is_fetching(reader) else ""
    elif is_fetching(reader):
        tone, text = "info", "Fetching…"
    elif not confirmed:
        return []
    elif reader.incomplete:
        tone, text = "warn", "Incomplete"
    elif open_ones := [s.confirmed_at for s in statuses if s.confirmed_at and not s.settled]:
        tone, text = "good", f"Checked {calendar.clock_label(min(open_ones))}"
    else:
        tone, text = "good", "Generated" if reader.archive.demo else "Settled"
    details = "\n".join(
        f"{s.name}: {s.held.origin} {stamp_label(s.held.fetched_at)}" for s in statuses[:12] if s.held
    )
    chip = html.Span(text, className=f"chip {tone}", title=details, id="fresh")
    return [chip, None if reader.archive.demo else states.fetch_again(*statuses)]


def is_fetching(reader: Reader) -> bool:
    """A recheck behind held rows is not: while JAO hangs it never ends, and the rows' age must show."""
    return any(
        status.state == "loading"
        or (status.busy and status.attempt.total > 0 and not status.attempt.error)
        or reader.archive.is_refreshing(*key)
        for key, status in reader.seen.items()
    )


def twin_links(page: Page, query: Query) -> list[Component]:
    if page.twin is None:
        return []
    question = page.twin if isinstance(page.twin, Question) else page.twin(query)
    # A page about a period shows the days held, so its table does too.
    values = query.pinned | ({"partial": "true"} if "partial" in question.parameters else {})
    return [
        html.A(
            form.upper(),
            href=analysis_url(question.name, form, values),
            className="button",
            title=about,
        )
        for form, about in (("csv", "Download this page's whole table"), ("json", "The whole table as JSON"))
    ]
