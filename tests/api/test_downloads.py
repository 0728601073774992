import io
from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pytest

from dashboard.app import build_server
from dashboard.archive.archive import Archive
from dashboard.archive.store import Store
from dashboard.formats import FORMATS
from dashboard.market import calendar, tables
from dashboard.market.datasets import FINAL_DOMAIN, PRICES
from dashboard.market.errors import FetchFailed
from dashboard.market.headers import WARNING_HEADER
from dashboard.settings import Settings
from dashboard.sources.source import Answer
from tests.saved_files import DAY, nordflow, read, starts_of, table

NEXT, GAPPY, FAILING = (DAY + n * calendar.DAY for n in (1, 2, 3))


def published(day):
    """The second day has a new zone and two contingencies a row; the third lacks its last hour."""
    rows = table(FINAL_DOMAIN, starts_of(day, 92 if day == GAPPY else None))
    if day != NEXT:
        return rows
    doubled = pa.array([lost * 2 for lost in rows["contingencies"].to_pylist()], tables.CONTINGENCIES)
    rows = rows.set_column(rows.column_names.index("contingencies"), "contingencies", doubled)
    return rows.append_column("ptdf_NO2_NSL", pa.repeat(0.5, len(rows)))


class Source:
    def __init__(self):
        self.asked = []

    def fetch(self, dataset, span, **_):
        self.asked += span.days
        if span.days == [FAILING]:
            raise FetchFailed("JAO is down")
        return Answer(tables.within(published(span.days[0]), span))


@pytest.fixture
def source():
    return Source()


@pytest.fixture
def get(tmp_path, source):
    def request(path, demo=False):
        archive = Archive(Store(tmp_path, demo), source)
        return build_server(Settings(tmp_path), archive).test_client().get(f"/download/{path}")

    return request


def frame(response):
    return pd.read_csv(io.BytesIO(response.data), sep=";", keep_default_na=False)


@pytest.mark.parametrize("name", FORMATS)
def test_days_whose_columns_differ_come_in_one_file(get, tmp_path, name):
    response = get(f"finalComputation.{name}?from={DAY}&to={NEXT}&tso=FINGRID&hub=SE3")
    file_name = f"finalComputation_2026-03-10_2026-03-11.{name}"
    assert response.headers["Content-Disposition"] == f"attachment; filename={file_name}"
    assert (response.content_type, response.is_streamed) == (FORMATS[name].media_type, True)
    assert WARNING_HEADER not in response.headers
    (tmp_path / file_name).write_bytes(response.data)
    assert read(tmp_path / file_name)[1].equals(tables.concat([published(DAY), published(NEXT)]))


def test_times_are_market_time_and_the_end_is_excluded(get):
    response = get("finalComputation.csv?from=2025-10-26T02:45A&to=2025-10-26T02:15B")
    assert list(frame(response)["DateTimeUtc"].unique()) == ["2025/10/26 00:45:00", "2025/10/26 01:00:00"]


def test_gaps_are_told_in_header_and_name_only_where_the_range_has_them(get):
    response = get(f"finalComputation.csv?from={GAPPY}&to={GAPPY}")
    assert "4 of 96 MTUs are missing (23:00-24:00)" in response.headers[WARNING_HEADER]
    assert response.headers["Content-Disposition"].endswith("_INCOMPLETE.csv")
    assert WARNING_HEADER not in get(f"finalComputation.csv?from={GAPPY}&to={GAPPY}T12:00").headers


def test_a_day_that_cannot_be_had_fails_the_whole_request(get):
    response = get(f"finalComputation.csv?from={GAPPY}&to={FAILING}")
    assert response.status_code == 503
    assert "2026-03-13 could not be had: JAO is down" in response.json["detail"]


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("finalComputation.csv?from=2026-01-01&to=2026-02-01", 400, "32 days; the limit is 31"),
        ("maxNetPos.csv?from=2025-01-01&to=2026-01-02", 400, "367 days; the limit is 366"),
        ("finalComputation.xlsx?from=2026-01-01&to=2026-01-14", 400, "limit of Excel is 1,048,575"),
        ("finalComputation.csv?from=2024-10-29&to=2024-11-02", 404, "2024-10-29 is not published"),
        ("finalComputation.csv?to=2026-01-01", 400, "from: is missing"),
        ("finalComputation.csv?from=2026-01-02&to=2026-01-01", 400, "to: "),
        ("finalComputation.csv?rows=some", 400, "rows: "),
        ("finalComputation.pdf", 404, "not a format"),
        ("spreads.csv", 404, "not a dataset"),
        ("finalComputation.csv?filtered=1", 400, "filtered: "),
        ("finalComputation/size?from=2026-01-01&to=2026-02-01", 400, "the limit is 31"),
    ],
)
def test_refused_before_any_fetch(get, source, path, status, cause):
    response = get(path)
    assert (response.status_code, source.asked) == (status, [])
    assert cause in response.json["detail"]


def test_excel_is_judged_by_the_real_count_once_days_are_held(get, monkeypatch):
    path = f"finalComputation.xlsx?from={DAY}&to={NEXT}"
    assert get(path).status_code == 200
    for most, status in ((960, 200), (959, 400)):
        monkeypatch.setitem(FORMATS, "xlsx", replace(FORMATS["xlsx"], max_rows=most))
        assert get(path).status_code == status


def test_these_rows_follow_the_pages_filters(get):
    response = get(
        f"finalComputation.csv?rows=shown&date={DAY}&mtu=12:00&non_redundant=true&hub=SE3", demo=True
    )
    rows = frame(response)
    assert list(rows["CnecName"]) == ["Røros–Åre  400 ", "NA"]
    assert "Ptdf_SE3" in rows
    assert "Ptdf_NO1" not in rows
    assert response.headers["Content-Disposition"].endswith(
        "=DEMO_finalComputation_2026-03-10T1200_2026-03-10T1215_selection.csv"
    )


@pytest.mark.parametrize("name", FORMATS)
def test_a_range_follows_the_filters_and_adds_market_time(get, tmp_path, name):
    query = f"from={DAY}&to={NEXT}&filtered=true&name=roros&market_time=true"
    response = get(f"finalComputation.{name}?{query}")
    saved = tmp_path / response.headers["Content-Disposition"].partition("=")[2]
    assert saved.name == f"finalComputation_2026-03-10_2026-03-11_selection.{name}"
    saved.write_bytes(response.data)
    whole = tables.concat([published(DAY), published(NEXT)])
    assert read(saved)[1].equals(whole.take(list(range(0, len(whole), 5))))
    options = ("--filter", "name=roros", "--market-time", "--format", name)
    exported = nordflow(tmp_path, "export", "finalComputation", "--from", DAY, "--to", NEXT, *options)
    assert len(exported.stdout_bytes) == len(response.data)


def test_market_time_stands_beside_utc_through_the_doubled_hour(get):
    query = "from=2025-10-26T02:45A&to=2025-10-26T02:15B&market_time=true"
    assert frame(get(f"finalComputation.csv?{query}&filtered=true&name=nothing")).empty
    assert frame(get(f"finalComputation.csv?{query}")).iloc[::5, 1:3].to_dict("list") == {
        "DateTimeUtc": ["2025/10/26 00:45:00", "2025/10/26 01:00:00"],
        "DateTimeMarket": ["2025/10/26 02:45:00", "2025/10/26 02:00:00"],
    }


def test_excel_is_judged_by_the_rows_that_the_filters_leave(get, monkeypatch):
    for most, status in ((192, 200), (191, 400)):
        monkeypatch.setitem(FORMATS, "xlsx", replace(FORMATS["xlsx"], max_rows=most))
        assert (
            get(f"finalComputation.xlsx?from={DAY}&to={NEXT}&filtered=true&name=roros").status_code == status
        )


def test_the_rough_size_fetches_nothing_and_follows_the_filters(get, source):
    days = f"from={DAY}&to={NEXT}"
    assert get(f"finalComputation/size?{days}").json == {"rows": None, "bytes": None, "unheldDays": 2}
    for filters, rows in (("", 960), ("&filtered=true&name=roros", 192)):
        one_day = len(get(f"finalComputation.csv?from={DAY}&to={DAY}{filters}").data)
        size = get(f"finalComputation/size?{days}{filters}").json
        assert (size["rows"], size["unheldDays"], source.asked) == (rows, 1, [DAY])
        assert size["bytes"]["csv"] == pytest.approx(2 * one_day, rel=0.05)
        parquet = len(get(f"finalComputation.parquet?from={DAY}&to={DAY}{filters}").data)
        size = get(f"finalComputation/size?from={DAY}&to={DAY}{filters}").json
        assert size["bytes"]["parquet"] == pytest.approx(parquet, rel=0.05)
    elsewhere = get(f"finalComputation/size?from={GAPPY}&to={GAPPY}T06:00&date={DAY}").json
    assert elsewhere["rows"] == 120


def test_a_file_of_prices_credits_energinet_and_not_jao(offline, offline_server):
    offline.store.write(PRICES, DAY, table(PRICES, starts_of(DAY)))
    response = offline_server.test_client().get(f"/download/prices.xml?from={DAY}&to={DAY}")
    credit = response.headers["X-Nordflow-Credit"]
    assert "www.energidataservice.dk" in credit and "CC BY 4.0" in credit
    assert f'source="Energinet" credit="{credit}"' in response.text and "JAO" not in response.text
