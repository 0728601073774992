"""What the pages make of a domain's rows, against rows worked by hand."""

import csv
import re

import pytest

from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, MAX_NET_POSITIONS, VALIDATION_REDUCTIONS
from dashboard.market.zones import ZONES, is_continental
from tests.period_days import DAY, ask, cut, drawn, hold, line

FLAT = {f"ptdf_{zone}": 0.0 for zone in ZONES}
UUID = "0a1b2c3d-1111-4222-8333-444455556666"


def domain(n):
    estlink = {"mrId": "link", "cnecName": "Cable", "biddingZoneFrom": "FI", "biddingZoneTo": "FI"}
    meter = {"mrId": "meter", "cnecName": "NetPosition_SE3", "tso": "", "ram": 99999.0, "fall": 0.0}
    return [
        FLAT | cut(cnecName=UUID, flowFb=850.0, shadowPrice=5.0, biddingZoneFrom="SE3", biddingZoneTo="SE2"),
        cut(**estlink) | FLAT | {"ptdf_FI_EL": -1.0},
        cut(**meter, flowFb=-100.0 - n) | FLAT | {"ptdf_SE3": 1.0},
    ]


def props(server, path, kind, **query):
    """Of each component of a kind on a page."""

    def found(node):
        if isinstance(node, list):
            return [each for child in node for each in found(child)]
        if not isinstance(node, dict):
            return []
        return [node["props"]] if node["type"] == kind else found(node["props"].get("children"))

    answer = server.test_client().get(f"/_nordflow/draw{path}", query_string={"date": DAY, **query})
    return found(answer.json["regions"]["content"]["tree"])


def export(server, where):
    query = {"rows": "shown", "date": DAY, "mtu": "00:00", "where": where}
    return server.test_client().get("/download/fbDomainShadowPrice.csv", query_string=query)


def test_a_row_shows_the_way_that_it_limits_and_its_margin_left(offline, offline_server):
    hold(offline, DAY, domain)
    (grid,) = props(offline_server, "/shadow-prices", "AgGrid", hub="NO1")
    cells, places = grid["rowData"]["columns"], grid["rowData"]["places"]
    assert cells["marginLeft"] == [0, 450, None]
    assert [places[zones]["text"] for zones in cells["zones"][:2]] == ["SE2 → SE3", "FI → EE (Estlink)"]
    assert places["FI-EE"]["href"] == "/border?border=FI-EE"
    assert cells["cnecName.first"][0] == "Svenska kraftnät, SE2 → SE3"
    assert (
        "0a1b2c3d (Svenska kraftnät, SE2 → SE3) bound" in ask(offline_server, "cnec", cnec="cut")["headline"]
    )


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("marginLeft::0", ["cut"]),
        ("marginLeft:0:", ["cut", "link"]),
        ("ptdf_FI_EL:0.5:", []),
        ("ptdf_FI_EL:5e-1::abs,ram:700:700", ["link"]),
    ],
)
def test_an_export_has_the_published_columns_of_the_rows_within_the_limits(
    offline, offline_server, where, kept
):
    hold(offline, DAY, domain)
    table = csv.DictReader(export(offline_server, where).data.decode("utf-8-sig").splitlines(), delimiter=";")
    assert [row["MrId"] for row in table] == kept
    assert not {"marginleft", "zones", "traded"} & {name.lower() for name in table.fieldnames}


def test_an_export_refuses_a_filter_that_it_cannot_follow(offline, offline_server):
    hold(offline, DAY, domain)
    for where, named in (("ram<5", "is no filter"), ("ram:nan:", "is no filter"), ("tso:1:", "no column of")):
        answer = export(offline_server, where)
        assert answer.status_code == 400 and named in answer.text


def test_market_graphs_show_the_cleared_position_or_say_why_not(offline, offline_server):
    hold(offline, DAY, lambda n: [{"min_SE3": -900.0, "max_SE3": 800.0}], MAX_NET_POSITIONS)
    asked = {"zones": "SE3", "cleared": "true"}
    assert "No cleared net position" in drawn(offline_server, "/market-graphs", **asked)
    hold(offline, DAY, lambda n: [cut()])
    assert "no net position for SE3" in drawn(offline_server, "/market-graphs", **asked)
    hold(offline, DAY, domain)
    (graph,) = props(offline_server, "/market-graphs", "Graph", **asked)
    lines = {trace["name"]: trace["y"][:96] for trace in graph["figure"]["data"]}
    assert lines["Cleared net position"] == [-100 - n for n in range(96)]


def test_an_adjusted_uuid_gets_its_direction_from_the_domain(offline, offline_server):
    hold(offline, DAY, lambda n: [{"cnecName": UUID, "tso": "SVK", "iva": 50.0}], VALIDATION_REDUCTIONS)
    hold(offline, DAY, domain, FINAL_DOMAIN)
    assert "Svenska kraftnät, SE2 → SE3<br>0a1b2c3d" in drawn(offline_server, "/validation-reductions")


def test_a_constraints_ptdfs_stay_when_the_slack_moves(offline, offline_server):
    def shifted(n):
        row = FLAT | line()
        return [
            row | {f"ptdf_{z}": row[f"ptdf_{z}"] - n * (0.5 if is_continental(z) else 0.25) for z in ZONES}
        ]

    hold(offline, DAY, shifted)
    pages = [drawn(offline_server, "/cnec", cnec="line", mtu=mtu) for mtu in ("00:00", "00:15")]
    before, after = (re.findall(r"[−+]?\d\.\d{5}\b", page) for page in pages)
    assert before == after and "+0.50000" in before


def test_the_sidebars_border_is_the_capacity_reports(offline, offline_server):
    hold(offline, DAY, lambda n: [{"border_SE2_SE3": 7000.0, "border_NO1_SE3": 10.0 * n}], MAX_BORDER_FLOW)
    asked = {"report": "border-capacity", "border": "SE2-SE3"}
    assert "Capacity on SE2-SE3 ran from 7,000 MW" in drawn(offline_server, "/reports", **asked)
    _, curve = props(offline_server, "/reports", "Graph", **asked)
    assert [set(trace["y"]) for trace in curve["figure"]["data"]] == [{7000}]
    assert "no capacity for SE1-FI" in drawn(offline_server, "/reports", **asked | {"border": "SE1-FI"})
