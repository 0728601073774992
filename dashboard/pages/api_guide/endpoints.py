"""The endpoints that the API guide offers: for each kind its controls, its request and its answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import orjson
from dash import html
from dash.development.base_component import Component

from dashboard.api.analyses import QUESTIONS
from dashboard.api.calls import Call
from dashboard.api.jao.answer import answer
from dashboard.api.jao.endpoints import ALWAYS_EMPTY, BASE, no_rows
from dashboard.api.jao.monitoring import monitoring
from dashboard.api.jao.parameters import MAX_TAKE, Parameters
from dashboard.api.jao.spelling import stamp
from dashboard.archive.download import MAX_DAYS, max_days
from dashboard.archive.reader import Reader
from dashboard.formats import FORMATS
from dashboard.market import calendar
from dashboard.market.calendar import HOUR, Span
from dashboard.market.columns import Column
from dashboard.market.datasets import DATASETS, SHADOW_PRICES, Dataset
from dashboard.market.errors import BadInput
from dashboard.market.numbers import counted
from dashboard.market.tsos import NO_TSO, TSOS
from dashboard.market.zones import ZONES
from dashboard.questions import period as periods
from dashboard.questions.published import cnec_filter
from dashboard.questions.query import Query
from dashboard.questions.question import Question
from dashboard.ui import blocks, controls, states
from dashboard.ui.grid import finding_grid, grid
from dashboard.ui.page import Blocks

_PERIODS = {"mtu": "MTU", "hour": "Hour", "day": "Day", "days": "Days"}
_FLAGS = {"true": "Yes", "false": "No"}
_SIDEBAR = ("date", "mtu", "hub", "border")
_JSON_ROWS, _GRID_ROWS = 3, 200


class Endpoint(ABC):
    group: str
    name: str
    about: str

    @abstractmethod
    def controls(self, query: Query) -> Blocks: ...

    @abstractmethod
    def call(self, query: Query) -> Call: ...

    @abstractmethod
    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        """A note on the answer's size, and its beginning."""


@dataclass
class Data(Endpoint):
    dataset: Dataset
    group = "JAO's API"

    def __post_init__(self) -> None:
        self.name, self.about = f"data/{self.dataset.name}", self.dataset.about

    def controls(self, query: Query) -> Blocks:
        paging = [
            controls.number("skip", "Skip", _count(query, "skip", 0), "0"),
            controls.number("take", "Take", _count(query, "take", 1), "All"),
        ]
        return [
            *_period_controls(query),
            *(paging + self._filter_controls(query) if self.dataset.paged else []),
        ]

    def call(self, query: Query) -> Call:
        sent = _utc_bounds(_span(query, max_days(self.dataset)))
        if self.dataset.paged:
            counts = {"Skip": _count(query, "skip", 0), "Take": _count(query, "take", 1)}
            sent |= {name: str(count) for name, count in counts.items() if count is not None}
            sent |= {"Filter": orjson.dumps(keys).decode()} if (keys := self._filter(query)) else {}
        return Call(f"{BASE}/{self.name}", sent)

    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        found = answer(reader, self.dataset, Parameters(self.call(query).parameters), _JSON_ROWS)
        body = orjson.loads(b"".join(found.pieces()))
        return _size(found.count, _JSON_ROWS), [blocks.banners(found.warnings, "warn"), _json(body)]

    def _filter(self, query: Query) -> dict[str, object]:
        wanted = cnec_filter(query, None)
        keys: dict[str, object] = {
            "cnecName": wanted.name,
            "tso": ["" if tso == NO_TSO else TSOS[tso].eic for tso in wanted.tsos],
        }
        if self.dataset.is_domain:
            keys |= {
                "biddingZoneFrom": list(wanted.zones_from),
                "biddingZoneTo": list(wanted.zones_to),
                "contingency": wanted.contingency,
                "nonRedundant": wanted.non_redundant,
                "hasShadowPrice": query.flag("binding") if self.dataset is SHADOW_PRICES else None,
            }
        return {key: value for key, value in keys.items() if value not in (None, "", [])}

    def _filter_controls(self, query: Query) -> list[Component]:
        tsos = {tso.name: tso.title for tso in TSOS.values()} | {NO_TSO: "System rows"}
        fields = [
            controls.search("name", "CNEC name", query.text("name"), "Any part"),
            controls.select("tso", "TSO", tsos, query.items("tso"), empty="All"),
        ]
        if self.dataset.is_domain:
            fields += [
                controls.select("zone_from", "Zone from", list(ZONES), query.items("zone_from"), empty="All"),
                controls.select("zone_to", "Zone to", list(ZONES), query.items("zone_to"), empty="All"),
                controls.search("contingency", "Contingency", query.text("contingency"), "Any part"),
                _flag_control(query, "non_redundant", "Non-redundant"),
            ]
        if self.dataset is SHADOW_PRICES:
            fields.append(_flag_control(query, "binding", "Binding"))
        return fields


class Monitoring(Endpoint):
    group, name = Data.group, "system/monitoring"
    about = "Which of a day's three publications have been received"

    def controls(self, query: Query) -> Blocks:
        return _period_controls(query)

    def call(self, query: Query) -> Call:
        return Call(f"{BASE}/{self.name}", _utc_bounds(_span(query, MAX_DAYS)))

    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        body = monitoring(reader, Parameters(self.call(query).parameters))
        return _size(len(body["data"]), _GRID_ROWS), [_json(body | {"data": body["data"][:_GRID_ROWS]})]


class AllocationConstraints(Monitoring):
    name = f"data/{ALWAYS_EMPTY}"
    about = "Always empty, as at JAO: allocation constraints are rows of the domain"

    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        body = no_rows(Parameters(self.call(query).parameters), reader.archive.demo)
        return _size(0, _JSON_ROWS), [_json(body)]


@dataclass
class Download(Endpoint):
    dataset: Dataset
    group = "Downloads"

    def __post_init__(self) -> None:
        self.name, self.about = f"download/{self.dataset.name}", f"{self.dataset.title} as a file"

    def controls(self, query: Query) -> Blocks:
        titles = {name: kind.title for name, kind in FORMATS.items()}
        return [
            *_period_controls(query),
            controls.segments("format", "Format", titles, _format(query)),
            controls.segments("market_time", "Market time", _FLAGS, str(_market_time(query)).lower()),
        ]

    def call(self, query: Query) -> Call:
        span = _span(query, max_days(self.dataset))
        first, last = span.days[0], span.days[-1]
        bounds = (first, last) if span == Span.of_days(first, last) else (stamp(span.start), stamp(span.end))
        sent = {"from": str(bounds[0]), "to": str(bounds[1])}
        if _market_time(query):
            sent["market_time"] = "true"
        return Call(f"/{self.name}.{_format(query)}", sent)

    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        span = _span(query, max_days(self.dataset))
        end = span.start + HOUR if self.dataset.is_domain else Span.of_days(span.days[0]).end
        rows = reader.table(self.dataset, Span(span.start, min(span.end, end)))[:_GRID_ROWS]
        columns = [
            self.dataset.column(name) or Column(name, name) for name in rows.column_names if name != "id"
        ]
        return "Its first rows, in market time", [grid("answer", rows, columns)]


@dataclass
class Analysis(Endpoint):
    question: Question
    group = "Analyses"

    def __post_init__(self) -> None:
        self.name, self.about = f"analysis/{self.question.name}", self.question.about

    def controls(self, query: Query) -> Blocks:
        return _text_controls(query, self.question.parameters)

    def call(self, query: Query) -> Call:
        return Call(f"/api/{self.name}.json", _given(query, self.question.parameters))

    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        finding = self.question.ask(reader, Query(self.call(query).parameters))
        first = replace(finding, table=finding.table.head(_GRID_ROWS))
        notes = blocks.banners(finding.all_notes)
        shown = [html.P(finding.headline), notes, finding_grid("answer", first)]
        return _size(len(finding.table), _GRID_ROWS), shown


@dataclass
class Export(Endpoint):
    """An analysis that is a file only."""

    name: str
    about: str
    parameters: tuple[str, ...] = periods.PARAMETERS
    group = Analysis.group

    def controls(self, query: Query) -> Blocks:
        return _text_controls(query, self.parameters)

    def call(self, query: Query) -> Call:
        return Call(f"/api/{self.name}.csv", _given(query, self.parameters))

    def run(self, reader: Reader, query: Query) -> tuple[str, Blocks]:
        return "", [states.state("nothing", "No preview", "This file is made as you download it.")]


ENDPOINTS: dict[str, Endpoint] = {
    endpoint.name: endpoint
    for endpoint in (
        *map(Data, DATASETS.values()),
        AllocationConstraints(),
        Monitoring(),
        *map(Download, DATASETS.values()),
        *(Analysis(QUESTIONS[name]) for name in QUESTIONS),
        Export("analysis/acer-cnecs", "ACER's file of CNECs", (*periods.PARAMETERS, "target", "ptdf")),
        Export("analysis/acer-allocation-constraints", "ACER's file of allocation constraints"),
    )
}


def _text_controls(query: Query, names: tuple[str, ...]) -> Blocks:
    return [
        controls.search(name, name, query.text(name), "Default") for name in names if name not in _SIDEBAR
    ]


def _given(query: Query, names: tuple[str, ...]) -> dict[str, str]:
    """Always with the day, on which a period ends by default."""
    given = {"date": str(query.day), "mtu": query.mtu.label} | query.parameters
    return {name: given[name] for name in ("date", *names) if name in given}


def _period_controls(query: Query) -> Blocks:
    period = query.choice("period", _PERIODS, "day")
    until = [controls.day("until", "Last day", query.date("until", query.day))] if period == "days" else []
    return [controls.segments("period", "Period", _PERIODS, period), *until]


def _flag_control(query: Query, name: str, label: str) -> Component:
    return controls.select(name, label, _FLAGS, query.text(name).lower() or None, empty="All")


def _span(query: Query, most_days: int) -> Span:
    period = query.choice("period", _PERIODS, "day")
    if period in ("mtu", "hour"):
        return query.mtu if period == "mtu" else calendar.mtu_at(query.mtu.start, HOUR)
    last = query.date("until", query.day) if period == "days" else query.day
    if not 0 <= (last - query.day).days < most_days:
        raise BadInput("until", f"must be one of the {most_days} days from {query.day} on")
    return Span.of_days(query.day, last)


def _utc_bounds(span: Span) -> dict[str, str]:
    return {"FromUtc": stamp(span.start), "ToUtc": stamp(span.end)}


def _count(query: Query, name: str, least: int) -> int | None:
    return int(query.number(name, least, least, MAX_TAKE)) if name in query else None


def _format(query: Query) -> str:
    return query.choice("format", FORMATS, "parquet")


def _market_time(query: Query) -> bool:
    return bool(query.flag("market_time"))


def _size(rows: int, shown: int) -> str:
    return counted(rows, "row") + (f", the first {shown} shown" if rows > shown else "")


def _json(body: object) -> Component:
    text = orjson.dumps(body, option=orjson.OPT_INDENT_2).decode()
    return blocks.scrolling(html.Pre(text, id="answer-json"), label="The answer")
