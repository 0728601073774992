import json

import pandas as pd
import pytest

from dashboard.market import cnecs, numbers
from dashboard.market.borders import BORDERS
from dashboard.market.datasets import MAX_BORDER_FLOW, MAX_EXCHANGES, SHADOW_PRICES
from dashboard.market.zones import balance_groups
from tests.recordings import recording

MRID = "31e0f644-0000-4d34-999b-e54d9a453b02"


@pytest.mark.parametrize("dataset", [SHADOW_PRICES, MAX_BORDER_FLOW, MAX_EXCHANGES], ids=lambda d: d.name)
def test_the_catalogue_has_exactly_the_recorded_columns(dataset):
    row = json.loads(recording(f"{dataset.name}.json").read_bytes())["data"][0]
    assert {column.name for column in dataset.known_columns} == set(row)


def test_there_are_two_synchronous_areas_and_five_internal_links():
    groups = balance_groups()
    assert [len(group) for group in groups] == [25, 6, 2, 2, 2, 2, 2]


@pytest.mark.parametrize("border", BORDERS.values(), ids=BORDERS)
def test_an_exchange_over_any_border_keeps_every_balance(border):
    assert all(sum(border.exchange.get(zone, 0) for zone in group) == 0 for group in balance_groups())
    assert border.reverse.exchange == {zone: -shift for zone, shift in border.exchange.items()}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (f"AC_Minimum_DK1_KS [MTU00] [{MRID}]", ("AC_Minimum_DK1_KS", 0, "allocation", ("DK1_KS",))),
        (f"Border_CNEC_NO1-NO2_MTU06_{MRID}", ("Border_CNEC_NO1-NO2", 6, "border", ("NO1", "NO2"))),
        ("Netposition_SE3_FS", ("Netposition_SE3_FS", None, "net_position", ("SE3_FS",))),
        ("15% Some-Where [old]", ("15% Some-Where [old]", None, "cnec", ())),
    ],
)
def test_names_tell_role_and_reference_mtu(name, expected):
    assert cnecs.read_name(name) == cnecs.CnecName(*expected)


@pytest.mark.parametrize(("earlier", "later"), [(6, 8), (23, 1)])
def test_a_spanning_mtu_is_cut_to_its_earlier_reference(earlier, later):
    names = [f"X_MTU{later:02}_{MRID}", f"X_MTU{earlier:02}_{MRID}", "X"]
    rows = cnecs.classified(pd.DataFrame({"dateTimeUtc": [1, 1, 2], "cnecName": names}))
    assert list(cnecs.earlier_reference(rows)["cnecName"]) == names[1:]


def test_missing_is_a_dash_and_zero_has_no_sign():
    written = [numbers.mw(None), numbers.mw(float("nan")), numbers.mw(-0.2), numbers.price(-1234.5)]
    assert written == ["–", "–", "0 MW", "−1,234.50 EUR/MWh"]


def test_halves_are_rounded_away_from_zero_as_in_the_grids():
    assert [numbers.written(value, signed=True) for value in (12.5, 0.5, -0.5, 0.49)] == [
        "+13",
        "+1",
        "−1",
        "0",
    ]
    assert (numbers.written(1.005, 2), numbers.written(1e6), numbers.written(-1e-9, 5)) == (
        "1.01",
        "1,000,000",
        "0.00000",
    )
