"""Every check on every MTU of a day, as one table."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import pandas as pd

from dashboard.analysis.prices import Levels
from dashboard.analysis.published_domain import PARTIAL, TEXTS_READ, PublishedDomain
from dashboard.analysis.verification import anchors, findings, limits, rows
from dashboard.analysis.verification.findings import Check, Entry, unchecked
from dashboard.analysis.verification.limits import Recomputation
from dashboard.flowbased.domain import EmptyDomain, UnboundedDomain
from dashboard.market import calendar
from dashboard.market.calendar import Mtu
from dashboard.market.cnecs import classified
from dashboard.market.columns import TIME
from dashboard.market.datasets import (
    FINAL_DOMAIN,
    MAX_BORDER_FLOW,
    MAX_EXCHANGES,
    MAX_NET_POSITIONS,
    PRICES,
    SHADOW_PRICES,
    Dataset,
)

_OF_A_DOMAIN = (findings.RAM, findings.FLOWS, findings.REDUNDANCY, findings.SIGNIFICANCE)
CHECKS_OF: dict[Dataset, tuple[Check, ...]] = {
    FINAL_DOMAIN: _OF_A_DOMAIN,
    SHADOW_PRICES: (*_OF_A_DOMAIN, findings.FLOW_FB, findings.INSIDE, findings.PRICES),
    MAX_NET_POSITIONS: (findings.POSITIONS,),
    MAX_BORDER_FLOW: (findings.BORDER_FLOWS,),
    MAX_EXCHANGES: (findings.EXCHANGES,),
}
_SUMMARIES = {
    MAX_NET_POSITIONS: limits.net_positions,
    MAX_BORDER_FLOW: limits.border_flows,
    MAX_EXCHANGES: limits.exchanges,
}
_Row = dict[str, Any]
_TEXTS = ["mtu", "dataset", "check", "outcome", "subject", "detail"]
_NUMBERS = ["figures", "published", "recomputed", "difference", "tolerance"]


@dataclass(frozen=True)
class _Doubt:
    """Why a domain cannot be optimised over."""

    reason: str
    outcome: findings.Outcome = "unchecked"


def verify(
    day: date,
    tables: Mapping[Dataset, pd.DataFrame],
    excerpts: Collection[Dataset] = (),
    on_mtu: Callable[[Mtu], object] = lambda mtu: None,
) -> pd.DataFrame:
    """An `Entry` a row. `tables` holds those of `CHECKS_OF` that could be had.

    `excerpts` were imported, so they may begin late and end early without JAO being at fault. `on_mtu` is
    told of each MTU that is done.
    """
    domains = {dataset: _domains(table) for dataset, table in tables.items() if dataset.is_domain}
    summaries = {dataset: _plain_rows(table) for dataset, table in tables.items() if not dataset.is_domain}
    held = {dataset: set(domains[dataset] if dataset.is_domain else summaries[dataset]) for dataset in tables}
    checker = _Checker(domains, summaries)
    records = []
    for mtu in calendar.mtus(day):
        entries = [
            (dataset, entry)
            for dataset in CHECKS_OF
            for entry in _presence(dataset, mtu, held.get(dataset), dataset in excerpts)
        ]
        records += [_record(mtu, *pair) for pair in (*entries, *checker.check(mtu.start))]
        on_mtu(mtu)
    return _table(records)


def columns_checked(dataset: Dataset, held: list[str]) -> list[str]:
    """Of a table's columns, those that `verify` needs: a domain's other texts are most of its reading."""
    unread = {column.name for column in dataset.columns if column.kind in ("text", "contingencies")}
    return [name for name in held if name in TEXTS_READ or name not in unread]


def with_anchors(entries: pd.DataFrame, levels: Levels | None) -> pd.DataFrame:
    """A day's entries, and those of its published prices in the MTUs where they can be compared."""
    records = [_record(mtu, PRICES, entry) for mtu, entry in anchors.spreads(levels)] if levels else []
    if not records:
        return entries
    return pd.concat([entries, _table(records)]).sort_values(TIME, kind="stable", ignore_index=True)


def _table(records: list[tuple[object, ...]]) -> pd.DataFrame:
    table = pd.DataFrame(records, columns=[TIME, *_TEXTS, *_NUMBERS])
    return table.astype(dict.fromkeys(_TEXTS, "str") | dict.fromkeys(_NUMBERS, float) | {"figures": "Int64"})


def _domains(table: pd.DataFrame) -> dict[datetime, PublishedDomain]:
    whole = PublishedDomain.of(classified(table.sort_values(TIME, kind="stable")))
    places = whole.rows.groupby(TIME).indices
    return {start.to_pydatetime(): whole.cut(slice(own[0], own[-1] + 1)) for start, own in places.items()}


def _plain_rows(table: pd.DataFrame) -> dict[datetime, list[_Row]]:
    rows, names = defaultdict(list), table.columns.tolist()
    for values in table.to_numpy(object):
        row = dict(zip(names, values, strict=True))
        rows[row[TIME].to_pydatetime()].append(row)
    return dict(rows)


def _presence(dataset: Dataset, mtu: Mtu, starts: Collection[datetime] | None, excerpt: bool) -> list[Entry]:
    if starts and mtu.start in starts:
        return findings.passed(findings.MISSING, "The MTU has rows", 1)
    if not starts:
        first = Entry(findings.MISSING, "unchecked", "the table is not available")
    elif excerpt and not min(starts) < mtu.start < max(starts):
        first = Entry(findings.MISSING, "unchecked", "the MTU is not among those imported")
    else:
        first = Entry(findings.MISSING, "mismatch", "the MTU is missing")
    return [first, *(Entry(check, "unchecked", first.detail) for check in CHECKS_OF[dataset])]


def _record(mtu: Mtu, dataset: Dataset, entry: Entry) -> tuple[object, ...]:
    texts = (mtu.label, dataset.name, entry.check.title, entry.outcome, entry.subject or None, entry.detail)
    difference = entry.published - entry.recomputed
    numbers = (entry.figures, entry.published, entry.recomputed, difference, entry.tolerance)
    return (mtu.start, *texts, *(round(number, 2) + 0.0 for number in numbers))


class _Checker:
    """Solves each distinct domain once, whichever MTUs and tables hold it."""

    def __init__(
        self,
        domains: Mapping[Dataset, dict[datetime, PublishedDomain]],
        summaries: Mapping[Dataset, dict[datetime, list[_Row]]],
    ) -> None:
        self._domains, self._summaries = domains, summaries
        self._solved: dict[tuple[object, ...], Recomputation | _Doubt] = {}

    def check(self, start: datetime) -> Iterator[tuple[Dataset, Entry]]:
        """The tables of one MTU, which is then let go of."""
        whole, doubt = None, "no domain is available to recompute it from"
        for dataset in (FINAL_DOMAIN, SHADOW_PRICES):
            if published := self._domains.get(dataset, {}).pop(start, None):
                solved = self._solve(published)
                yield from ((dataset, entry) for entry in _domain_entries(dataset, published, solved))
                if isinstance(solved, _Doubt):
                    doubt = solved.reason
                else:
                    whole = whole or (published, solved)
        for dataset, judge in _SUMMARIES.items():
            for row in self._summaries.get(dataset, {}).pop(start, []):
                entries = judge(row, *whole) if whole else unchecked(CHECKS_OF[dataset][0], doubt)
                yield from ((dataset, entry) for entry in entries)

    def _solve(self, published: PublishedDomain) -> Recomputation | _Doubt:
        if published.flaw:
            return _Doubt(published.flaw)
        domain = published.domain
        key = (domain.zones, domain.ptdf.tobytes(), domain.ram.tobytes())
        if key not in self._solved:
            try:
                self._solved[key] = Recomputation(domain, published.borders)
            except UnboundedDomain:
                self._solved[key] = _Doubt(PARTIAL)
            except EmptyDomain as error:
                self._solved[key] = _Doubt(str(error), "mismatch")
        return self._solved[key]


def _domain_entries(
    dataset: Dataset, published: PublishedDomain, solved: Recomputation | _Doubt
) -> Iterator[Entry]:
    yield from rows.ram_identity(published)
    yield from rows.significance(published)
    if isinstance(solved, _Doubt):
        yield Entry(findings.FLOWS, solved.outcome, solved.reason)
        yield from unchecked(findings.REDUNDANCY, solved.reason)
    else:
        yield from limits.flows(published, solved)
        yield from limits.redundancy(published, solved)
    if dataset is SHADOW_PRICES:
        yield from rows.market_flows(published)
        yield from rows.inside_domain(published, solved.reason if isinstance(solved, _Doubt) else "")
        yield from rows.shadow_prices(published)
