"""Figures through a day, from a domain's rows that measure a border's flow or a zone's net position."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.cnecs import Role, classified, earlier_reference, read_name
from dashboard.market.columns import TIME
from dashboard.market.tables import values_of


def metered(rows: pa.Table, role: Role, figure: str) -> pd.DataFrame:
    """A row per MTU start and a column per `subject`. A spanning backup is read from its earlier half."""
    names = values_of(rows, "cnecName", pa.string())
    wanted = [name for name in pc.unique(names).drop_null().to_pylist() if read_name(name).role == role]
    figures = pa.table([rows[TIME], names, values_of(rows, figure, pa.float64())], [TIME, "cnecName", figure])
    meters = classified(figures.filter(pc.is_in(names, pa.array(wanted, pa.string()))).to_pandas())
    once = earlier_reference(meters).drop_duplicates([TIME, "subject"])
    return once.pivot(index=TIME, columns="subject", values=figure)
