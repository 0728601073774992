"""ACER's two files, and the EICs in them."""

import string

import pytest

from dashboard.market.datasets import FINAL_DOMAIN
from dashboard.market.tsos import TSOS
from dashboard.market.zones import NON_MARKET_ZONES, ZONES
from tests.period_days import DAY, NEXT, csv_rows, cut, get, halves, hold, line

CNEC_HEADER = (
    "MTU (UTC),Timeframe,CNE EIC,CNE origin node grid model id,CNE destination node grid model id,"
    "Contingency EICs,CNE grid model id,Contingencies grid model id,CNEC id within the coordination area,"
    "Coordination area,TSO EIC,Member State,Oriented bidding-zone borders which NTCs were limited,"
    "Operational security limits included in Fmax,Fmax (MW),Minimum MACZT (MW),"
    "Undefined or unspecific MACZT target due to derogation,MCCC including third countries (MW),"
    "MCCC excluding third countries (MW),MNCC including third countries (MW),"
    "MNCC excluding third countries (MW),CNEC shadow price (euros/MW),Comment"
)
ALLOCATION_HEADER = (
    "MTU (UTC),Timeframe,TSO EIC,Bidding-zone with restricted net position EIC,"
    "Bidding-zone border with constrained cross-zonal capacity,Constraint limits import/export,"
    "Bidding-zone border with limited import/export,Constraint MW,Operational security limits"
)
SE2, SE3, SE3_FS = "10Y1001A1001A45N", "10Y1001A1001A46L", "46Y000000000001Y"
LIMITS = [
    cut(mrId=name, cnecName=name, cnecType="ALLOCATION_CONSTRAINT", ram=ram)
    for name, ram in (("AC_Maximum_SE3_FS", 1200.0), ("AC_minimum_SE3_FS", 800.0))
]
EICS = {name: each.eic for name, each in (ZONES | NON_MARKET_ZONES | TSOS).items()}


@pytest.mark.parametrize("name", EICS)
def test_an_eic_ends_with_its_check_character(name):
    alphabet = string.digits + string.ascii_uppercase + "-"
    *body, check = EICS[name]
    total = sum(
        alphabet.index(letter) * weight for letter, weight in zip(body, range(16, 1, -1), strict=True)
    )
    assert check == alphabet[36 - (total - 1) % 37]
    assert list(EICS.values()).count(EICS[name]) == 1


def test_the_cnec_file_has_a_row_per_real_cnec_and_mtu(offline, offline_server):
    own = cut(cnecName='=A, "b"', shadowPrice=2.5, cneEic="10T-TEST-000000X", contEic="")
    others = [cut(mrId="b", cnecName="Border_CNEC_SE2-SE3"), cut(mrId="z", fmax=0.0), *LIMITS]
    hold(offline, DAY, lambda n: [own, *(halves(line(), line(ram=150.0)) if n == 0 else [line()]), *others])
    hold(offline, NEXT, lambda n: [cut()], FINAL_DOMAIN, without=["aac"])
    response = get(offline_server, "acer-cnecs.csv", DAY, NEXT)
    assert response.is_streamed
    rows, lines = csv_rows(response), response.text.splitlines()
    assert (lines[0], len(rows[0]), len(rows)) == (CNEC_HEADER, 23, 3 * 96)
    assert lines[1] == (
        "2026-03-09T23:00:00Z,day-ahead,10T-TEST-000000X,,,,,,cut,Nordic,10X1001A1001A418,SE,,,1000,,,750,750,,0,"
        '2.5,"\'=A, ""b"""'
    )
    assert (rows[1]["MCCC excluding third countries (MW)"], "spanning" in rows[1]["Comment"]) == ("150", True)
    assert rows[-1]["MCCC excluding third countries (MW)"] == rows[-1]["CNEC shadow price (euros/MW)"] == ""
    assert "No market result is held for 2026-03-11" in response.headers["X-Nordflow-Warning"]


def test_on_request_it_has_zone_to_zone_ptdfs_and_a_minimum(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(ptdf_SE3_FS=0.3)])
    row = csv_rows(get(offline_server, "acer-cnecs.csv", ptdf="true", target=70))[0]
    pairs = ((SE2, SE3), (SE3, SE2), (SE3_FS, SE3), (SE2, EICS["SE1"]))
    assert [row[f"PTDF {start}_{end}"] for start, end in pairs] == ["0.5", "-0.5", "0.2", ""]
    assert (row["Minimum MACZT (MW)"], ",".join(list(row)[:23]), len(row)) == ("700", CNEC_HEADER, 23 + 70)


def test_the_allocation_file(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(), *halves(LIMITS[0], LIMITS[0]), LIMITS[1]], FINAL_DOMAIN)
    hold(offline, NEXT, lambda n: [cut()], FINAL_DOMAIN)
    lines = get(offline_server, "acer-allocation-constraints.csv", DAY, NEXT).text.splitlines()
    start = f"2026-03-09T23:00:00Z,day-ahead,10X1001A1001A418,{SE3_FS},{SE3_FS}_{SE3}"
    assert lines[:3] == [
        ALLOCATION_HEADER,
        f"{start},export,{SE3_FS}_{SE3},1200,",
        f"{start},import,{SE3}_{SE3_FS},800,",
    ]
    assert len(lines) == 1 + 2 * 96


def test_a_day_without_such_rows_gives_the_header_alone(offline, offline_server):
    hold(offline, DAY, lambda n: LIMITS)
    assert get(offline_server, "acer-cnecs.csv").text == CNEC_HEADER + "\n"
    hold(offline, NEXT, lambda n: [cut(tso="")])
    assert len(csv_rows(get(offline_server, "acer-cnecs.csv", DAY, NEXT, ptdf="true", target=70))) == 96


@pytest.mark.parametrize("name", ["acer-cnecs.csv", "acer-allocation-constraints.csv"])
def test_a_missing_day_fails_the_file_before_it_begins(offline, offline_server, name):
    hold(offline, DAY, lambda n: [cut(), *LIMITS])
    failure = get(offline_server, name, DAY, NEXT)
    assert (failure.status_code, "2026-03-11" in failure.json["detail"]) == (503, True)
