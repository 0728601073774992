from datetime import date

import pandas as pd
import pytest

from dashboard.analysis.changes import EFFECTS, border_maxima
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.borders import DIRECTED_BORDERS
from dashboard.market.calendar import DAY, HOUR
from dashboard.market.datasets import FINAL_DOMAIN, MAX_BORDER_FLOW, PRELIMINARY_DOMAIN, SHADOW_PRICES
from dashboard.questions.changes import CHANGES
from dashboard.questions.query import Query
from tests.days import AUTUMN, LAST_HOURLY, ORDINARY
from tests.outlook_days import hold_domain, hold_result, limit, line, result
from tests.small_days import cnec, hold

BEFORE = ORDINARY - DAY
SPRING = date(2026, 3, 29)
PARTS = [*EFFECTS.values(), "rest"]


@pytest.fixture
def ask(offline_server):
    def answer(name="changes", status=200, **query):
        reply = offline_server.test_client().get(
            f"/api/analysis/{name}.json", query_string={"date": ORDINARY} | query
        )
        assert reply.status_code == status, reply.text
        return reply.json

    return answer


def clocked(mtu):
    """Its RAM tells its local time: 215 at 02:15, and 5,215 at 02:15B."""
    return [cnec("Line", float(mtu.label[:5].replace(":", "")) + 5000 * mtu.label.endswith("B"))]


def test_each_term_has_its_sign_and_what_they_leave_is_the_rest(offline, ask):
    hold(offline, FINAL_DOMAIN, BEFORE, lambda _: [cnec("Line"), cnec("Holed", iva=30.0)])
    moved = cnec("Line", 1100.0, frm=1.0, fall=2.0, fnrao=4.0, amr=8.0, aac=16.0, iva=320.0, ram=774.0)
    hold(offline, FINAL_DOMAIN, ORDINARY, lambda _: [moved, cnec("Holed", iva=None)])
    for scope in ("mtu", "day"):
        answer = ask(scope=scope)
        line, holed = answer["data"]
        assert [line[part] for part in PARTS] == [100, -1, -2, 4, 8, -16, -320, 1]
        assert (line["ramBefore"], line["ram"], line["change"]) == (1000, 774, -226)
        assert (holed["ivaEffect"], holed["rest"], holed["change"]) == (None, 30, 30)
        assert "−226 MW" in answer["headline"] and "on Line, mostly from IVA" in answer["headline"]


def test_cnecs_are_matched_by_mrid_and_ranked_non_redundant_first_with_new_and_vanished_apart(offline, ask):
    system = ["Border_CNEC_SE2-SE3", "NetPosition_SE3"]
    before = [cnec(name) for name in ("Old name", "Large", "Redundant", "Gone", "Out", *system)]
    before[2]["nonRedundant"] = False
    after = [
        cnec("New name", 1010.0, mrId="id-Old name"),
        cnec("Redundant", 100.0, nonRedundant=False),
        cnec("Large", 950.0, nonRedundant=False, biddingZoneFrom="SE3_FS"),
        cnec("Out", cneStatus="OUT"),
        cnec("Gone", 700.0, mrId="another"),
        *(cnec(name, 5.0) for name in system),
    ]
    hold(offline, FINAL_DOMAIN, BEFORE, lambda _: [*before, cnec("No mRID", mrId="")])
    hold(offline, FINAL_DOMAIN, ORDINARY, lambda _: [*after, cnec("No mRID", 1001.0, mrId=None)])
    assert [(row["kind"], row["cnecName"], row["change"]) for row in ask()["data"]] == [
        ("changed", "Large", -50),
        ("changed", "New name", 10),
        ("changed", "No mRID", 1),
        ("changed", "Redundant", -900),
        ("new", "Gone", None),
        ("vanished", "Out", None),
        ("vanished", "Gone", None),
    ]
    assert [row["cnecName"] for row in ask(hub="SE3")["data"]] == ["Large"]


def test_a_cnec_that_comes_at_noon_is_new_for_the_hours_that_it_is_in_one_domain_only(offline, ask):
    hold(
        offline, FINAL_DOMAIN, BEFORE, lambda m: [cnec("Other"), *([cnec("Line")] if m.label >= "18" else [])]
    )
    hold(
        offline,
        FINAL_DOMAIN,
        ORDINARY,
        lambda m: [cnec("Other"), *([cnec("Line", 900.0)] if m.label >= "12" else [])],
    )
    rows = [row for row in ask(scope="day")["data"] if row["cnecName"] == "Line"]
    assert [(row["kind"], row["hours"], row["change"]) for row in rows] == [
        ("changed", 6, -100),
        ("new", 6, None),
    ]


@pytest.mark.parametrize(
    ("day", "against", "mtu", "before", "hours", "note"),
    [
        (AUTUMN, AUTUMN - DAY, "02:15B", 215, 25, "Both halves"),
        (AUTUMN, AUTUMN - DAY, "12:00", 1200, 25, "Both halves"),
        (AUTUMN + DAY, AUTUMN, "02:15", 215, 24, "the first half"),
        (AUTUMN, date(2026, 10, 25), "02:15B", 5215, 25, ""),
        (SPRING, SPRING - DAY, "03:00", 300, 23, ""),
        (SPRING + DAY, SPRING, "03:00", 300, 23, "02:00–03:00 is not compared"),
        (date(2025, 3, 31), date(2025, 3, 30), "23:00", 2300, 23, "02:00–03:00 is not compared"),
        (LAST_HOURLY + DAY, LAST_HOURLY, "12:45", 1200, 24, "is hourly"),
        (LAST_HOURLY, LAST_HOURLY + DAY, "12:00", 1222.5, 24, "the mean of its quarter-hours"),
    ],
)
def test_days_are_matched_by_local_time(offline, ask, day, against, mtu, before, hours, note):
    for each in (day, against):
        hold(offline, FINAL_DOMAIN, each, clocked)
    assert ask(date=day, against=against, mtu=mtu)["data"][0]["ramBefore"] == before
    whole = ask(date=day, against=against, scope="day")
    assert whole["data"][0]["hours"] == hours
    assert note in " ".join(whole["notes"]) and bool(note) == bool(whole["notes"])


def test_a_time_that_the_other_day_skips_is_refused_by_name(offline, ask):
    for each in (SPRING, SPRING + DAY):
        hold(offline, FINAL_DOMAIN, each, clocked)
    assert "the clocks skip it on 2026-03-29" in ask(status=404, date=SPRING + DAY, mtu="02:30")["detail"]


@pytest.mark.parametrize("suffix", [" [MTU{:02}] [abc]", "_MTU{:02}_abc"])
def test_a_spanning_mtu_counts_once(offline, ask, suffix):
    def rows(mtu, halves=(("", 1000.0, 70.0),)):
        if mtu.label == "05:00" and mtu.day == ORDINARY:
            halves = ((suffix.format(21), 904.0, 99.0), (suffix.format(19), 950.0, 80.0))
        lines = [cnec(f"Line{end}", fmax, mrId="line") for end, fmax, _ in halves]
        return lines + [cnec(f"Border_CNEC_SE2-SE3{end}", maxFlow=flow) for end, _, flow in halves]

    for day in (BEFORE, ORDINARY):
        hold(offline, FINAL_DOMAIN, day, rows)
    answer = ask(scope="day")
    assert [(r["cnecName"], r["change"], r["largestChange"], r["hours"]) for r in answer["data"]] == [
        ("Line", -1, -96, 24)
    ]
    assert "Spanning backup on 2026-03-10, 05:00–05:15" in answer["notes"][0]
    assert [row["change"] for row in ask("max-flow-changes")["data"] if row["change"]] == [10]


def test_gaps_are_named_and_left_out_and_never_zero_or_vanished(offline, ask):
    def rows(fmax):
        return [cnec("Line", fmax), cnec("Border_CNEC_SE2-SE3", maxFlow=fmax)]

    hold(offline, FINAL_DOMAIN, BEFORE, lambda mtu: rows(1000.0) if mtu.label >= "06" else [])
    hold(offline, FINAL_DOMAIN, ORDINARY, lambda mtu: rows(900.0) if mtu.label < "23" else [])
    for _ in ("computed", "remembered"):
        answer = ask(scope="day")
        assert [(row["kind"], row["change"], row["hours"]) for row in answer["data"]] == [
            ("changed", -100, 17)
        ]
        assert "over 17 h of the day" in answer["headline"]
        assert [note[:11] for note in answer["notes"]] == ["23:00–24:00", "00:00–06:00"]
        assert len(answer["warnings"]) == 2
    assert "2026-03-09 has no rows" in ask(status=404, mtu="01:00")["detail"]
    flows = [row["change"] for row in ask("max-flow-changes")["data"] if row["border"] == "SE2-SE3"]
    assert flows == [None] * 24 + [-100] * 68 + [None] * 4


def test_an_hourly_preliminary_domain_is_compared_by_its_border_cnecs_and_no_result_is_read(offline, ask):
    def rows(mtu):
        return [*clocked(mtu), cnec("Border_CNEC_SE3-SE3_FS", maxFlow=clocked(mtu)[0]["ram"])]

    hold(offline, PRELIMINARY_DOMAIN, ORDINARY, rows, HOUR)
    hold(offline, FINAL_DOMAIN, ORDINARY, rows)
    hold(offline, MAX_BORDER_FLOW, ORDINARY, lambda _: [{"border_SE3_FI": 1.0}])
    flows = ask("max-flow-changes", against="preliminary")["data"]
    assert [row["change"] for row in flows if row["border"] == "SE3-FI"] == [0, 15, 30, 45] * 24
    reader = Reader(offline, wait=True)
    finding = CHANGES.ask(reader, Query({"date": str(ORDINARY), "mtu": "12:45", "against": "Preliminary"}))
    assert list(finding.table["change"]) == [45]
    assert SHADOW_PRICES not in {dataset for dataset, _ in reader.seen}


def test_an_hourly_day_has_one_flow_an_hour(offline, ask):
    for day in (LAST_HOURLY, LAST_HOURLY + DAY):
        hold(offline, MAX_BORDER_FLOW, day, lambda mtu: [{"border_SE2_SE3": clocked(mtu)[0]["ram"]}])
    flows = ask("max-flow-changes", date=LAST_HOURLY, against=LAST_HOURLY + DAY, hub="SE2")["data"]
    assert [row["change"] for row in flows if row["border"] == "SE2-SE3"] == [-22.5] * 24
    assert all("SE2" in row["border"] for row in flows)


def test_a_revised_day_is_compared_anew(offline, ask):
    hold(offline, FINAL_DOMAIN, BEFORE, lambda _: [cnec("Line")])
    for fmax in (900.0, 800.0):
        hold(offline, FINAL_DOMAIN, ORDINARY, lambda _, fmax=fmax: [cnec("Line", fmax)])
        assert ask(scope="day")["data"][0]["change"] == fmax - 1000


def test_bad_input_and_a_missing_day_are_named(offline, ask):
    hold(offline, FINAL_DOMAIN, ORDINARY, clocked)
    assert "nor 'preliminary'" in ask(status=400, against="yesterday")["errors"]["against"][0]
    assert "scope" in ask(status=400, scope="week")["errors"]
    assert "2026-03-09" in ask(status=503)["detail"]


def test_two_demo_days_agree_with_a_plain_join_and_with_maxbflow(demo, demo_client):
    def valid(day):
        rows = Reader(demo, wait=True).frame(
            FINAL_DOMAIN, day, ["dateTimeUtc", "mrId", "cnecName", "cneStatus", "ram"]
        )
        rows = rows[(rows["cneStatus"] == "OK") & ~rows["cnecName"].str.match("Border_|NetPos")]
        return rows.groupby([rows["dateTimeUtc"] - calendar.at(day), "mrId"])["ram"].min()

    expected = (valid(ORDINARY) - valid(BEFORE)).dropna().groupby("mrId").mean()
    table = pd.DataFrame(
        demo_client.get(f"/api/analysis/changes.json?date={ORDINARY}&scope=day").json["data"]
    )
    changed = table[table["kind"] == "changed"].set_index("mrId")
    assert changed["change"].to_dict() == pytest.approx(expected.to_dict())
    assert list(changed[PARTS].sum(axis=1)) == pytest.approx(list(changed["change"]))
    assert changed["rest"].abs().max() < 1
    reader = Reader(demo, wait=True)
    published = reader.frame(MAX_BORDER_FLOW, ORDINARY)
    derived = border_maxima(reader.table(FINAL_DOMAIN, ORDINARY))
    columns = [border.column for border in DIRECTED_BORDERS]
    assert (derived[columns].to_numpy() == published[columns].to_numpy()).all()


def test_money_ranks_by_what_bound_lately_and_a_links_limit_lies_on_its_link(offline, ask):
    def rows(fmax, idle, estlink):
        ends = {"biddingZoneFrom": "FI", "biddingZoneTo": "FI"}
        return [line(fmax), line(idle, "Idle", mrId="idle"), limit("EL", estlink, {"FI_EL": -1.0}, **ends)]

    hold_domain(offline, BEFORE, *rows(500, 2000, 1000))
    hold_domain(offline, ORDINARY, *rows(490, 1000, 900))
    unpriced = ask(rank="money", scope="day")
    assert [row["cnecName"] for row in unpriced["data"]] == ["Idle", "EL", "Line"]
    assert "holds no market result" in unpriced["notes"][-1]
    hold(
        offline,
        SHADOW_PRICES,
        BEFORE,
        lambda mtu: result([line()], price=40.0 if mtu.label < "06:00" else None),
    )
    hold_result(offline, ORDINARY, rows(490, 1000, 900)[2])
    answer = ask(rank="money", scope="day")
    assert [(row["cnecName"], row["money"], row["hoursBound"]) for row in answer["data"]] == [
        ("Line", -10 * 24 * 40 / 4, 6),
        ("Idle", 0, 0),
        ("EL", 0, 0),
    ]
    assert (
        "worth most, 2,400 EUR at recent shadow prices, is −10 MW of mean RAM on Line" in answer["headline"]
    )
    assert [(row["cnecName"], row["zones"]) for row in ask(hub="FI_EL")["data"]] == [("EL", "FI-EE")]
