import pandas as pd
import pytest

from dashboard.archive.labels import Labels
from dashboard.market.numbers import euros
from dashboard.questions.question import Finding
from dashboard.ui import blocks
from dashboard.ui.terms import explained


def test_a_headline_links_its_cnecs_by_name_or_alias():
    cnecs = [("a", "Cut (N)"), (None, "Cut (N) 2"), ("c", "Line")]
    finding = Finding("Cut (N) 2, Cut (N) and Ours bind.", pd.DataFrame(), [], cnecs=cnecs)
    parts = blocks.linked_headline(finding, Labels(aliases={"c": "Ours"})).children
    links = [part if isinstance(part, str) else part.href.removeprefix("/cnec?cnec=") for part in parts]
    assert links == ["Cut+%28N%29+2", ", ", "a", " and ", "c", " bind."]


def test_only_whole_abbreviations_are_explained_and_the_text_is_kept():
    parts = explained("CNECs, a CNEC and AC_Maximum").children
    assert (parts[0].children, parts[1:]) == ("CNECs", [", a CNEC and AC_Maximum"])
    assert explained("FRAME") == "FRAME"


@pytest.mark.parametrize(
    ("amount", "text"),
    [(9870.4, "9,870 EUR"), (-9_874_000, "−9.87M EUR"), (float("nan"), "–")],
)
def test_money(amount, text):
    assert euros(amount) == text
