import unicodedata

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.analysis.cnec_filter import CnecFilter, contains
from dashboard.market.names import matcher
from tests.typed_names import CASES

SPELLINGS = {"ø": "ø ö o oe", "ö": "ø ö o oe", "å": "å a aa", "ä": "ä æ a ae", "æ": "ä æ a ae"}


@pytest.mark.parametrize(("typed", "name", "found"), CASES)
def test_a_name_is_found_as_it_is_typed(typed, name, found):
    assert matcher(typed)(name) is found


@given(st.text("aeoøöåäæn-(", min_size=1, max_size=8), st.data())
def test_every_spelling_of_any_part_finds_the_name(name, data):
    part = name[data.draw(st.slices(len(name)).filter(lambda cut: cut.step == 1))]
    typed = "".join(data.draw(st.sampled_from(SPELLINGS.get(letter, letter).split())) for letter in part)
    assert matcher(typed)(name.upper())
    assert matcher(typed)(unicodedata.normalize("NFD", name))


def test_words_may_lie_in_different_texts_and_a_missing_text_holds_none():
    assert matcher("svk tovasen")("Tovåsen", None, "SVK")
    assert not matcher("nan")("Tovåsen", float("nan"))


def test_the_domain_filters_match_so_and_jaos_filter_does_not():
    rows = pa.table({"cnecName": ["Drømmeheim-Tovåsen", "Demobæk"], "contName": [None, "Påhitteköping 2"]})
    assert CnecFilter(name="tovasen droemme").apply(rows)["cnecName"].to_pylist() == ["Drømmeheim-Tovåsen"]
    assert CnecFilter(contingency="2 pahittekoping").apply(rows)["cnecName"].to_pylist() == ["Demobæk"]
    assert CnecFilter(name="x").apply(rows.slice(0, 0)).num_rows == 0
    assert contains(rows, "cnecName", "demobaek").to_pylist() == [False, False]
