"""Whatever a download holds comes back through import, to the last bit."""

from datetime import UTC, datetime

import pyarrow as pa
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.formats import FORMATS
from dashboard.market import tables
from dashboard.market.datasets import DATASETS, DOMAIN_BACKUP, SHADOW_PRICES
from tests.saved_files import NOON, quarters, read, table, written

AWKWARD = [
    *("", " ", "NA", "null", "nan", "'", "''", "'=1", "=1", "-", "-5", "007", "12", "1.5", "1,234", "true"),
    *('"', '""', ';"";', '\n""\n', "a;b", " a ", "a\r\nb", "a\rb", "\x00", "\x1b[0m", "\x1c\x1d", "\ufeff"),
    *("_x0041_", "_x0041\x01", "<a>&amp;]]>", "[1]", '{"a": 1}', "'12", "2026/03/10 11:00:00", "🙂\uffff"),
]
TEXTS = st.none() | st.sampled_from(AWKWARD) | st.text(max_size=6)
FLOATS = st.none() | st.sampled_from([1.234, -0.0, 12.0]) | st.floats(allow_nan=False, allow_infinity=False)
WHOLE = st.none() | st.integers(-(2**63), 2**63 - 1)
STAMPS = st.none() | st.datetimes(datetime(2024, 1, 1), datetime(2040, 1, 1), timezones=st.just(UTC))  # noqa: DTZ001
ONE = st.fixed_dictionaries({"number": st.integers(0, 9), "substationFrom": TEXTS, "substationTo": TEXTS})
COLUMNS = {
    "id": (WHOLE, pa.int64()),
    "dateTimeUtc": (st.just(NOON), tables.INSTANT),
    "lastModifiedOn": (STAMPS, tables.INSTANT),
    "cnecName": (TEXTS, pa.string()),
    "contingencies": (st.none() | st.lists(ONE, max_size=3), tables.CONTINGENCIES),
    "nonRedundant": (st.none() | st.booleans(), pa.bool_()),
    "shadowPrice": (FLOATS, pa.float64()),
    "ptdf_NO2_NSL": (FLOATS, pa.float64()),
    "newText": (TEXTS, pa.string()),
    "newCount": (WHOLE, pa.int64()),
    "newFigure": (FLOATS, pa.float64()),
    "newFlag": (st.none() | st.booleans(), pa.bool_()),
    "newStamp": (STAMPS, tables.INSTANT),
    "newList": (st.none() | st.lists(TEXTS, max_size=2), pa.list_(pa.string())),
}
ROWS = st.lists(
    st.fixed_dictionaries({name: values for name, (values, _) in COLUMNS.items()}), min_size=1, max_size=3
)


def back(folder, name, dataset, rows):
    path = folder / f"{dataset.name}.{name}"
    path.write_bytes(written(name, dataset, rows))
    found, again = read(path)
    assert found is dataset
    return again


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("dataset", DATASETS.values(), ids=DATASETS)
def test_every_dataset(tmp_path, name, dataset):
    rows = table(dataset, quarters(2))
    assert back(tmp_path, name, dataset, rows).equals(rows)


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(records=ROWS)
def test_any_values(tmp_path, name, records):
    rows = pa.Table.from_pylist(records, pa.schema([(name, kind) for name, (_, kind) in COLUMNS.items()]))
    # As text, since 0.0 == -0.0 and 1 == 1.0.
    assert repr(back(tmp_path, name, SHADOW_PRICES, rows).to_pylist()) == repr(rows.to_pylist())


@pytest.mark.parametrize("name", FORMATS)
def test_awkward_texts_as_values_and_as_names(tmp_path, name):
    names = [*AWKWARD, "Capital", "capital", "ID", "mtu", "index", "snake_case", "with space", "1st", "ø:x"]
    rows = pa.table({"dateTimeUtc": [NOON], "id": [1]} | {text: [text] for text in names})
    assert back(tmp_path, name, DOMAIN_BACKUP, rows).to_pylist() == rows.to_pylist()


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("more", [{"number": None}, {"branchEic": "10T", "weight": 0.5}])
def test_contingencies_that_numbered_columns_cannot_hold(tmp_path, name, more):
    lists = [[{"number": 1, "substationFrom": "", "substationTo": None} | more], [], None]
    columns = {"dateTimeUtc": [NOON] * 3, "cnecName": ["a"] * 3, "flowFb": [1.0] * 3, "contingencies": lists}
    rows = tables.conform(SHADOW_PRICES, pa.table(columns))
    assert back(tmp_path, name, SHADOW_PRICES, rows).to_pylist() == rows.to_pylist()
