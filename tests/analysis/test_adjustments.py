import pandas as pd

from dashboard.analysis.adjustments import adjustments
from tests.result_rows import LATER, NOON


def test_a_cnec_counts_once_in_a_spanning_backup_and_not_at_all_for_a_zero():
    rows = [
        (NOON, "Cut [MTU06] [a]", 20),
        (NOON, "Cut [MTU08] [a]", -50),
        (LATER, "Cut", None),
        (LATER, "Line", 0),
    ]
    found = adjustments(pd.DataFrame(rows, columns=["dateTimeUtc", "cnecName", "iva"]))
    assert found.to_numpy(object, na_value=None).tolist() == [[NOON, "Cut", -50], [LATER, "Cut", None]]
