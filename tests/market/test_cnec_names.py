import pandas as pd
import pytest

from dashboard.market.cnec_names import ShownName, shown_name, shown_name_of

NAME, LOST = "0a1b2c3d-1111-4222-8333-444455556666", "9f8e7d6c-1111-4222-8333-444455556666"


@pytest.mark.parametrize(
    ("name", "contingency", "lines"),
    [
        ("400 A-B after 400 C-D", "Loss of 400 C-D", ("400 A-B", "after 400 C-D")),
        ("1_2  65% 420 A-B + 300 C-D", "N 420 A-B", ("300 C-D", "1_2  65% 420 A-B")),
        ("1_2 65% 420 A-B + 30% 420 E-F + 300 C-D", "", ("300 C-D", "1_2 65% 420 A-B + 30% 420 E-F")),
        ("300 A-B + 300 C-D", "BASECASE", ("300 A-B + 300 C-D", "")),
        ("LINE_7", "TRIP_9", ("LINE_7", "after TRIP_9")),
    ],
)
def test_the_contingency_is_on_the_second_line_and_sentences_keep_the_name(name, contingency, lines):
    assert shown_name(name, "STATNETT", "NO4-NO3", contingency) == ShownName(*lines, name)


def test_a_uuid_comes_with_its_tso_and_direction_from_any_kind_of_row():
    table = pd.DataFrame([{"cnecName": NAME, "tso": "SVK", "zones": "SE2-SE3", "contName": LOST}])
    place = "Svenska kraftnät, SE2 → SE3"
    for row in (table.iloc[0], next(table.itertuples()), table.to_dict("records")[0]):
        assert shown_name_of(row) == ShownName(place, "0a1b2c3d after 9f8e7d6c", f"0a1b2c3d ({place})")
    assert shown_name_of(table.iloc[0], "The cut") == ShownName("The cut", f"0a1b2c3d ({place})", "The cut")
    assert shown_name_of({"cnecName": NAME, "tso": float("nan")}) == ShownName("0a1b2c3d", "", "0a1b2c3d")
