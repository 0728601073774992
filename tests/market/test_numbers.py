import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.market.errors import BadInput
from dashboard.market.numbers import written
from dashboard.questions.query import Query


def read(text):
    return Query({"change": text}).number("change", default=0, low=-1e7, high=1e7)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("−200", -200),
        ("– 200", -200),
        ("-200,5", -200.5),
        ("1 200", 1200),
        ("+1\u00a0200,25", 1200.25),
        ("−1\u202f200\u202f000", -1_200_000),
        ("1.200,5", 1200.5),
        ("1,200,000", 1_200_000),
        ("0,125", 0.125),
        ("1.125", 1.125),
        ("1e3", 1000),
    ],
)
def test_a_number_is_read_as_nordic_users_type_it(text, value):
    assert read(text) == value


@given(st.integers(-(10**8), 10**8))
def test_what_we_write_with_decimals_is_read_back(cents):
    assert read(written(cents / 100, 2, signed=True)) == cents / 100


@pytest.mark.parametrize("text", ["2oo", "12 00", "1,2,3", "1,200,5", "--5", "5-", "nan", "inf", "2e7", " "])
def test_a_slip_is_named(text):
    with pytest.raises(BadInput, match=f"change: '{text}' is not a number"):
        read(text)


def test_a_comma_that_could_part_thousands_or_decimals_is_not_guessed():
    with pytest.raises(BadInput, match=r"write -1200 or -1\.2$"):
        read("−1,200")


@given(st.integers(0, 10**10), st.integers(0, 3))
def test_a_figure_is_rounded_as_its_digits_would_be_by_hand(thousandths, decimals):
    step = 10 ** (3 - decimals)
    digits = written(thousandths / 1000, decimals).replace(",", "").replace(".", "")
    assert int(digits) == (thousandths + step // 2) // step
