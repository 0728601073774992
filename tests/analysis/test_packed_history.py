import numpy as np
import pandas as pd

from dashboard.analysis.constraints import FIGURES
from dashboard.analysis.packed_history import packed, unpacked
from dashboard.market.columns import TIME


def test_rows_come_back_exactly_with_their_gaps_and_renamings():
    random, count = np.random.default_rng(0), 60

    def drawn(kind, *values):
        return pd.array([values[n] for n in random.integers(len(values), size=count)], kind)

    rows = pd.DataFrame(
        {
            "key": drawn("str", "a", "b", None),
            "mrId": drawn("str", "a", None),
            "cnecName": drawn("str", "Førde", "Renamed"),
            "tso": "SVK",
            "zones": drawn("str", None),
            TIME: pd.date_range("2026-10-25", periods=count, freq="15min", tz="UTC", unit="us"),
            **{
                name: drawn("float64", np.nan, 0.0, *random.normal(size=5))
                for name in ("hours", *FIGURES, "rent")
            },
            **{name: drawn("bool", True, False) for name in ("real", "priced", "spanning")},
            "nonRedundant": drawn("boolean", True, False, None),
        }
    )
    for some in (rows, rows[:0]):
        back = unpacked(packed(some)).sort_values(TIME, ignore_index=True)
        pd.testing.assert_frame_equal(back, some, check_exact=True)
