"""Which days a period rests on, and the summaries behind it."""

import re
import shutil
from datetime import date, timedelta

import pytest

from dashboard.app import build_server
from dashboard.archive.archive import Archive
from dashboard.archive.periods import period as periods
from dashboard.archive.periods import sql
from dashboard.archive.store import Store
from dashboard.market.datasets import FINAL_DOMAIN, SHADOW_PRICES
from dashboard.settings import Settings
from tests.period_days import DAY, NEXT, ask, cut, day_rows, drawn, get, hold
from tests.serving import eventually
from tests.stand_in import problem

THIRD = date(2026, 3, 12)
DAY_RENT = 10 * 700 * 24


def bound(n):
    return [cut(shadowPrice=10.0)]


def publish(jao, *days):
    rows = [row for day in days for row in day_rows(day, bound)]
    jao.rows["fbDomainShadowPrice"] = [row | {"id": n} for n, row in enumerate(rows)]


def summaries(archive, pattern="*"):
    return sorted(archive.store.state.glob(f"summaries/*/*/{pattern}"))


def test_a_route_fails_on_a_day_that_cannot_be_had_while_a_page_shows_the_rest(offline, offline_server):
    for day in (DAY, THIRD):
        hold(offline, day, bound)
    failure = get(offline_server, "congestion.json", DAY, THIRD)
    assert (failure.status_code, "2026-03-11" in failure.json["detail"]) == (503, True)
    page = drawn(offline_server, "/congestion", DAY, THIRD)
    assert "2 of 3 days held" in page and "missing: 2026-03-11" in page
    assert "336,000 EUR" in page and "100% of the time" in page
    assert "fetch-period" not in page


def test_a_route_waits_for_its_days_and_each_is_summarised_as_it_arrives(jao, archive, server):
    publish(jao, DAY, NEXT)
    archive.ensure(SHADOW_PRICES, DAY)
    assert len(summaries(archive, "*.json")) == 1
    assert ask(server, "congestion", DAY, NEXT)["rent"] == 2 * DAY_RENT


def test_a_route_names_a_past_day_that_was_never_published_or_whose_fetch_fails(jao, server):
    publish(jao, DAY, THIRD)
    never = get(server, "congestion.json", DAY, NEXT)
    assert (never.status_code, "2026-03-11" in never.json["detail"]) == (404, True)
    jao.faults.append(problem(400, "Refused", "No"))
    failed = get(server, "congestion.json", THIRD)
    assert (failed.status_code, "2026-03-12" in failed.json["detail"]) == (503, True)


def test_days_that_are_not_out_yet_fail_a_range_unless_it_may_be_partial(jao, server, clock):
    clock("2026-03-10T09:00Z")
    publish(jao, DAY)
    for name in ("congestion.json", "congestion.csv", "acer-cnecs.csv"):
        refused = get(server, name, DAY, NEXT)
        assert (refused.status_code, "not published for 2026-03-11" in refused.json["detail"]) == (404, True)
    for name in ("congestion", "acer-cnecs"):
        saved_as = get(server, f"{name}.csv", DAY, NEXT, partial="true").headers["Content-Disposition"]
        assert saved_as.endswith(f"={name}_2026-03-10_2026-03-11_INCOMPLETE.csv")
    page = server.test_client().get(f"/_nordflow/draw/reports?from={DAY}&to={NEXT}").text
    links = re.findall(r'/api/analysis/[^"]*', page)
    assert len(links) > 2 and all("partial=true" in link for link in links)
    answer = ask(server, "congestion", DAY, date(2026, 3, 14), partial="true")
    assert answer["coverage"]["unpublished"] == [f"2026-03-{n}" for n in (11, 12, 13, 14)]
    assert (answer["coverage"]["held"], answer["coverage"]["complete"]) == (1, False)
    warning = get(server, "congestion.csv", DAY, NEXT, partial="true").headers["X-Nordflow-Warning"]
    assert "1 of 2 days held; not published: 2026-03-11" in warning
    assert get(server, "congestion.json", NEXT).status_code == 404


def test_days_before_the_first_are_reported(offline, offline_server):
    first = date(2024, 10, 30)
    hold(offline, first, bound)
    answer = ask(offline_server, "congestion", first - timedelta(days=1), first, partial="true")
    assert (answer["coverage"]["unpublished"], answer["rent"]) == (["2024-10-29"], DAY_RENT)


def test_a_page_fetches_a_period_only_when_its_button_is_pressed(jao, archive, server):
    publish(jao, DAY, NEXT)
    assert "Fetch 2 days" in drawn(server, "/congestion", DAY, NEXT)
    assert not archive.is_queued(SHADOW_PRICES, DAY) and jao.requests == []
    body = {"need": "results", "from": str(DAY), "to": str(NEXT)}
    assert server.test_client().post("/_nordflow/fetch-period", json=body).json == {"queued": 2}
    eventually(lambda: "2 of 2 days held" in drawn(server, "/congestion", DAY, NEXT))
    assert server.test_client().post("/_nordflow/fetch-period", json=body | {"need": "x"}).status_code == 400


def test_a_held_market_result_spares_a_report_the_final_domain(jao, server):
    publish(jao, DAY)
    ask(server, "congestion")
    assert ask(server, "maczt")["coverage"]["complete"]
    assert jao.asked("finalComputation") == []


def test_an_incomplete_day_counts_for_the_hours_it_has_and_says_so(offline, offline_server):
    hold(offline, DAY, lambda n: bound(n) if n >= 6 else [])
    answer = ask(offline_server, "congestion")
    assert (answer["coverage"]["incomplete"], answer["coverage"]["hours"]) == (["2026-03-10"], 22.5)
    assert (answer["data"][0]["shareOfTime"], "00:00–01:30" in answer["warnings"][0]) == (1, True)
    assert "INCOMPLETE" in get(offline_server, "congestion.csv").headers["Content-Disposition"]
    assert [row["rent"] for row in ask(offline_server, "congestion-hours")["data"][:3]] == [None, None, 7000]


def test_a_day_stored_again_by_another_process_is_summarised_again(offline, offline_server, tmp_path):
    other = Archive(Store(tmp_path / "store"), None)
    for price in (1.0, 20.0, 300.0):
        hold(other, DAY, lambda n, price=price: [cut(shadowPrice=price)])
        assert ask(offline_server, "congestion")["rent"] == price * 700 * 24
    assert len(summaries(offline, "*.json")) == 2


@pytest.mark.parametrize("damage", ["flipped", "cut", "gone", "index"])
def test_a_damaged_summary_is_made_again(offline, offline_server, damage):
    hold(offline, DAY, bound)
    ask(offline_server, "congestion")
    [path] = summaries(offline, "*.json" if damage == "index" else "*.binding.parquet")
    data = path.read_bytes()
    path.write_bytes(data[:30] + bytes([data[30] ^ 1]) + data[31:] if damage == "flipped" else data[:30])
    if damage == "gone":
        shutil.rmtree(path.parent)
    sql.forget_answers()
    assert ask(offline_server, "congestion")["rent"] == DAY_RENT
    assert path.read_bytes() == data


def test_a_damaged_history_is_made_again(offline, offline_server):
    hold(offline, DAY, bound)
    before = ask(offline_server, "cnec", cnec=cut()["mrId"])
    [path] = summaries(offline, "*.histories.arrow")
    path.write_bytes(path.read_bytes()[:-1])
    assert ask(offline_server, "cnec", cnec=cut()["mrId"]) == before
    assert before["rent"] == DAY_RENT


def corrupt(archive, day):
    """Its rows, that is; its footer can still be read."""
    path = archive.store.path(SHADOW_PRICES, day)
    path.write_bytes(b"PAR1" + bytes(600) + path.read_bytes()[604:])


def test_a_corrupt_day_is_set_aside_and_leaves_the_others(offline, offline_server):
    for day in (DAY, NEXT):
        hold(offline, day, bound)
    corrupt(offline, DAY)
    page = drawn(offline_server, "/congestion", DAY, NEXT)
    assert "1 of 2 days held" in page and "168,000 EUR" in page
    assert len(list(offline.store.folder.glob("_set_aside/*.corrupt"))) == 1


def test_a_route_fetches_a_corrupt_day_again(jao, archive, server):
    publish(jao, DAY)
    archive.ensure(SHADOW_PRICES, DAY)
    corrupt(archive, DAY)
    assert ask(server, "congestion")["rent"] == DAY_RENT


def test_a_day_without_a_needed_column_is_never_taken_for_a_quiet_one(offline, offline_server):
    hold(offline, DAY, lambda n: [cut(shadowPrice=10.0, novelty="x", ptdf_XX=0.1)], without=["tso", "mrId"])
    hold(offline, NEXT, bound, without=["shadowPrice"])
    [row] = ask(offline_server, "congestion")["data"]
    assert (row["cnecName"], row["mrId"], row["tso"], row["rent"]) == ("Norrby cut", None, "NONE", DAY_RENT)
    assert "2026-03-11 has no column shadowPrice" in get(offline_server, "congestion.json", DAY, NEXT).text
    assert "1 of 2 days held" in drawn(offline_server, "/congestion", DAY, NEXT)


def test_a_page_makes_its_summaries_over_several_draws(offline, offline_server, monkeypatch):
    monkeypatch.setattr(periods, "PAGE_PATIENCE", 0)
    for day in (DAY, NEXT):
        hold(offline, day, bound, FINAL_DOMAIN)
    assert "1 of 2 days are ready" in drawn(offline_server, "/reports", DAY, NEXT)
    eventually(lambda: "2 of 2 days held" in drawn(offline_server, "/reports", DAY, NEXT))


@pytest.mark.parametrize("limit", [{"fetch_wait": 1e-6}, {"fetch_waiters": 0}])
def test_a_route_that_may_wait_no_longer_leaves_the_other_summaries_to_the_next(offline, monkeypatch, limit):
    monkeypatch.setattr(periods, "PAGE_PATIENCE", 0)
    for day in (DAY, NEXT):
        hold(offline, day, bound)
    server = build_server(Settings(offline=True, **limit), offline)
    first, second = (get(server, "congestion.json", DAY, NEXT) for _ in range(2))
    assert (first.status_code, first.headers["Retry-After"]) == (503, "10")
    assert "1 of 2 days are ready" in first.json["detail"]
    assert second.json["data"][0]["rent"] == 2 * DAY_RENT


def test_neither_a_parameter_nor_the_folder_is_read_as_sql_or_a_pattern(tmp_path):
    archive = Archive(Store(tmp_path / "it's [a] hours=1"), None)
    server = build_server(Settings(store=tmp_path, offline=True), archive)
    hold(archive, DAY, lambda n: [cut(mrId="a' OR '1'='1", shadowPrice=10.0)])
    assert ask(server, "congestion", pair="x' OR '1'='1")["data"] == []
    assert ask(server, "cnec", cnec="a' OR '1'='1")["rent"] == DAY_RENT
    for setting in ("autoinstall_known_extensions", "autoload_known_extensions"):
        query = "SELECT current_setting($name) AS is_on FROM rows"
        assert sql.select(summaries(archive, "*.names.parquet"), query, name=setting)["is_on"].tolist() == [
            False
        ]


@pytest.mark.parametrize(
    ("first", "last", "named"),
    [("2026-03-10T06:00", DAY, "from"), (NEXT, DAY, "to"), ("2020-01-01", DAY, "to"), (DAY, "soon", "to")],
)
def test_a_bad_period_is_named(offline_server, first, last, named):
    assert list(get(offline_server, "congestion.json", first, last).json["errors"]) == [named]
