"""Every min and max flow of a demo domain: the engine against tuned HiGHS; and a day's Checks.

HiGHS gets its best case: warm primal simplex, only the non-redundant rows, only distinct objectives, and
no charge for finding either. The engine is timed on those rows, and also starting from all of them.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np

from benchmarks.days import DAY, demo_rows
from dashboard.analysis.published_domain import PublishedDomain
from dashboard.analysis.verification.day import CHECKS_OF
from dashboard.archive.archive import Archive
from dashboard.archive.reader import Reader
from dashboard.archive.store import Store
from dashboard.flowbased.domain import Domain, Floats, balances
from dashboard.flowbased.extremes import maxima
from dashboard.flowbased.redundancy import non_redundant
from dashboard.market import calendar
from dashboard.market.datasets import FINAL_DOMAIN, PRICES
from dashboard.questions.checks import check_day
from dashboard.sources.demo import DemoSource

MTU = calendar.parse_mtu(DAY, "12:00")


def measure(repeats: int = 7) -> dict[str, float]:
    """Seconds are processor time, the best of `repeats` turns each."""
    return _extremes(repeats) | _checks(repeats)


def _checks(repeats: int) -> dict[str, float]:
    """From the day's files to the finding. Each turn has an archive of its own, so nothing is remembered."""
    seconds = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            store = Store(Path(folder), demo=True)
            for dataset in (*CHECKS_OF, PRICES):
                store.write(dataset, DAY, demo_rows(dataset))
            start = time.process_time()
            finding = check_day(Reader(Archive(store, None), wait=True), DAY)
            seconds.append(time.process_time() - start)
        assert finding.facts["complete"] and not finding.facts["mismatches"]
    return {"checked_figures": finding.table["figures"].sum(), "checks_seconds": min(seconds)}


def _extremes(repeats: int) -> dict[str, float]:
    published = PublishedDomain.of(DemoSource().fetch(FINAL_DOMAIN, MTU).rows.to_pandas())
    whole, objectives = published.domain, np.vstack([published.ptdf, -published.ptdf])
    edges = non_redundant(whole)
    _, first, twin = np.unique(objectives + 0.0, axis=0, return_index=True, return_inverse=True)
    # In published order, where alike rows follow each other and a warm start helps most.
    order = np.argsort(first)
    distinct, place = objectives[first[order]], np.argsort(order)[twin]

    def fresh(rows: np.ndarray | slice) -> Domain:
        return Domain(whole.zones, whole.ptdf[rows], whole.ram[rows])

    contenders: dict[str, Callable[[], Floats]] = {
        "highs": lambda: _tuned_highs(fresh(edges), distinct)[place],
        "engine": lambda: maxima(fresh(edges), objectives),
        "engine_all_rows": lambda: maxima(fresh(slice(None)), objectives),
    }
    seconds, answers = dict.fromkeys(contenders, np.inf), {}
    for _ in range(repeats):
        for name, solve in contenders.items():
            start = time.process_time()
            answers[name] = solve()
            seconds[name] = min(seconds[name], time.process_time() - start)
    return {
        "rows": len(published.rows),
        "non_redundant_rows": int(edges.sum()),
        "distinct_objectives": len(distinct),
        **{f"{name}_seconds": taken for name, taken in seconds.items()},
        "speed_up": seconds["highs"] / seconds["engine"],
        "speed_up_all_rows": seconds["highs"] / seconds["engine_all_rows"],
        "largest_difference_mw": max(np.abs(found - answers["highs"]).max() for found in answers.values()),
    }


def _tuned_highs(domain: Domain, objectives: Floats) -> Floats:
    equalities, size = balances(domain.zones), len(domain.zones)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_strategy", 4)
    highs.addVars(size, np.full(size, -np.inf), np.full(size, np.inf))
    sides = [(-np.inf, ram) for ram in domain.ram] + [(0, 0)] * len(equalities)
    for row, (lower, upper) in zip(np.vstack([domain.ptdf, equalities]), sides, strict=True):
        used = np.flatnonzero(row)
        highs.addRow(lower, upper, len(used), used, row[used])
    values, columns = [], np.arange(size, dtype=np.int32)
    for objective in objectives:
        highs.changeColsCost(size, columns, -objective)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            highs.run()
        values.append(-highs.getObjectiveValue())
    return np.array(values)
