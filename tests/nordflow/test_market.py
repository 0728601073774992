import os
import re
import subprocess
import sys
from datetime import date, time, timedelta
from pathlib import Path

import pandas as pd
import pytest

import nordflow
from dashboard.market.columns import megawatts
from dashboard.market.datasets import FINAL_DOMAIN, PRICE_CREDITS, PRICES
from dashboard.questions.answers import questions
from dashboard.questions.question import Finding, Question
from tests import small_days, wire
from tests.days import ORDINARY
from tests.one_mtu import stock
from tests.result_rows import NOON
from tests.saved_files import starts_of, table
from tests.stand_in import Reply
from tests.triangle import stock_triangle, triangle_rows

PROJECT = Path(__file__).parents[2]
NEXT = ORDINARY + timedelta(days=1)


@pytest.fixture
def market(settings):
    with nordflow.open(store=str(settings.store), jao_url=settings.jao_url, jao_rate=120_000) as opened:
        yield opened


@pytest.fixture
def held(offline, tmp_path):
    return nordflow.open(store=tmp_path / "store", offline=True)


def test_the_manuals_examples_run_without_dash_or_flask(demo_settings):
    blocks = re.findall(r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    check = "import sys; print('loaded:', {'dash', 'flask', 'plotly', 'geopandas'} & set(sys.modules))"
    run = subprocess.run(
        [sys.executable, "-c", "\n".join([*blocks, check])],
        cwd=PROJECT,
        env=os.environ | {"NORDFLOW_STORE": str(demo_settings.store), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
        timeout=180,
    )
    assert run.returncode == 0, run.stderr
    assert "MW, limited by ['" in run.stdout and "2024-01-01 is not published" in run.stdout
    assert run.stdout.endswith("loaded: set()\n")


def test_a_table_is_fetched_once_with_progress_and_shared_with_a_server(jao, market, server, capsys):
    jao.rows["maxNetPos"] = wire.series_rows(ORDINARY, max_FI=100) + wire.series_rows(NEXT, max_FI=500)
    frame = market.table("maxNetPos", ORDINARY, "11.3.2026")
    assert frame["max_FI"].tolist() == [*range(100, 196), *range(500, 596)]
    assert frame.attrs == {"source": "jao", "warnings": [], "units": {"max_FI": "MW"}}
    assert "2/2" in capsys.readouterr().err
    asked = len(jao.requests)
    helsinki = pd.Timestamp("2026-03-10 02:20", tz="Europe/Helsinki")
    assert market.table("maxNetPos", helsinki, columns=["max_FI"]).to_dict("list") == {"max_FI": [105]}
    assert market.table("maxNetPos", "2026-03-10T23:30", pd.Timestamp(NEXT))["max_FI"].tolist() == [194, 195]
    assert server.test_client().get(f"/download/maxNetPos.csv?from={ORDINARY}&to={NEXT}").status_code == 200
    assert len(jao.requests) == asked and not capsys.readouterr().err


def test_a_gap_warns_at_the_callers_line_and_a_lacking_day_raises(jao, market):
    jao.rows["maxNetPos"] = wire.series_rows(ORDINARY, max_FI=100)[:-4]
    with pytest.warns(nordflow.DataWarning, match="4 of 96 MTUs are missing") as caught:
        frame = market.table("maxNetPos", ORDINARY)
    assert caught[0].filename == __file__ and frame.attrs["warnings"] == [str(caught[0].message)]
    with pytest.raises(nordflow.NotPublished, match=f"{NEXT} is not published"):
        market.table("maxNetPos", ORDINARY, NEXT)
    jao.before = lambda request: Reply(404, b"gone")
    with pytest.raises(nordflow.Unavailable, match=f"{ORDINARY} could not be had"):
        market.table("maxExchanges", ORDINARY)


def test_an_analysis_is_its_routes_answer(offline, offline_server, held, tmp_path):
    small_days.hold_market(offline, ORDINARY)
    route = "/api/analysis/spread.json?date=2026-03-10&mtu=12:15&from=SE2&to=SE3"
    served = offline_server.test_client().get(route).json
    for when in ({"date": ORDINARY, "mtu": time(12, 15)}, {"mtu": pd.Timestamp("2026-03-10 11:15Z")}):
        frame = held.ask("spread", from_="SE2", to="SE3", **when)
        assert frame["contribution"].tolist() == [row["contribution"] for row in served["data"]] != []
        assert list(frame) == list(served["data"][0]) and frame.attrs["headline"] == served["headline"]
    period = {"from": pd.Timestamp(ORDINARY), "to": NEXT}
    with pytest.raises(nordflow.Unavailable, match=str(NEXT)):
        held.ask("congestion", **period)
    with pytest.warns(nordflow.DataWarning, match="1 of 2 days held"):
        held.ask("congestion", partial=True, **period).to_parquet(tmp_path / "saved.parquet")
    assert pd.read_parquet(tmp_path / "saved.parquet").attrs["facts"]["coverage"]["missing"] == [str(NEXT)]


def test_published_prices_keep_their_credit(offline, offline_server, held, monkeypatch):
    credit = PRICE_CREDITS["Energinet"]
    offline.store.write(PRICES, ORDINARY, table(PRICES, starts_of(ORDINARY)))
    attrs = held.table("prices", ORDINARY, columns=["price"]).attrs
    assert (attrs["source"], attrs["credit"]) == ("Energinet", credit)
    level = Finding("", pd.DataFrame({"flow": [7.0]}), [megawatts("flow", "Flow")], [f"From {credit}."])
    monkeypatch.setitem(questions(), "level", Question("level", "", (), lambda reader, query: level))
    assert held.ask("level").attrs["credit"] == credit
    assert offline_server.test_client().get("/api/analysis/level.csv").text == f'flow,credit\n7,"{credit}"\n'


def test_an_estimate_says_so_in_python_in_json_and_in_a_file(held, offline_server, monkeypatch):
    said = "An estimate: nobody knows."
    guess = Finding("Perhaps.", pd.DataFrame({"flow": [7.0]}), [megawatts("flow", "Flow")], estimate=said)
    monkeypatch.setitem(questions(), "guess", Question("guess", "", (), lambda reader, query: guess))
    with pytest.warns(nordflow.EstimateWarning, match=said):
        frame = held.ask("guess")
    assert frame.attrs["estimate"] is True and frame.attrs["notes"] == [said]
    served, saved = (offline_server.test_client().get(f"/api/analysis/guess.{f}") for f in ("json", "csv"))
    assert served.json["estimate"] is True and served.json["notes"] == [said]
    assert saved.text == "flow,estimate\n7,true\n"
    assert "ESTIMATE_guess.csv" in saved.headers["Content-Disposition"]
    assert served.headers["X-Nordflow-Estimate"] == saved.headers["X-Nordflow-Estimate"] == said


@pytest.mark.filterwarnings("ignore::nordflow.DataWarning")
def test_a_domains_extremes_are_those_solved_by_hand(offline, held):
    stock_triangle(offline.store)
    domain = held.domain(NOON)
    assert domain.net_positions().loc["SE2"].tolist() == pytest.approx([-200, 200], abs=0.01)
    assert domain.net_positions().loc["SE4_SP"].tolist() == pytest.approx([-60, 60])
    assert domain.max_exchanges()["SE2-SE3"] == pytest.approx(150, abs=0.01)
    assert domain.max_border_flows()["SE2-SE3"] == pytest.approx(100)
    assert pd.isna(domain.max_border_flows()["SE3-SE4"])
    assert domain.flows().loc["Line SE2-SE4"].tolist() == pytest.approx([-100, 100])
    best = domain.maximise({"SE2": 1})
    assert best[["SE2", "SE3"]].tolist() == pytest.approx([200, -100], abs=0.01)
    assert (domain.ram - domain.ptdf @ best)["Line SE2-SE3"] == pytest.approx(0, abs=1e-6)
    assert held.domain(date(2026, 2, 3), "12:00", name="preliminaryDomain").ram["Line SE2-SE3"] == 90
    with pytest.raises(nordflow.BadInput, match="'SE9' is not one of"):
        domain.maximise({"SE9": 1})


def test_part_of_a_domain_warns_and_has_no_extremes(offline, held):
    stock(offline.store, {FINAL_DOMAIN: triangle_rows().head(1)})
    with pytest.warns(nordflow.DataWarning) as caught:
        domain = held.domain(NOON)
    assert "only part of it" in str(caught[-1].message)
    with pytest.raises(nordflow.NordflowError, match="unbounded"):
        domain.maximise({"SE3": 1})


@pytest.mark.parametrize(
    ("slip", "named"),
    [
        (lambda market: nordflow.open(ofline=True), "ofline: is not a setting"),
        (lambda market: nordflow.open(jao_url="jao.eu"), "jao_url: must be an http"),
        (lambda market: market.table("domain", ORDINARY), "name: 'domain' is not a dataset"),
        (lambda market: market.table("maxNetPos", "2026-02-30"), "start: '2026-02-30'"),
        (lambda market: market.table("maxNetPos", NEXT, ORDINARY), "end: "),
        (lambda market: market.table("finalComputation", ORDINARY, columns=["RAM"]), "has no 'RAM'"),
        (lambda market: market.ask("spreads"), "no analysis 'spreads'"),
        (lambda market: market.ask("spread", form="SE2"), "form: is not a parameter of spread"),
        (lambda market: market.domain(ORDINARY), "mtu: is missing"),
        (lambda market: market.domain(ORDINARY, "12:00", name="maxNetPos"), "is not a domain"),
    ],
)
def test_a_slip_is_named(offline, held, slip, named):
    small_days.hold_market(offline, ORDINARY, [FINAL_DOMAIN])
    with pytest.raises(nordflow.BadInput, match=named):
        slip(held)
