"""The archive and the questions, for a script or a notebook."""

import atexit
from collections.abc import Sequence
from dataclasses import fields
from datetime import datetime, time
from os import PathLike
from typing import Any, Self

import click
import orjson
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.archive.download import prepare
from dashboard.archive.opening import open_archive
from dashboard.formats.label import credit_for, price_sources
from dashboard.market import calendar, tables
from dashboard.market.datasets import DATASETS, FINAL_DOMAIN, PRICES, dataset_named
from dashboard.market.errors import BadInput, quoted
from dashboard.questions.answers import answer, as_json, question_named, questions
from dashboard.settings import Settings
from nordflow._arguments import When, query_of, span_of
from nordflow._caveats import EstimateWarning, warn
from nordflow._domain import Domain
from nordflow._progress import ProgressReader


def open(
    *,
    store: str | PathLike[str] | None = None,
    demo: bool | None = None,
    offline: bool | None = None,
    progress: bool = True,
    **settings: str | float | None,
) -> "Market":
    """Open the archive. A setting that is not given comes from its `NORDFLOW_*` variable, or its default."""
    given = {"store": store, "demo": demo, "offline": offline, **settings}
    checked = {name: _setting(name, value) for name, value in given.items() if value is not None}
    return Market(Settings.from_environment(**checked), progress=progress)


def _setting(name: str, value: object) -> Any:
    kinds = {s.name: s.metadata["type"] for s in fields(Settings) if s.metadata["scope"] != "serve"}
    if name not in kinds:
        raise BadInput(name, f"is not a setting; choose from {', '.join(kinds)}")
    try:
        return kinds[name].convert(value if isinstance(value, PathLike) else str(value), None, None)
    except click.BadParameter as error:
        raise BadInput(name, error.message) from None


class Market:
    """What `nordflow.open` gives. It shares its store and its rate limit with any server that uses them."""

    def __init__(self, settings: Settings, *, progress: bool = True) -> None:
        self._archive = open_archive(settings)
        self._progress = progress
        # Arrow can hang an exit that finds the fetching thread still summarising a day.
        atexit.register(self.close)

    def __repr__(self) -> str:
        offline = ", offline" if self._archive.offline else ""
        return f"<{self._named('Market')} in {self._archive.store.folder}{offline}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop fetching. A script that is about to end need not call it."""
        atexit.unregister(self.close)
        self._archive.close()

    @property
    def datasets(self) -> pd.DataFrame:
        """What `table` takes, by name."""
        listed = [(dataset.name, dataset.title, dataset.about) for dataset in DATASETS.values()]
        return pd.DataFrame(listed, columns=["name", "title", "about"]).set_index("name")

    @property
    def analyses(self) -> pd.DataFrame:
        """What `ask` takes, by name."""
        listed = [(question.name, question.about, question.parameters) for question in questions().values()]
        return pd.DataFrame(listed, columns=["name", "about", "parameters"]).set_index("name")

    def table(
        self, name: str, start: When, end: When | None = None, *, columns: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """A dataset's rows, for days (both included) or between times (the end excluded).

        Without `end`, those of one day or one MTU. Days that the archive lacks are fetched first.
        """
        dataset, span = dataset_named(name, "name"), span_of(start, end)
        wanted = [columns] if isinstance(columns, str) else list(columns or ())
        with self._reader() as reader:
            prepare(reader, dataset, span)
            rows = reader.table(dataset, span, wanted or None)
        if lacking := [quoted(column) for column in wanted if column not in rows.column_names]:
            raise BadInput("columns", f"{dataset.name} has no {', '.join(lacking)} in this range")
        frame = rows.to_pandas()
        described = filter(None, map(dataset.column, rows.column_names))
        units = {column.name: column.unit for column in described if column.unit}
        frame.attrs = self._attrs(reader.warnings, units=units)
        if dataset is PRICES and not self._archive.demo:
            sources = price_sources(reader.table(dataset, span, ["source"]))
            frame.attrs |= {"source": ", ".join(sorted(sources)), "credit": credit_for(sources)}
        warn(reader.warnings)
        return frame

    def ask(self, name: str, /, **parameters: object) -> pd.DataFrame:
        """An analysis, with the parameters of its route. Write `from_` for `from`."""
        question, query = question_named(name), query_of(parameters)
        taken = dict.fromkeys(("date", *question.parameters))
        if unknown := [parameter for parameter in query.parameters if parameter not in taken]:
            raise BadInput(unknown[0], f"is not a parameter of {name}, which takes {', '.join(taken)}")
        with self._reader(partial=bool(query.flag("partial"))) as reader:
            found = answer(question, reader, query)
        finding = found.finding
        frame = finding.rows.reset_index(drop=True)
        frame.attrs = self._attrs(
            found.warnings,
            headline=finding.headline,
            notes=found.notes,
            estimate=bool(finding.estimate),
            units=found.units,
            credit=found.credit,
            facts=orjson.loads(as_json(finding.facts)),  # pandas saves attrs as JSON
        )
        warn(found.warnings)
        if finding.estimate:
            warn([finding.estimate], EstimateWarning)
        return frame

    def domain(self, day: When, mtu: str | time | None = None, *, name: str = FINAL_DOMAIN.name) -> Domain:
        """The domain of one MTU, given as a day and a market time, or as one datetime."""
        dataset = dataset_named(name, "name")
        if not dataset.is_domain:
            domains = (dataset.name for dataset in DATASETS.values() if dataset.is_domain)
            raise BadInput("name", f"{quoted(name)} is not a domain; choose from {', '.join(domains)}")
        if mtu is None and not isinstance(day, datetime):
            raise BadInput("mtu", 'is missing; give a market time such as "12:00"')
        when = query_of({"mtu": day} if mtu is None else {"date": day, "mtu": mtu}).mtu
        with self._reader() as reader:
            published = PublishedDomain.of(tables.flat_frame(reader.table(dataset, when)))
        stamp = calendar.stamp_label(when.start)
        doubts = [*reader.warnings, *published.warnings(stamp)]
        warn(doubts)
        return Domain(published, self._named(f"{dataset.title} of {stamp}"), self._attrs(doubts))

    def _reader(self, *, partial: bool = False) -> ProgressReader:
        return ProgressReader(self._archive, shown=self._progress, partial=partial)

    def _named(self, title: str) -> str:
        return f"DEMO {title}" if self._archive.demo else title

    def _attrs(self, warnings: list[str], **more: object) -> dict[str, Any]:
        return {"source": "demo" if self._archive.demo else "jao", "warnings": warnings, **more}
