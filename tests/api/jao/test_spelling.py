import json
from datetime import UTC, datetime

import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from dashboard.api.jao.spelling import records

TEXT = st.none() | st.text(max_size=5)
OUTAGE = st.fixed_dictionaries({"number": st.none() | st.integers(-(2**63), 2**63 - 1), 'a"b': TEXT})
ROW = st.fixed_dictionaries(
    {
        "ram": st.none() | st.sampled_from([0.0, -0.0]) | st.floats(allow_nan=False, allow_infinity=False),
        "RAM": st.none() | st.booleans(),
        "name": TEXT,
        "contingencies": st.none() | st.lists(st.none() | OUTAGE, max_size=3),
    }
)


@given(st.lists(ROW, min_size=2, max_size=6))
def test_any_rows_read_back_exactly(rows):
    written = records(pa.Table.from_pylist(rows)[1:])
    assert json.dumps(json.loads(b"[" + written + b"]"), sort_keys=True) == json.dumps(
        rows[1:], sort_keys=True
    )


def test_stamps_are_spelled_as_jao_does_and_a_non_number_is_null():
    whole, part = datetime(2026, 3, 10, 10, tzinfo=UTC), datetime(2026, 3, 9, 1, 2, 30, 600_000, UTC)
    rows = pa.table({"dateTimeUtc": [whole] * 2, "lastModifiedOn": [part, whole], "u": [float("nan"), 5.0]})
    assert records(rows) == (
        b'{"dateTimeUtc":"2026-03-10T10:00:00Z","lastModifiedOn":"2026-03-09T01:02:30.6","u":null},'
        b'{"dateTimeUtc":"2026-03-10T10:00:00Z","lastModifiedOn":"2026-03-10T10:00:00","u":5.0}'
    )
