"""The ranking against days worked by hand."""

from collections import Counter
from datetime import date

import pytest

from dashboard.archive.reader import Absent, Reader
from dashboard.market.datasets import SHADOW_PRICES
from dashboard.questions.congestion import dearest
from tests.days import AUTUMN, LAST_HOURLY, MTU_COUNTS, ORDINARY
from tests.period_days import DAY, NEXT, ask, by, cut, drawn, halves, hold, line


def busy(n):
    """The cut binds for an hour at 10 and one at 30; the line from 01:00 to 04:00; the cut's twin once."""
    return [
        cut(shadowPrice={0: 10.0, 1: 30.0}.get(n // 4)),
        line(shadowPrice=5.0 if 4 <= n < 16 else 0.0),
        cut(mrId="twin", cnecName="Twin", ram=100.0, shadowPrice=200.0 if n == 7 else None),
    ]


def test_constraints_by_rent_hours_and_price(offline, offline_server):
    hold(offline, DAY, busy)
    answer = ask(offline_server, "congestion")
    figures = [(r["mrId"], r["hoursBinding"], r["meanShadowPrice"], r["rent"]) for r in answer["data"]]
    assert figures == [("cut", 2, 20, 28_000), ("twin", 0.25, 200, 5000), ("line", 3, 5, 3000)]
    assert answer["headline"].startswith("Norrby cut took most rent: 28,000 EUR of 36,000 EUR")
    leaders = [ask(offline_server, "congestion", rank=rank)["data"][0]["mrId"] for rank in ("hours", "price")]
    assert leaders == ["line", "twin"]


def test_a_group_binds_while_any_of_its_constraints_does(offline, offline_server):
    hold(offline, DAY, busy)
    swedish = by("tso", ask(offline_server, "congestion", by="tso"))["SVK"]
    assert (swedish["constraints"], swedish["hoursBinding"], swedish["rent"]) == (2, 2, 33_000)
    assert swedish["meanShadowPrice"] == pytest.approx((40 + 50) / 2.25)
    assert list(by("zones", ask(offline_server, "congestion", by="pair"))) == ["SE2-SE3", "NO5-NO1"]
    for chosen in ({"tso": "statnett"}, {"pair": "NO5-NO1"}):
        assert list(by("mrId", ask(offline_server, "congestion", **chosen))) == ["line"]


@pytest.mark.parametrize("day", [day for day in MTU_COUNTS if day > date(2024, 10, 30)], ids=str)
def test_every_length_of_day(offline, offline_server, day):
    hold(offline, day, lambda n: [cut(shadowPrice=2.0)])
    hours = MTU_COUNTS[day] if MTU_COUNTS[day] < 30 else MTU_COUNTS[day] / 4
    [row] = ask(offline_server, "congestion", day)["data"]
    assert (row["hoursBinding"], row["shareOfTime"], row["rent"]) == (hours, 1, 1400 * hours)
    cells = by("hour", ask(offline_server, "congestion-hours", day))
    assert [cell["rent"] for cell in cells.values()] == [1400] * int(hours)
    assert ("02:00B" in drawn(offline_server, "/congestion", day)) == (day == AUTUMN)


def test_an_hour_weighs_four_quarters_across_the_switch(offline, offline_server):
    hold(offline, LAST_HOURLY, lambda n: [cut(shadowPrice=10.0 if n == 0 else None)])
    hold(offline, date(2025, 10, 1), lambda n: [cut(shadowPrice=60.0 if n == 0 else None)])
    for group in ("cnec", "tso"):
        [row] = ask(offline_server, "congestion", LAST_HOURLY, date(2025, 10, 1), by=group)["data"]
        assert (row["hoursBinding"], row["meanShadowPrice"], row["rent"]) == (1.25, 20, 700 * 25)


@pytest.mark.parametrize("style", ["{name} [MTU{number:02}] [{mrid}]", "{name}_MTU{number:02}_{mrid}"])
def test_a_spanning_mtu_counts_once_with_the_rent_of_both_halves(offline, offline_server, style):
    both = halves(cut(shadowPrice=4.0), cut(shadowPrice=8.0, ram=600.0), style)
    hold(offline, DAY, lambda n: both if n == 28 else [cut()])
    [row] = ask(offline_server, "congestion")["data"]
    assert (row["cnecName"], row["hoursBinding"], row["meanShadowPrice"]) == ("Norrby cut", 0.25, 12)
    assert row["rent"] == (4 * 700 + 8 * 600) / 4


def test_a_renamed_constraint_is_one_under_its_last_name(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(cnecName="4f2a", shadowPrice=1.0)])
    hold(offline, NEXT, lambda n: [cut()])
    [row] = ask(offline_server, "congestion", DAY, NEXT)["data"]
    assert (row["cnecName"], row["shareOfTime"], row["days"]) == ("Norrby cut", 0.5, 1)
    assert {cell["rent"] for cell in ask(offline_server, "congestion-hours", NEXT)["data"]} == {0}


def test_a_missing_ram_leaves_the_rent_unknown(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(shadowPrice=1.0, ram=None if n == 3 else 700.0)])
    answer = ask(offline_server, "congestion")
    assert (answer["rent"], answer["data"][0]["rent"], answer["data"][0]["hoursBinding"]) == (None, None, 24)
    assert "has no RAM" in drawn(offline_server, "/congestion")


def test_nothing_bound(offline, offline_server):
    hold(offline, DAY, lambda n: [cut()])
    assert ask(offline_server, "congestion", by="pair")["data"] == []
    assert "Nothing bound" in drawn(offline_server, "/congestion")


def test_structural_congestions_are_those_that_bind_often_enough(offline, offline_server):
    hold(offline, DAY, busy)
    assert list(by("mrId", ask(offline_server, "structural-congestions"))) == ["line", "cut"]
    [row] = ask(offline_server, "structural-congestions", least=12.5)["data"]
    assert (row["zones"], row["shareOfTime"], row["rent"]) == ("NO5-NO1", 0.125, 3000)


def test_the_dearest_of_a_day(offline):
    hold(offline, DAY, busy)
    assert dearest(Reader(offline, wait=False), DAY, 2)["mrId"].tolist() == ["cut", "twin"]
    with pytest.raises(Absent):
        dearest(Reader(offline, wait=False), NEXT)


def test_a_demo_day_against_a_plain_loop(demo, demo_server):
    rents = Counter()
    for row in (
        Reader(demo, wait=True).table(SHADOW_PRICES, ORDINARY, ["mrId", "shadowPrice", "ram"]).to_pylist()
    ):
        if row["shadowPrice"]:
            rents[row["mrId"]] += row["shadowPrice"] * row["ram"] / 4
    ranked = ask(demo_server, "congestion", ORDINARY)["data"]
    assert len(rents) > 5 and {row["mrId"]: row["rent"] for row in ranked} == pytest.approx(rents)
