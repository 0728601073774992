"""What a page shows when it has no figures: each state says why, and what to do."""

from dash import html
from dash.development.base_component import Component

from dashboard.archive.reader import Absent, Gap, NoResult
from dashboard.archive.status import Status
from dashboard.market import calendar
from dashboard.market.calendar import DAY
from dashboard.market.errors import BadInput, NordflowError
from dashboard.ui.blocks import Child
from dashboard.ui.controls import action, aria, data, link

_MARKS = {
    "unpublished": "◷",
    "empty": "✓",
    "incomplete": "!",
    "failed": "×",
    "bad-input": "?",
    "nothing": "∅",
}


def state(kind: str, title: str, text: Child, *actions: Child) -> Component:
    """`kind` is "loading" or a key of `_MARKS`. While a "loading" one shows, the page is drawn often."""
    mark = html.Div(_MARKS.get(kind), className="mark", **aria(hidden="true"))
    parts = [mark, html.H2(title), html.P(text), html.Div(list(actions), className="actions")]
    return html.Div(parts, className=f"state {kind}", role="status", **data(state=kind))


def explain(error: NordflowError) -> Component:
    if isinstance(error, BadInput):
        undo = button_link(f"Remove {error.parameter}", link(**{error.parameter: ""}))
        return state("bad-input", f"Cannot use “{error.parameter}” in the address", f"{error}.", undo)
    if not isinstance(error, Absent):
        return state("failed", "This cannot be shown", str(error))
    status = error.status
    if isinstance(error, NoResult):
        return state("incomplete", "No market result", str(error), fetch_again(status))
    if isinstance(error, Gap) and status.held:
        first = calendar.mtu_at(min(status.held.counts, default=calendar.at(status.day)))
        onward = button_link(f"Go to {first.label}", link(date=status.day, mtu=first.label))
        return state("incomplete", "This MTU is missing", str(error), onward, fetch_again(status))
    if status.state == "loading":
        return state("loading", "Fetching", _what_comes(status), progress(status))
    if status.state == "failed":
        advice = (
            " Fill the archive with nordflow sync or import."
            if status.offline
            else " It is tried again each minute."
        )
        return state(
            "failed", "No data could be had", str(error) + advice, fetch_again(status, label="Try now")
        )
    return _unpublished(status)


def progress(status: Status) -> Component:
    done, total = (status.attempt.done, status.attempt.total) if status.busy else (0, 0)
    return progress_bar(status.name, done, total, f"{done:,} of {total:,} rows" if total else "")


def progress_bar(about: str, done: int, total: int, text: str = "") -> Component:
    """With a `total` of 0 it only shows that something is going on."""
    bar = html.Progress(value=str(done) if total else None, max=str(total or 1), **aria(label=about))
    return html.Span([bar, text], className="progress")


def fetch_again(*statuses: Status, label: str = "Fetch again") -> Component | None:
    tables = ",".join(f"{s.dataset.name}:{s.day}" for s in statuses if s.may_exist and not s.offline)
    return action(label, "/_nordflow/refresh", "Ask the source again now", tables=tables) if tables else None


def button_link(label: str, href: str) -> Component:
    return html.A(label, href=href, className="button")


def _what_comes(status: Status) -> str:
    fetched = "is being fetched" if status.dataset.is_addition else "is being fetched from JAO"
    doing = "is being computed by the demo market" if status.demo else fetched
    return f"{status.name} {doing}. It will show here by itself."


def _unpublished(status: Status) -> Component:
    today = calendar.day_of(status.now)
    awaited = status.may_exist and status.day >= today
    nearest = min(max(status.day - DAY, calendar.FIRST_DAY), today)
    title = (
        "Late" if awaited and status.late else "Not published yet" if status.day > today else "Not published"
    )
    return state(
        "unpublished",
        title,
        status.absence + (" It will show here by itself." if awaited else ""),
        button_link(f"Go to {nearest}", link(date=nearest, near="")) if nearest != status.day else None,
        fetch_again(status, label="Check now"),
    )
