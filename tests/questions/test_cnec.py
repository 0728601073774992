"""One constraint against days worked by hand."""

from datetime import date

import pytest

from dashboard.archive.labels import set_label
from dashboard.market.datasets import FINAL_DOMAIN, PRELIMINARY_DOMAIN, VALIDATION_REDUCTIONS
from tests.days import AUTUMN, LAST_HOURLY
from tests.period_days import DAY, NEXT, ask, by, cut, day_rows, drawn, get, halves, hold, line


def cnec(server, first=DAY, last=None, name="cut", **parameters):
    return ask(server, "cnec", first, last, **{"cnec": name, "date": first, **parameters})


def test_its_record_and_its_margin(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(nonRedundant=n < 48, shadowPrice=10.0 if n < 24 else None), line()])
    answer = cnec(offline_server, mtu="01:00")
    assert (answer["shareNonRedundant"], answer["shareBinding"], answer["rent"]) == (0.5, 0.25, 42_000)
    assert [row["binding"] for row in answer["data"]] == [True] * 24 + [False] * 72
    assert (answer["mtu"]["dateTimeUtc"], answer["mtu"]["ram"]) == ("2026-03-10T00:00:00Z", 700)
    assert answer["mtu"]["borders"] == [
        {"border": "SE2-SE3", "ptdf": 0.5},
        {"border": "SE3-SE4", "ptdf": 0.1},
    ]
    assert (answer["mtu"]["ptdfs"]["SE2"], answer["mtu"]["ptdfs"]["FI"]) == (0.6, None)


def test_a_link_loads_it_through_its_virtual_zones(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(ptdf_SE3_FS=0.3, ptdf_FI_FS=0.0, ptdf_FI=0.5)])
    assert cnec(offline_server)["mtu"]["borders"][0] == {"border": "FI-SE3", "ptdf": 0.7}


def test_it_is_found_by_mrid_by_any_of_its_names_and_by_alias(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(cnecName="4f2a"), line()])
    hold(offline, NEXT, lambda n: [cut(), line()])
    set_label(offline.store, "cut", alias="The north")
    for name in ("cut", "4f2a", "Norrby cut", "Norrby cut [MTU06] [cut]", "The north"):
        answer = cnec(offline_server, DAY, NEXT, name, date=NEXT)
        assert (len(answer["data"]), answer["constraint"]["otherNames"]) == (192, ["4f2a"])
        assert answer["headline"].startswith("The north never bound")
    for words, wanted in (("4F2", ["cut"]), ("north svk", ["cut"]), ("dal NO5", ["line"]), ("(", [])):
        assert list(by("mrId", ask(offline_server, "cnec-search", DAY, NEXT, q=words))) == wanted


def test_an_unknown_or_shared_name_is_refused_and_its_page_is_a_search(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(), cut(mrId="twin")])
    for name, problem in (
        ("Norrby", "is no constraint"),
        ("Norrby cut", "names 2 constraints"),
        ("", "missing"),
    ):
        assert problem in get(offline_server, "cnec.json", cnec=name, date=DAY).json["errors"]["cnec"][0]
    assert "2 constraints found" in drawn(offline_server, "/cnec", cnec="Norrby")


def test_before_the_auction_price_and_flow_are_unknown_and_not_zero(jao, server, clock):
    clock("2026-03-09T10:30Z")
    rows = [row | {"id": n} for n, row in enumerate(day_rows(DAY, lambda n: [cut()]))]
    jao.rows["finalComputation"] = [
        {k: v for k, v in r.items() if k not in ("flowFb", "shadowPrice")} for r in rows
    ]
    answer = cnec(server)
    assert (answer["hoursBinding"], answer["rent"], answer["shareNonRedundant"]) == (None, None, 1)
    assert {(row["ram"], row["flowFb"], row["binding"], row["rent"]) for row in answer["data"]} == {
        (700, None, None, None)
    }
    assert "No market result is held for 2026-03-10" in drawn(server, "/cnec", cnec="cut")
    assert "Search 1 constraint" in drawn(server, "/cnec")


def test_a_result_held_in_part_is_laid_over_the_final_domain(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(), line()], FINAL_DOMAIN)
    hold(offline, DAY, lambda n: [cut(shadowPrice=10.0)] if n < 4 else [])
    answer = cnec(offline_server)
    assert [row["binding"] for row in answer["data"]] == [True] * 4 + [None] * 92
    assert (answer["hoursBinding"], answer["shareBinding"]) == (1, 1)
    assert cnec(offline_server, name="line")["mtu"]["ram"] == 200


def test_spanning_shows_the_tighter_half_but_a_borders_earlier_one(offline, offline_server):
    border = {"mrId": "border", "cnecName": "Border_CNEC_SE2-SE3"}
    rows = [
        *halves(cut(), cut(ram=600.0, fall=250.0, nonRedundant=False)),
        *halves(cut(**border, flowFb=1350.0), cut(**border, flowFb=1334.0, ram=1.0)),
    ]
    hold(offline, DAY, lambda n: rows if n == 0 else [cut()])
    answer = cnec(offline_server)
    for row in (answer["mtu"], answer["data"][0]):
        assert (row["ram"], row["fall"], row["nonRedundant"], row["spanning"]) == (600, 250, True, True)
    assert answer["hoursInDomain"] == 24
    metered = cnec(offline_server, name="border")
    assert (metered["data"][0]["flowFb"], metered["headline"].endswith("flow is 1,350 MW.")) == (1350, True)


def test_across_the_switch_and_the_clock_change(offline, offline_server):
    quarters = date(2025, 10, 1)
    hold(offline, LAST_HOURLY, lambda n: [cut(ram=100.0, nonRedundant=False)])
    for day in (quarters, AUTUMN):
        hold(offline, day, lambda n: [cut(ram=300.0)])
    answer = cnec(offline_server, LAST_HOURLY, quarters)
    assert (len(answer["data"]), answer["meanRam"], answer["shareNonRedundant"]) == (120, 200, 0.5)
    assert cnec(offline_server, AUTUMN, mtu="02:15B")["mtu"]["dateTimeUtc"] == "2025-10-26T01:15:00Z"
    assert "mtu=02:15B" in drawn(offline_server, "/cnec", LAST_HOURLY, AUTUMN, cnec="cut")
    assert "Daily means" in drawn(offline_server, "/cnec", LAST_HOURLY, DAY, cnec="cut")


def test_ivas_get_their_reasons_where_the_validation_table_is_held(offline, offline_server):
    for day in (DAY, NEXT):
        hold(offline, day, lambda n: [cut(iva=40.0 if 4 <= n < 12 else 0.0)])
    reason = {"cnecName": "Norrby cut", "mrId": "", "iva": 40.0, "justification": "Outage"}
    hold(offline, DAY, lambda n: [reason] if 4 <= n < 12 else [], VALIDATION_REDUCTIONS)
    ivas = cnec(offline_server, DAY, NEXT)["ivas"]
    assert [(iva["start"], iva["hours"], iva["iva"], iva["justification"]) for iva in ivas] == [
        ("2026-03-10T00:00:00Z", 2, 40, "Outage"),
        ("2026-03-11T00:00:00Z", 2, 40, None),
    ]


@pytest.mark.parametrize("view", ["chart", "mtus", "ivas"])
def test_the_page_does_without_the_mtu_the_period_or_most_columns(offline, offline_server, view):
    lacking = ["frm", "fall", "iva", "nonRedundant", "ptdf_SE2", "ptdf_SE3", "ptdf_SE4", "tso", "contName"]
    hold(offline, DAY, lambda n: ([cut()] if n > 0 else []) + [line()], without=lacking)
    hold(offline, NEXT, lambda n: [cut()], PRELIMINARY_DOMAIN)

    def page(*days, **more):
        return drawn(offline_server, "/cnec", *days, cnec="cut", view=view, **more)

    assert "Go to 2026-03-10 23:45" in page()
    assert " is 700 MW" in page(mtu="12:00")
    assert "Norrby cut never bound" in page(date="2026-03-01")
    assert all(
        text in page(NEXT) for text in ("from the preliminary domain", "No day of this period is held")
    )


def test_a_row_that_is_out_is_not_given_as_a_limit(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(cneStatus="OUT" if n else "OK")])
    valid, out = (cnec(offline_server, mtu=mtu) for mtu in ("00:00", "00:15"))
    assert valid["headline"].endswith("its RAM is 700 MW.")
    assert "its status is OUT" in out["headline"] and out["mtu"]["cneStatus"] == "OUT"
    assert "not in force" in drawn(offline_server, "/cnec", cnec="cut", mtu="00:15")
