"""One small request for each of JAO's tables."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta
from datetime import time as clock
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any

import pyarrow as pa

from dashboard.commands.doctor.report import REPORT_IT, Check, advice_for, listed
from dashboard.market import calendar, tables
from dashboard.market.calendar import HOUR, QUARTER, Span
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import DATASETS, DOMAIN_BACKUP, Dataset
from dashboard.market.errors import BadInput, FetchFailed, Throttled, TimedOut, Unreachable, Untrusted
from dashboard.settings import Settings
from dashboard.sources.http import Connection, Reply
from dashboard.sources.jao.answers import Body
from dashboard.sources.jao.pacing import Rank
from dashboard.sources.jao.transport import transport_for, window

_ROWS = 20
_TIMEOUT = 30.0
_SILENCES = 3  # if so many tables time out and none answers, nor will the rest
_OPTIONAL = {"id", MODIFIED}
_VITAL = {"cnecName", "ram", "shadowPrice"}
_REFUSED = "Check --jao-url. On 401 or 403 set NORDFLOW_JAO_TOKEN; else please report it, with this output."


class _Watched(Connection):
    """Times the request alone, without the wait for a turn, and reads the service's clock."""

    seconds = 0.0
    answers = 0
    skew: timedelta | None = None

    def get(self, *arguments: Any, **options: Any) -> Reply:
        began = time.monotonic()
        reply = super().get(*arguments, **options)
        self.seconds, self.answers = time.monotonic() - began, self.answers + 1
        with suppress(KeyError, TypeError, ValueError):
            self.skew = calendar.now() - parsedate_to_datetime(reply.headers["Date"])
        return reply


class JaoChecks:
    def __init__(self, settings: Settings, state: Path) -> None:
        self._transport = transport_for(settings, state)
        timeout = min(settings.jao_timeout, _TIMEOUT)
        self.connection = _Watched(settings.jao_url, timeout, bearer=settings.jao_token)
        self._transport.connection = self.connection

    def checks(self, day: date) -> Iterator[Check]:
        silences = 0
        for dataset in (each for each in DATASETS.values() if not each.is_addition):
            try:
                yield self._table(dataset, day)
            except FetchFailed as failure:
                yield Check("FAILED", dataset.name, str(failure), advice_for(failure, _REFUSED))
                silences += isinstance(failure, TimedOut)
                is_silent = silences >= _SILENCES and not self.connection.answers
                if is_silent or isinstance(failure, Throttled | Unreachable | Untrusted):
                    yield Check("skipped", "The other tables", "they would fare no better")
                    return
        yield self._monitoring(day)

    def _table(self, dataset: Dataset, day: date) -> Check:
        if day < dataset.since:
            return Check("skipped", dataset.name, f"it begins on {dataset.since}")
        # From a quarter past, so that even a domain's first few rows show whether it has quarter-hours.
        start = calendar.at(day, clock(12, 15))
        span = Span.of_days(day) if dataset.is_sparse else Span(start, start + HOUR)
        query = window(span) | {"Skip": 0, "Take": _ROWS} | ({"Filter": "{}"} if dataset.is_domain else {})
        body = self._once(f"data/{dataset.name}", query)
        return _judged(dataset, day, span, body, took=f"{self.connection.seconds:.2f} s")

    def _monitoring(self, day: date) -> Check:
        name = "system/monitoring"
        try:
            fields = self._once(name, window(Span.of_days(day))).rows.column_names
        except FetchFailed as failure:
            return Check("skipped", name, f"{failure}; Nordflow does without it")
        return Check("ok", name, f"{self.connection.seconds:.2f} s; {listed(fields) or 'no rows'}")

    def _once(self, path: str, query: Mapping[str, str | int]) -> Body:
        """A retry would hide the fault that we are looking for."""
        try:
            steps = self._transport.getting(path, query, Rank.GLANCE, retries=0)
            while not (failure := next(steps).failure):
                pass
        except StopIteration as end:
            return end.value
        raise failure


def _judged(dataset: Dataset, day: date, span: Span, body: Body, took: str) -> Check:
    name, fields = dataset.name, body.rows.column_names
    if not len(body.rows):
        if dataset.is_sparse or calendar.now() <= dataset.publication.due(day):
            why = "as is usual" if dataset.is_sparse else "and not due yet"
            return Check("ok", name, f"{took}; no rows, {why}, so its fields are not checked")
        advice = "See whether JAO's site has the day, and try another --date."
        return Check("WARNING", name, f"{took}; no rows at midday, though they are due", advice)
    if dataset is DOMAIN_BACKUP:  # none of its fields is known
        return Check("ok", name, f"{took}; fields: {listed(fields)}")
    try:
        rows = tables.conform(dataset, body.rows)
    except BadInput as error:  # whose own message quotes the value
        found = f"{took}; {listed([error.parameter])} is missing or of another type. Fields: {listed(fields)}"
        return Check("FAILED", name, found, REPORT_IT)
    missing = [c.name for c in dataset.known_columns if c.name not in fields and c.name not in _OPTIONAL]
    new = [field for field in fields if field not in {column.name for column in dataset.known_columns}]
    faults = _faults(dataset, span, rows, body, missing)
    said = [took] if dataset.is_sparse else [took, f"{_step(rows) // timedelta(minutes=1)}-minute steps"]
    said += [f"{label}: {listed(names)}" for label, names in (("missing", missing), ("new", new)) if names]
    if faults:
        return Check("FAILED", name, "; ".join(said + faults), REPORT_IT)
    if missing or new:
        advice = f"Nothing at once: new fields are kept, and missing ones show as missing. {REPORT_IT}"
        return Check("WARNING", name, "; ".join(said), advice)
    return Check("ok", name, "; ".join([*said, "fields as expected"]))


def _faults(dataset: Dataset, span: Span, rows: pa.Table, body: Body, missing: list[str]) -> list[str]:
    """What would keep Nordflow from using the table."""
    faults = []
    vital = [name for name in missing if name in _VITAL]
    vital += [f"{f.prefix}*" for f in dataset.families if not any(map(f.key, rows.column_names))]
    if vital:
        faults.append(f"it cannot be used without {listed(vital)}")
    if dataset.is_domain and not isinstance(body.envelope.get("totalRowsWithFilter"), int):
        faults.append("it does not say how many rows there are (totalRowsWithFilter)")
    if not all(span.start - QUARTER <= start < span.end + QUARTER for start in rows[TIME].to_pylist()):
        faults.append("its times lie outside the window asked for, so they may not be UTC")
    elif (
        dataset.fixed_resolution
        and not dataset.is_sparse
        and _step(rows) != calendar.mtu_length(span.days[0])
    ):
        faults.append("that is not the length of the day's MTUs")
    return faults


def _step(rows: pa.Table) -> timedelta:
    return QUARTER if any(start.minute for start in rows[TIME].to_pylist()) else HOUR
