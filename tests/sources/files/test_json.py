"""JSON is read in pieces, wherever they happen to end."""

import json
import tracemalloc

import pandas as pd
import pytest

from dashboard.market.datasets import MAX_NET_POSITIONS, SHADOW_PRICES
from dashboard.market.errors import BadInput
from dashboard.sources.files import Hints, json_table, limits, read_file, scanner
from tests.saved_files import DAY, answer, quarters, read, records, starts_of

# The first row's opening also stands in a text, in a nested list, and after the rows.
ROWS = [
    {
        "id": n,
        "dateTimeUtc": "2026-03-10T11:00:00Z",
        "cnecName": f'Å "}},{{"id": {n}',
        "flowFb": 1234.5678 * n,
    }
    | {"more": [{"id": 1}, {"id": 2}] if n == 4 else None, "shadowPrice": 0.5 if n > 6 else None}
    for n in range(9)
]
FRAME = pd.DataFrame(ROWS)
FORMS = {
    "answer": json.dumps({"appliedFilter": {"tso": []}, "data": ROWS, "messages": [{"id": 1}, {"id": 2}]}),
    "one message": json.dumps({"data": ROWS, "messages": [{"id": 1}]}),
    "indented": json.dumps({"data": ROWS}, indent=2),
    "late column": json.dumps([{k: v for k, v in row.items() if v is not None} for row in ROWS]),
    "lines": FRAME.to_json(orient="records", lines=True),
    **{orient: FRAME.to_json(orient=orient) for orient in ("records", "split", "index", "columns", "table")},
}


@pytest.mark.parametrize("block", [3, 500, 5000])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows(tmp_path, monkeypatch, form, block):
    monkeypatch.setattr(scanner, "BLOCK", block)
    monkeypatch.setattr(json_table, "BATCH_ROWS", 2)
    monkeypatch.setattr(json_table, "_COLUMN_SLICE", 4)
    (tmp_path / "a.json").write_text(FORMS[form], "utf-8")
    expected = [row | {"dateTimeUtc": quarters(1)[0], "flowFb": pytest.approx(row["flowFb"])} for row in ROWS]
    assert read(tmp_path / "a.json")[1].to_pylist() == expected


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:-1], r"line \d+: .* cut short"),
        (lambda text: text.replace('"id": 7,', '"id": 7'), r"line 68: .* damaged"),
        (lambda text: text + "]", "Extra data"),
        (lambda text: text.replace("1234.5678", "9" * 900), "limit of 600 characters"),
        (lambda text: '{"columns": ["mtu", "a"], "data": [[1, 2], [3]]}', "neither an answer"),
        (lambda text: '{"title": "Invalid date range", "status": 400, "errors": {}}', "error that JAO sent"),
    ],
)
def test_damage_is_named_with_its_line(tmp_path, monkeypatch, spoil, cause):
    monkeypatch.setattr(scanner, "BLOCK", 500)
    monkeypatch.setattr(limits, "JSON_BYTES", 600)
    (tmp_path / "a.json").write_text(spoil(FORMS["indented"]))
    with pytest.raises(BadInput, match=cause):
        read(tmp_path / "a.json")


def test_a_large_answer_is_never_held_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(scanner, "BLOCK", 200_000)
    path = answer(tmp_path / "a.json", [row | {"note": "x" * 20_000} for row in records(SHADOW_PRICES) * 200])
    read(answer(tmp_path / "b.json", records(MAX_NET_POSITIONS, starts_of(DAY, 1))))  # imports what it needs
    tracemalloc.start()
    try:
        count = sum(len(piece.rows) for piece in read_file(path, Hints(), False, lambda note: None))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == 1000 and peak < path.stat().st_size / 4
