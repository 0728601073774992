"""Steps for a source that only knows how to `fetch`: the price services, and the demo market."""

from dataclasses import replace

from dashboard.market import tables
from dashboard.market.calendar import HOUR, Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import Passing, Throttled, TimedOut
from dashboard.sources.source import Answer, Progress, Source
from dashboard.sources.steps import Pause, Steps

_RETRY_AFTER = 2.0
_LONGEST_THROTTLE, _THROTTLES = 120.0, 4
_DEMO_STEP = 2 * HOUR


def in_one_step(
    source: Source, dataset: Dataset, span: Span, urgent: bool, progress: Progress | None
) -> Steps[Answer]:
    pause, tries = Pause(), 0
    while True:
        yield pause
        tries += 1
        try:
            return source.fetch(dataset, span, urgent=urgent, progress=progress)
        except Throttled as failure:
            if failure.seconds > _LONGEST_THROTTLE or tries > _THROTTLES:
                raise
            pause = Pause(failure.seconds)
        except Passing as failure:
            if tries > 1 or isinstance(failure, TimedOut):
                raise
            pause = Pause(_RETRY_AFTER, failure)


def hour_by_hour(source: Source, dataset: Dataset, span: Span, progress: Progress | None) -> Steps[Answer]:
    """A demo day takes seconds to solve, and a user's MTU should not wait for all of it."""
    answers: list[Answer] = []
    start = span.start
    while start < span.end:
        yield Pause()
        end = min(start + _DEMO_STEP, span.end)
        answers.append(source.fetch(dataset, Span(start, end)))
        rows = sum(len(answer.rows) for answer in answers)
        if not rows and not dataset.is_sparse:  # not published
            break
        if progress and dataset.is_domain:
            progress(rows, round(rows * ((span.end - span.start) / (end - span.start))))
        start = end
    filled = [answer.rows for answer in answers if len(answer.rows)]
    return replace(answers[0], rows=tables.concat(filled)) if filled else answers[0]
