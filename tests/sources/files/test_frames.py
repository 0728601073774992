"""Frames that jao-py's own client makes, saved in each way that pandas offers."""

import pandas as pd
import pytest
from jao import JaoPublicationToolPandasNordics
from jao.jao import JaoPublicationToolClientBase

from dashboard.market import datasets
from dashboard.market.errors import BadInput
from tests.saved_files import answer, read, records, starts_of, table

AUTUMN = pd.Timestamp("2025-10-26", tz="Europe/Amsterdam")
STARTS = starts_of(AUTUMN.date())[7:14]  # through the doubled hour
QUERIES = {
    datasets.FINAL_DOMAIN: lambda client: client.query_final_domain(AUTUMN),
    datasets.SHADOW_PRICES: lambda client: client.query_active_constraints(AUTUMN),
    datasets.MAX_EXCHANGES: lambda client: client.query_maxbex(AUTUMN),
    datasets.MAX_NET_POSITIONS: lambda client: client.query_minmax_np(AUTUMN),
    datasets.NET_POSITIONS: lambda client: client.query_net_position(AUTUMN),
    datasets.VALIDATION_REDUCTIONS: lambda client: client.query_validations(AUTUMN, AUTUMN),
    datasets.CGM_FORECAST: lambda client: client.query_d2cf(AUTUMN, AUTUMN),
    datasets.REFERENCE_NET_POSITIONS: lambda client: client.query_reference_netposition(AUTUMN, AUTUMN),
    datasets.BORDER_FLOWS: lambda client: client.query_border_flow_sdac(AUTUMN, AUTUMN),
}
SAVES = {
    "csv": lambda frame, path: frame.to_csv(path),
    "reset.csv": lambda frame, path: frame.reset_index().to_csv(path, sep=";", decimal=","),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "json": lambda frame, path: frame.reset_index().to_json(path, date_format="iso"),
}


@pytest.fixture
def frame_of(monkeypatch):
    def query(dataset):
        for method in ("_query_domain", "_query_base_fromto"):
            monkeypatch.setattr(
                JaoPublicationToolClientBase, method, lambda *_, **__: records(dataset, STARTS)
            )
        return QUERIES[dataset](JaoPublicationToolPandasNordics())

    return query


def assert_same(rows, dataset):
    expected = table(dataset, STARTS)
    assert set(expected.column_names) - set(rows.column_names) <= {"id", "lastModifiedOn"}
    assert rows.equals(expected.select(rows.column_names))


@pytest.mark.parametrize("extension", SAVES)
@pytest.mark.parametrize("dataset", QUERIES, ids=lambda dataset: dataset.name)
def test_jao_py_frames(tmp_path, frame_of, dataset, extension):
    SAVES[extension](frame_of(dataset), tmp_path / f"frame.{extension}")
    assert_same(read(tmp_path / f"frame.{extension}", dataset=dataset)[1], dataset)


@pytest.mark.parametrize("orient", ["split", "index", "columns", "table"])
def test_json_in_which_the_time_is_the_index(tmp_path, frame_of, orient):
    frame_of(datasets.MAX_NET_POSITIONS).to_json(tmp_path / "a.json", orient=orient, date_format="iso")
    assert_same(read(tmp_path / "a.json")[1], datasets.MAX_NET_POSITIONS)


@pytest.mark.parametrize(
    "save",
    [
        lambda frame, path: frame.to_csv(path),
        lambda frame, path: frame.to_json(path, orient="records", lines=True),
        lambda frame, path: frame.to_excel(path, engine="openpyxl", startrow=2, startcol=1),
    ],
)
def test_frames_made_straight_from_the_api(tmp_path, save):
    # The first two rows: openpyxl would take the third's name for a formula.
    save(pd.DataFrame(records(datasets.SHADOW_PRICES)[:2]), tmp_path / "any.xlsx")
    assert read(tmp_path / "any.xlsx")[1].equals(table(datasets.SHADOW_PRICES)[:2])


@pytest.mark.parametrize(
    ("dataset", "name", "named"),
    [
        (datasets.MAX_NET_POSITIONS, "maxExchanges.json", None),
        (datasets.BORDER_FLOWS, "a.json", None),
        (datasets.MAX_BORDER_FLOW, "MaxBorderFlow 2026-03-10 0000.json", datasets.MAX_EXCHANGES),
        (datasets.MAX_EXCHANGES, "my_maxbex.json", None),
        (datasets.MAX_EXCHANGES, "a.json", datasets.MAX_EXCHANGES),
        (datasets.PRELIMINARY_DOMAIN, "Preliminary domain.json", None),
        (datasets.DOMAIN_BACKUP, "fbDomainBackup.json", None),
    ],
)
def test_columns_tell_first_then_the_name_then_the_user(tmp_path, dataset, name, named):
    assert read(answer(tmp_path / name, records(dataset)), dataset=named)[0] is dataset


@pytest.mark.parametrize("name", ["borders.json", "maxbex_and_maxbflow.json"])
def test_it_asks_whether_borders_are_maxbex_or_maxbflow(tmp_path, name):
    with pytest.raises(BadInput, match="--dataset maxBorderFlow or --dataset maxExchanges"):
        read(answer(tmp_path / name, records(datasets.MAX_EXCHANGES)))
