from datetime import date

import pyarrow as pa
import pytest

from dashboard.analysis.spreads import relative_prices
from dashboard.archive.reader import Reader
from dashboard.archive.store import Store
from dashboard.market import calendar
from dashboard.market.calendar import DAY, HOUR
from dashboard.market.datasets import (
    DOMAIN_BACKUP,
    FINAL_DOMAIN,
    PRELIMINARY_DOMAIN,
    SHADOW_PRICES,
)
from dashboard.market.tables import conform
from dashboard.questions.outlook.day import outlook_of
from tests.days import AUTUMN, LAST_HOURLY, ORDINARY
from tests.outlook_days import HOURLY, PER_MW, hold_domain, hold_positions, hold_result, limit, line, result
from tests.small_days import hold
from tests.wire import starts

BEFORE = HOURLY - DAY


def se2(answer, column="relativePrice"):
    return [row[column] for row in answer["data"] if row["zone"] == "SE2"]


@pytest.mark.parametrize("slack", ["SE3", "SE2"])
def test_a_cut_by_hand_under_a_new_name_and_wherever_the_slack_lies(offline, ask, slack):
    hold_result(offline, BEFORE)

    def domain(mtu):
        return [line(name="Renamed", slack=slack, iva=150.0 if "07:00" <= mtu.label < "10:00" else 0.0)]

    hold(offline, FINAL_DOMAIN, HOURLY, domain)
    answer, spread = ask(), 20 + 300 * PER_MW
    (row,) = answer["data"]
    facts = {"cnecName": "Renamed", "zones": "SE2-SE3", "overloadWhen": "07:00–10:00", "overloadCause": "IVA"}
    figures = {"overload": 150, "overloadHours": 3, "hoursBound": 24, "recentShadowPrice": 40, "money": 18000}
    assert {name: row[name] for name in facts | figures} == pytest.approx(facts | figures)
    assert (row["room"], row["estimatedHours"]) == (None, 24)
    assert row["estimatedRent"] == pytest.approx(21 * 40 * 500 + 3 * 2 * spread * 350, rel=1e-3)
    assert answer["sentences"][:2] == [
        "On the final domain for 2025-06-20, the trade of Thursday 2025-06-19 would overload 1 constraint: "
        "Renamed (SE2 → SE3), by up to 150 MW at 07:00–10:00, through a higher IVA.",
        "IVAs cut 1 constraint, by up to 150 MW.",
    ]
    assert [text.startswith("Estimate: ") for text in answer["sentences"][2:]] == [True, True]
    assert f"from 20.0 to {20 + 300 * PER_MW / 8:.1f}" in answer["sentences"][-1]
    prices = ask("outlook-prices")
    assert se2(prices) == pytest.approx([-20] * 7 + [-spread] * 3 + [-20] * 14, abs=0.02)
    assert se2(prices, "referencePrice") == [-20] * 24
    assert se2(ask("outlook-prices", k="25", hub="se1"))[7] == pytest.approx(-20 - 600 * PER_MW, abs=0.04)


def test_money_ranks_and_each_overload_and_room_has_its_cause(offline, ask):
    spare = [line(900, "Spare", mrId="spare"), line(900, "Turned", mrId="turned")]
    hold_result(offline, BEFORE, line(), *spare)
    hold(
        offline,
        FINAL_DOMAIN,
        HOURLY,
        lambda mtu: [
            *({"00:00": [], "01:00": [line(620, nonRedundant=False)]}.get(mtu.label, [line(490)])),
            line(900, "Spare", mrId="spare", fall=700.0),
            line(900, "Turned", mrId="turned", share=0.95),
            line(400, "Added", mrId="added"),
            line(100, "Twin", mrId="twin", nonRedundant=False),
            line(100, "Out", mrId="out", cneStatus="OUT"),
        ],
    )
    answer = ask()
    assert [
        (row["cnecName"], row["overload"], row["overloadCause"], row["money"]) for row in answer["data"]
    ] == [
        ("Line", 10, "Fmax", (10 * 22 + 120) * 40),
        ("Spare", 300, "F0", None),
        ("Added", 100, "New", None),
        ("Turned", 50, "PTDFs", None),
    ]
    assert [answer["data"][0][name] for name in ("room", "roomWhen", "roomCause")] == [
        120,
        "00:00–02:00",
        "Fmax",
    ]
    assert "Spare (SE2 → SE3) did not bind in the 1 day held of the 30 before" in answer["sentences"][1]


def test_a_vanished_constraint_cables_and_backups_are_told(offline, ask):
    def cables(estlink, swepol):
        return [
            limit("EL export", estlink, {"FI_EL": -1.0}, biddingZoneFrom="FI", biddingZoneTo="FI"),
            limit("AC_Minimum_FI_EL", 1016, {"FI_EL": -1.0}, nonRedundant=False),
            limit("AC_Minimum_SE4_SP", swepol, {"SE4_SP": -1.0}),
            limit("AC_Maximum_SE4_SP", swepol, {"SE4_SP": 1.0}),
        ]

    hold_result(offline, BEFORE, line(), *cables(1000, 0))
    hold_domain(offline, HOURLY, *cables(350, 600))
    hold(offline, DOMAIN_BACKUP, HOURLY, lambda mtu: [{"type": "backup"}] if mtu.label == "05:00" else [])
    assert ask()["sentences"][1:3] == [
        "Line (SE2 → SE3) bound on Thursday, and is gone from the domain all day.",
        "Estlink FI → EE is derated from 1,000 to 350 MW, 00:00–24:00. "
        "SwePol PL ↔ SE4 is back from 0 to 600 MW, 00:00–24:00. The domain is a backup in 05:00–06:00.",
    ]
    assert se2(ask("outlook-prices")) == [0] * 24


def test_the_halves_of_a_spanning_backup_count_once_on_either_day(offline, ask):
    def halves(first, second):
        return [line(first, "Line [MTU04] [id-Line]"), line(second, "Line [MTU06] [id-Line]")]

    hold(
        offline,
        SHADOW_PRICES,
        BEFORE,
        lambda mtu: result(halves(500, 560) if mtu.label == "05:00" else [line()]),
    )
    hold(offline, FINAL_DOMAIN, HOURLY, lambda mtu: halves(480, 400) if mtu.label == "05:00" else [line()])
    answer = ask()
    assert [
        (r["cnecName"], r["overload"], r["overloadHours"], r["estimatedHours"]) for r in answer["data"]
    ] == [("Line", 100, 1, 24)]
    assert answer["backups"] == ["2025-06-20T03:00:00Z"]


def test_reference_net_positions_shift_the_curves_where_both_days_have_them(offline, ask):
    hold_result(offline, BEFORE)
    hold_domain(offline, HOURLY, line())
    hold_positions(offline, BEFORE, se2=900)
    lacking = ask("outlook-prices")
    assert se2(lacking) == pytest.approx([-20] * 24)
    assert any(
        "has no shift: JAO's reference net positions are not held" in note for note in lacking["notes"]
    )
    hold_positions(offline, HOURLY, se2=1100)
    assert se2(ask("outlook-prices", shift="0,5")) == pytest.approx([-20 - 100 * PER_MW] * 24, abs=0.01)
    assert se2(ask("outlook-prices", shift=0)) == pytest.approx([-20] * 24)


@pytest.mark.parametrize(
    ("day", "like", "expected"),
    [
        (AUTUMN, AUTUMN - DAY, {"02:15A": 2.15, "02:15B": 2.15, "03:00": 3}),
        (AUTUMN + DAY, AUTUMN, {"02:15": 2.15, "03:00": 3}),
        (date(2026, 3, 30), date(2026, 3, 29), {"02:15": 1.45, "03:00": 3}),
        (LAST_HOURLY + DAY, LAST_HOURLY, {"02:15": 2, "23:45": 23}),
    ],
)
def test_mtus_meet_by_local_time(offline, ask, day, like, expected):
    def clocked(mtu):
        return result(
            [line()],
            price=2 * (10 + float(mtu.label[:5].replace(":", ".")) + (50 if mtu.label.endswith("B") else 0)),
        )

    hold(offline, SHADOW_PRICES, like, clocked)
    hold_domain(offline, day, line())
    prices = dict(
        zip((mtu.label for mtu in calendar.mtus(day)), se2(ask("outlook-prices", date=day)), strict=True)
    )
    assert {label: -prices[label] - 10 for label in expected} == pytest.approx(expected)


def test_what_cannot_be_told_is_missing_and_said(offline, ask):
    def reference(mtu):
        rows = result([line()])
        return {"01:00": [], "02:00": rows[:-1]}.get(mtu.label, rows)

    def domain(mtu):
        shut = [line(-100), line(-100, "Back", share=-0.5, mrId="back")]
        return {"03:00": [], "04:00": [line(ram=None)], "05:00": shut}.get(mtu.label, [line()])

    hold(offline, SHADOW_PRICES, BEFORE, reference)
    hold(offline, FINAL_DOMAIN, HOURLY, domain)
    answer = ask("outlook-prices")
    assert se2(answer)[:7] == pytest.approx([-20, None, None, None, None, None, -20])
    said = " ".join(answer["notes"])
    assert all(f"0{hour}:00–0{hour + 1}:00 is left out" in said for hour in range(1, 5))
    assert "05:00–06:00 has no estimate: the domain is empty" in said
    assert ask()["sentences"][0].startswith("On 20 h of the final domain")
    hold(offline, SHADOW_PRICES, BEFORE, lambda _: result([line()])[:-1])
    assert "lacks net positions" in str(ask(status=503))


def test_the_preliminary_domain_serves_until_the_final_one_is_in(offline, offline_server, clock):
    day, client = ORDINARY, offline_server.test_client()
    clock(calendar.at(day - DAY) + 7 * HOUR)
    hold_result(offline, day - DAY)
    assert client.get("/api/analysis/outlook.json").status_code == 404
    hold(offline, PRELIMINARY_DOMAIN, day, lambda _: [line(450)], HOUR)
    early = client.get("/api/analysis/outlook.json").json
    assert (early["date"], early["domain"], early["data"][0]["overloadHours"]) == (
        str(day),
        "preliminary",
        24,
    )
    assert "On the preliminary domain" in early["headline"]
    hold_domain(offline, day, line(400))
    final = client.get("/api/analysis/outlook.json").json
    assert (final["domain"], final["data"][0]["overload"]) == ("final", 100)


def test_without_a_domain_the_one_that_is_due_next_is_named(offline_server, clock):
    def absence_at(moment):
        clock(moment)
        answer = offline_server.test_client().get(f"/api/analysis/outlook.json?date={ORDINARY}")
        assert answer.status_code == 404
        return answer.json["detail"]

    evening = absence_at(calendar.at(ORDINARY - 2 * DAY) + 19 * HOUR)
    assert evening.startswith("Preliminary") and f"due by {ORDINARY - 2 * DAY} 21:30" in evening
    assert f"due by {ORDINARY - DAY} 11:00" in absence_at(calendar.at(ORDINARY - DAY) + 7 * HOUR)


def test_the_reference_is_the_latest_day_with_a_result_or_the_one_given(offline, ask):
    hold_domain(offline, HOURLY, line())
    assert "2025-06-19" in str(ask(status=503))
    hold_result(offline, HOURLY - 5 * DAY, price=10.0)
    hold_result(offline, HOURLY - 3 * DAY)
    hold(offline, SHADOW_PRICES, BEFORE, lambda _: [line(shadowPrice=None, flowFb=None)])
    answer = ask("outlook-prices")
    assert (answer["like"], se2(answer)[0]) == ("2025-06-17", pytest.approx(-20))
    assert any("no market result for 2025-06-19" in note for note in answer["notes"])
    assert se2(ask("outlook-prices", like="15.6.2025"))[0] == pytest.approx(-5)
    for name, text in (("like", HOURLY), ("like", HOURLY + DAY), ("k", "0"), ("shift", "x"), ("hub", "DK1")):
        assert name in str(ask("outlook-prices", status=400, **{name: text}))


def test_an_outlook_never_reads_its_own_days_result_or_a_later_one(offline, ask, monkeypatch):
    for back in range(6, -2, -1):
        hold_result(offline, HOURLY - back * DAY, line(500 + back), price=40.0 + back)
    hold_domain(offline, HOURLY, line(400))
    read, reading = set(), Store.read

    def watched(store, dataset, day, *arguments, **options):
        read.add((dataset, day))
        return reading(store, dataset, day, *arguments, **options)

    monkeypatch.setattr(Store, "read", watched)
    answers = [ask(name) for name in ("outlook", "outlook-prices", "outlook-record")]
    assert answers[0]["fittedOnDays"] == 5
    assert max(day for dataset, day in read if dataset is SHADOW_PRICES) == BEFORE
    hold_result(offline, HOURLY, price=999.0)
    assert [ask(name) for name in ("outlook", "outlook-prices", "outlook-record")] == answers


def test_no_history_is_fetched(jao, archive):
    for dataset, day, rows in (
        (FINAL_DOMAIN, HOURLY, [line(400)]),
        (SHADOW_PRICES, BEFORE, result([line()])),
    ):
        timed = [row | {"dateTimeUtc": start} for start in starts(day) for row in rows]
        jao.rows[dataset.name] = [row | {"id": n} for n, row in enumerate(timed)]
    reader = Reader(archive, wait=True)
    assert outlook_of(reader, HOURLY).overloaded["overload"].tolist() == [100]
    tried = {
        (dataset, day)
        for dataset in (FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES)
        for day in (HOURLY - back * DAY for back in range(45))
        if archive.status(dataset, day).attempt.tried_at or archive.is_queued(dataset, day)
    }
    assert tried == {(FINAL_DOMAIN, HOURLY), (SHADOW_PRICES, BEFORE)}


def test_files_and_routes_say_that_they_are_estimates(offline, offline_server, ask):
    hold_result(offline, BEFORE)
    hold_domain(offline, HOURLY, line(400))
    for name in ("outlook", "outlook-prices", "outlook-record"):
        reply = offline_server.test_client().get(f"/api/analysis/{name}.csv?date={HOURLY}")
        assert "ESTIMATE" in reply.headers["Content-Disposition"] and ask(name)["estimate"] is True


def test_a_demo_day_on_its_own_domain_returns_its_prices_through_a_lossy_link(demo, offline, ask):
    demo.ensure(SHADOW_PRICES, ORDINARY)
    cleared = demo.store.read(SHADOW_PRICES, ORDINARY)
    frame = cleared.drop_columns("contingencies").to_pandas()
    ends = frame[frame["cnecName"].isin(["NetPosition_NO2_SK", "NetPosition_DK1_SK"])]
    assert ends.groupby("dateTimeUtc")["flowFb"].sum().min() < -10
    again = frame.drop(columns=["flowFb", "shadowPrice"]).assign(dateTimeUtc=frame["dateTimeUtc"] + DAY)
    offline.store.write(SHADOW_PRICES, ORDINARY, cleared)
    offline.store.write(FINAL_DOMAIN, ORDINARY + DAY, conform(FINAL_DOMAIN, pa.Table.from_pandas(again)))
    prices = [row["relativePrice"] for row in ask("outlook-prices", date=ORDINARY + DAY, shift=0)["data"]]
    assert prices == pytest.approx(relative_prices(frame, "SE3").to_numpy().ravel().tolist(), abs=0.001)
    assert "would overload no constraint" in ask(date=ORDINARY + DAY)["headline"]
