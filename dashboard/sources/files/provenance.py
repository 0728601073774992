"""Neither demo data nor an estimate ever passes for published, whatever a file was renamed to."""

from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats.label import DEMO, ESTIMATE
from dashboard.market.calendar import QUARTER
from dashboard.market.columns import MODIFIED, TIME
from dashboard.market.datasets import PRICES, Dataset
from dashboard.sources.files.sheet import Sheet


def refuse_estimate(sheet: Sheet) -> None:
    if ESTIMATE in sheet.properties or f"{ESTIMATE}_" in sheet.name or "estimate" in sheet.headings:
        marked = "its name, label or column 'estimate' marks it as an estimate"
        raise sheet.refusal(f"{marked}, and the archive takes only what was published")


def check_source(sheet: Sheet, dataset: Dataset, day: date, rows: pa.Table, demo: bool) -> None:
    """Refuses rows that do not belong in a store that is, or is not, the `demo`'s."""
    is_marked, made = sheet.says_demo, _made_by_demo(dataset, day, rows)
    if not demo and (is_marked or made.any()):
        raise sheet.refusal(f"it holds {DEMO} data, which a real archive does not take; add --demo")
    if demo and not (is_marked or made.all()):
        raise sheet.refusal(f"it is not {DEMO} data, and the demo's store takes no other; leave out --demo")


def _made_by_demo(dataset: Dataset, day: date, rows: pa.Table) -> np.ndarray:
    """The demo derives a row's id from its MTU, and its stamp, to the millisecond, from its day."""
    if dataset is PRICES:
        return pc.equal(pc.utf8_upper(rows["source"]), DEMO).to_numpy()
    # This builds a grid, which other commands can do without.
    from dashboard.sources.demo.rows import IDS_PER_MTU, publication_time

    made = np.zeros(len(rows), bool)
    if MODIFIED in rows.column_names:
        made |= pc.equal(rows[MODIFIED], publication_time(dataset, day)).fill_null(False).to_numpy()
    if "id" in rows.column_names:
        quarters = rows[TIME].cast(pa.int64()).to_numpy() // (QUARTER // QUARTER.resolution)
        made |= rows["id"].fill_null(0).to_numpy() // IDS_PER_MTU == quarters
    return made
