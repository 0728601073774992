"""A long answer is read in two halves, which must give what the standard library reads."""

import json

import pytest

from dashboard.sources.jao import answers
from dashboard.sources.jao.answers import NotJson, read_answer

ROWS = [{"id": n, "name": f"Førde {n}", "ram": n, "price": None, "parts": []} for n in range(8)]
MANY = [{"id": n} for n in range(200)]


@pytest.fixture(autouse=True)
def all_are_long(monkeypatch):
    monkeypatch.setattr(answers, "_WORTH_HALVING", 0)


def body_of(document):
    return json.dumps(document, separators=(",", ":")).encode()


def with_last(**fields):
    return [*ROWS[:-1], ROWS[-1] | fields]


@pytest.mark.parametrize(
    ("document", "halved"),
    [
        ({"lastModifiedOn": "2026-03-09T08:19:35", "messages": None, "data": ROWS, "totalRows": 8}, True),
        ({"data": ROWS, "lastModifiedOn": "2026-03-09T08:19:35"}, True),
        ({"data": with_last(ram=0.5, price=3.25, parts=[{"number": 1}], new="x")}, True),
        ({"data": [row | {"name": '},{"id":' * 9} for row in ROWS]}, True),
        ({"data": with_last(parts=MANY)}, False),
        ({"data": ROWS, "messages": MANY}, False),
        ({"messages": MANY, "data": ROWS}, False),
    ],
)
def test_rows_and_envelope_are_as_sent_wherever_the_middle_falls(document, halved):
    read = read_answer(body_of(document))
    names = dict.fromkeys(name for row in document["data"] for name in row)
    assert read.rows.column_names == list(names)
    assert read.rows.to_pylist() == [names | row for row in document["data"]]
    assert read.envelope | {"data": document["data"]} == {"lastModifiedOn": None} | document
    assert (read.rows["id"].num_chunks == 2) == halved


@pytest.mark.parametrize(("odd", "text"), [("n/a", "n/a"), (True, "true")])
def test_a_column_whose_halves_differ_in_kind_becomes_text(odd, text):
    rows = [row if row["id"] < 5 else row | {"ram": odd} for row in ROWS]
    for padding in range(0, 120, 20):  # moves the middle over the change
        read = read_answer(body_of({"note": "x" * padding, "data": rows}))
        assert read.rows["ram"].to_pylist() == [*"01234", text, text, text]


@pytest.mark.parametrize("lost", [1, 2, 30])
def test_one_that_is_cut_short_is_refused(lost):
    with pytest.raises(NotJson):
        read_answer(body_of({"data": ROWS})[:-lost])
