"""What if: a published domain with other margins, and its extremes before and after."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analysis.published_domain import PublishedDomain
from dashboard.flowbased.domain import Domain, EmptyDomain, Flags, Floats, Indices
from dashboard.flowbased.extremes import exchange_limits, link_flow, optima
from dashboard.market.borders import DISTINCT_PAIRS, Border
from dashboard.market.cnec_names import NAMING
from dashboard.market.cnecs import keys_of
from dashboard.market.errors import BadInput, quoted
from dashboard.market.names import matcher
from dashboard.market.places import places

CABLES = {pair.name: pair for pair in DISTINCT_PAIRS if not pair.is_ac}


@dataclass(frozen=True)
class Scenario:
    """CNECs go by their `keys`. Both copies of one in a spanning backup change together."""

    ram_changes: dict[str, float] = field(default_factory=dict)  # MW added
    dropped: tuple[str, ...] = ()
    capacities: dict[Border, float] = field(default_factory=dict)  # MW left on a cable, each way
    limits: dict[Border, float] = field(default_factory=dict)  # MW each way, in place of a cable's own limits

    def __bool__(self) -> bool:
        return bool(self.ram_changes or self.dropped or self.capacities or self.limits)


@dataclass(frozen=True, eq=False)
class Constraints:
    """The rows that limit trade, published or not: `labels` is as `labels_of` gives it."""

    domain: Domain
    labels: pd.DataFrame
    ram_change: Floats  # the part of each RAM that a scenario added

    @staticmethod
    @lru_cache(maxsize=4)
    def of(published: PublishedDomain) -> "Constraints":
        labels = labels_of(published, published.limiting)
        return Constraints(published.domain, labels, np.zeros(len(labels)))

    def find(self, text: str, parameter: str, aliases: Mapping[str, str] | None = None) -> str:
        """The key of the CNEC with this mRID or name, or of the only one whose name or alias matches."""
        for column in ("key", "baseName", "cnecName"):
            if len(keys := self.labels["key"][self.labels[column] == text].unique()) == 1:
                return str(keys[0])
            if len(keys):
                raise BadInput(parameter, f"{len(keys)} CNECs are named {quoted(text)}; give the mRID")
        matches, aliases = matcher(text), aliases or {}
        found = [key for key, name in self.names.items() if matches(name, aliases.get(key))]
        # The same words may name other CNECs in another order, or with a contingency added.
        is_phrase = matcher("_".join(text.split()))
        words = {key: str(self.names[key]).split() for key in found}
        in_order = [key for key in found if is_phrase("_".join(words[key]))]
        whole = [key for key in in_order if len(words[key]) == len(text.split())]
        for candidates in (found, in_order, whole):
            if len(candidates) == 1:
                return candidates[0]
        if found:
            raise BadInput(parameter, f"{len(found)} CNECs match {quoted(text)}; add a word, or choose one")
        raise BadInput(parameter, f"{quoted(text)} is not the mRID or name of a CNEC that limits this MTU")

    @cached_property
    def names(self) -> dict[str, str]:
        """By key."""
        return dict(zip(self.labels["key"].tolist(), self.labels["baseName"].tolist(), strict=True))

    @cached_property
    def named(self) -> dict[str, dict[str, Any]]:
        """By key: the labels to make a name from, without the suffix of a spanning backup."""
        columns = ["key", "mrId", *NAMING]
        rows = self.labels.assign(cnecName=self.labels["baseName"])[columns]
        return {row[0]: dict(zip(columns, row, strict=True)) for row in rows.to_numpy().tolist()}

    def rows_of(self, *keys: str) -> Flags:
        return self.labels["key"].isin(keys).to_numpy()

    @cached_property
    def ways(self) -> pd.Series:
        """For a row that limits only a link, as a branch or an allocation constraint: which way over it."""
        return self.labels["zones"].where(self.labels["link"].notna())

    def limit_on(self, way: Border) -> float | None:
        """The tightest of a link's own limits in one direction."""
        return min(self.domain.ram[self.ways == way.name].tolist(), default=None)

    def under(self, scenario: Scenario) -> "Constraints":
        change = sum((mw * self.rows_of(key) for key, mw in scenario.ram_changes.items()), self.ram_change)
        kept = ~self.rows_of(*scenario.dropped)
        for cable in scenario.limits:
            kept &= ~self.ways.isin([cable.name, cable.reverse.name]).to_numpy()
        caps = [
            (way, mw, f"{way.link} {done}, {way.label}")
            for cables, done in ((scenario.capacities, "derated"), (scenario.limits, "as set"))
            for cable, mw in cables.items()
            for way in (cable, cable.reverse)
        ]
        ptdf = np.vstack([self.domain.ptdf[kept], self.domain.vectors(link_flow(way) for way, _, _ in caps)])
        ram = np.concatenate([(self.domain.ram + change)[kept], [mw for _, mw, _ in caps]])
        added = pd.DataFrame(
            [(name, way.name, way.link) for way, _, name in caps],
            columns=["cnecName", "zones", "link"],
            dtype="str",
        )
        labels = pd.concat([self.labels[kept], added], ignore_index=True)
        return Constraints(Domain(self.domain.zones, ptdf, ram), labels, np.pad(change[kept], (0, len(caps))))


def labels_of(published: PublishedDomain, which: Flags | Indices) -> pd.DataFrame:
    """Of some rows, numbered from 0: key, cnecName, baseName, mrId, tso, contName, `zones` and `link`."""
    rows = published.rows.loc[which].reset_index(drop=True)
    names = rows.reindex(columns=["cnecName", "baseName", "mrId", "tso", "contName"]).astype("str")
    labels = names.join(places(rows).rename(columns={"place": "zones"}))
    # Lists in a URL are by commas.
    by_name = labels["baseName"].str.replace(",", " ").str.strip()
    return labels.assign(key=keys_of(labels["mrId"], by_name))


def before_and_after(published: PublishedDomain, changed: Domain) -> pd.DataFrame:
    """figure, subject, before, after, change and remark; the largest change first.

    Where there is no number, the remark says why.
    """
    labels = pd.DataFrame(_labels(published), columns=["figure", "subject"])
    before, was = _figures(published, published.domain)
    after, now = (before, was) if changed is published.domain else _figures(published, changed)
    remarks = [
        "; ".join(f"{why} {when}" for why, when in ((old, "before"), (new, "after")) if why) or None
        for old, new in zip(was, now, strict=True)
    ]
    table = labels.assign(before=before, after=after, change=(after - before).round(2) + 0.0)
    weight = np.nan_to_num(table["change"].abs().round()) + np.where(was != now, 1e9, 0)
    order = np.argsort(-weight, kind="stable")
    return table.assign(remark=pd.array(remarks, "str")).take(order).reset_index(drop=True)


def _labels(published: PublishedDomain) -> Iterator[tuple[str, str]]:
    for figure in ("Min net position", "Max net position"):
        yield from ((figure, zone) for zone in published.zones)
    yield from (("MaxBflow", name) for name in published.border_rows)
    yield from (("MaxBex", border.name) for border in published.borders)


def _figures(published: PublishedDomain, domain: Domain) -> tuple[Floats, np.ndarray]:
    """In the order of `_labels`: the numbers, and why one is lacking."""
    unit, rows, borders = np.eye(len(domain.zones)), list(published.border_rows.values()), published.borders
    try:
        reach = optima(domain, np.vstack([-unit, unit, published.ptdf[rows]])).values
    except EmptyDomain:
        count = 2 * len(unit) + len(rows) + len(borders)
        return np.full(count, np.nan), np.full(count, "empty domain")
    lowest, highest, flows = np.split(reach, [len(unit), 2 * len(unit)])
    exchanges = exchange_limits(domain, borders)
    values = np.concatenate([-lowest, highest, flows + published.numbers("fall")[rows], exchanges])
    is_exchange = np.arange(len(values)) >= len(reach)
    why = np.select(
        [np.isinf(values), np.isnan(values) & is_exchange, np.isnan(values)],
        ["unbounded", "not feasible", "no F0"],
        "",
    )
    return np.where(why == "", values.round(2) + 0.0, np.nan), why
