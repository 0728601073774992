import json
import re
import ssl
from datetime import timedelta

import pytest
import trustme
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.market import calendar
from dashboard.market.datasets import DATASETS
from tests import price_stand_ins, wire
from tests.price_stand_ins import listening
from tests.recordings import recording
from tests.stand_in import Reply, StandIn
from tests.webhook import SECRET, webhook

DAY = calendar.FIRST_QUARTER_HOUR_DAY + timedelta(days=300)
VALUE = 7654321


@pytest.fixture
def doctor(jao, tmp_path):
    def run(*options, **variables):
        given = {"JAO_URL": jao.url, "JAO_RATE": "120000", "STORE": str(tmp_path / "store"), "DATE": str(DAY)}
        environment = {
            f"NORDFLOW_{name}": value for name, value in (given | {"PRICES_URL": "none"} | variables).items()
        }
        result = CliRunner().invoke(main, ["doctor", *options], env=environment, catch_exceptions=False)
        assert result.output.count("To do: ") == len(re.findall("^  (FAILED|WARNING)", result.output, re.M))
        assert str(VALUE)[:5] not in result.output
        return result

    return run


def line(result, subject):
    (found,) = re.findall(rf"^  (\w+) +{subject} +(.*)", result.output, re.M)
    return " ".join(found)


def publish(jao):
    for name, dataset in DATASETS.items():
        if dataset.is_domain:
            jao.rows[name] = wire.domain_rows(DAY, ram=VALUE, result=name == "fbDomainShadowPrice")[::4]
        elif dataset.families:
            names = [family.prefix + key for family in dataset.families for key in family.keys]
            minutes = 60 if name == "cgmForeCast" else 15
            jao.rows[name] = wire.series_rows(DAY, minutes, **dict.fromkeys(names, VALUE))


def test_a_healthy_service_gets_one_small_request_a_table(jao, doctor, tmp_path):
    publish(jao)
    result = doctor()
    assert (result.exit_code, result.output.splitlines()[-1].split(" and")[0]) == (0, "0 failures")
    assert re.fullmatch(
        r"ok \d+\.\d\d s; 15-minute steps; fields as expected", line(result, "finalComputation")
    )
    assert "60-minute steps" in line(result, "cgmForeCast") and line(result, "Clock").startswith("ok")
    asked = [jao.asked(name) for name, dataset in DATASETS.items() if not dataset.is_addition]
    assert [request.query["take"] for (request,) in asked] == ["20"] * 12
    assert not list(tmp_path.rglob("*.parquet"))


def test_each_table_s_fault_is_named(jao, doctor):
    def changed(name, without=(), **fields):
        jao.rows[name] = [
            {k: v for k, v in (row | fields).items() if k not in without} for row in jao.rows[name]
        ]

    publish(jao)
    changed("finalComputation", without=["frm"], **{"ptdf_NO6": 0.1, "odd\n\x1b[2J": 1})
    changed("fbDomainShadowPrice", without=["shadowPrice"])
    changed("maxNetPos", min_FI=f"{VALUE},5")
    jao.rows["maxBorderFlow"], jao.rows["netPos"] = jao.rows["maxBorderFlow"][::4], []
    early = Reply(body={"data": jao.rows["maxExchanges"][:4]})
    faults = {
        "fbDomainBackup": Reply(500),
        "cgmForeCast": Reply(401, {"detail": "No t0ken"}),
        "maxExchanges": early,
    }
    jao.before = lambda request: faults.get(request.name)
    result = doctor(JAO_TOKEN="t0ken")
    said = {
        "finalComputation": r"WARNING .* missing: frm; new: ptdf_NO6, odd  \[2J",
        "fbDomainShadowPrice": "FAILED .* cannot be used without shadowPrice",
        "maxNetPos": "FAILED .* min_FI is missing or of another type",
        "maxBorderFlow": "FAILED .* 60-minute steps; that is not the length",
        "maxExchanges": "FAILED .* outside the window",
        "netPos": "WARNING .* no rows",
        "fbDomainBackup": "FAILED .* HTTP 500",
        "cgmForeCast": r"FAILED .* HTTP 401: No \*\*\*",
        "preliminaryDomain": "ok",
    }
    assert [name for name, pattern in said.items() if not re.match(pattern, line(result, name))] == []
    assert (result.exit_code, len(jao.asked("fbDomainBackup"))) == (1, 1)


def test_the_way_out(doctor, jao, tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "bundle.pem"))
    assert "cannot be read" in line(doctor(), "Certificates")
    with StandIn(tls=context) as secure:
        trustme.CA().cert_pem.write_to_path(tmp_path / "bundle.pem")
        result = doctor(JAO_URL=secure.url)
        assert result.exit_code == 1 and "If your network inspects TLS" in result.output
        authority.cert_pem.write_to_path(tmp_path / "bundle.pem")
        assert f"that of {secure.url} is trusted" in doctor(JAO_URL=secure.url).output
    monkeypatch.setenv("HTTP_PROXY", "http://desk:pa55@127.0.0.1:9")
    result = doctor(JAO_URL=jao.url.replace("//", "//desk:pa55@"))
    assert line(result, "Proxy") == "ok 127.0.0.1 is asked through 127.0.0.1:9"
    assert "cannot be reached through the proxy" in result.output and "pa55" not in result.output
    assert result.output.count("FAILED") == result.exit_code == 1


def test_a_wrong_clock_and_a_store_that_cannot_be_written(doctor, clock, tmp_path):
    (tmp_path / "file").touch()
    clock(calendar.now() - timedelta(hours=1))
    result = doctor(STORE=str(tmp_path / "file" / "store"))
    assert re.match(r"FAILED .* 3,[56]\d\d s behind", line(result, "Clock"))
    assert re.match("FAILED .* cannot be written", line(result, "Store")) and result.exit_code == 1


def test_prices_fail_only_where_they_were_set_up(doctor, jao):
    jao.before = lambda request: Reply(404) if request.name == "prices" else None
    result = doctor(PRICES_URL="")
    assert result.exit_code == 0 and line(result, "prices").startswith("WARNING")
    with (
        listening(price_stand_ins.Energinet(lambda: 0)) as energinet,
        listening(price_stand_ins.Entsoe(), "/api") as entsoe,
    ):
        energinet.prices = {(mtu.start, zone): VALUE for mtu in calendar.mtus(DAY) for zone in ("DK1", "SE3")}
        result = doctor(PRICES_URL=energinet.url, ENTSOE_URL=entsoe.url, ENTSOE_TOKEN="t0ken")
    assert line(result, "Energinet").endswith("all 96 MTUs for DK1, SE3; not for DE, DK2, NO2, SE4")
    assert line(result, "ENTSO-E").startswith("FAILED") and "t0ken" not in result.output


@pytest.mark.parametrize("mode", ["--demo", "--offline"])
def test_without_sources_it_still_sends_a_test_message_if_asked(doctor, jao, mode):
    assert (doctor(mode).exit_code, doctor(mode, "--test-message").exit_code) == (0, 1)
    with webhook() as hook:
        assert doctor(mode, NOTIFY=hook.url).exit_code == 0 and not hook.taken
        result = doctor(mode, "--test-message", NOTIFY=f"json://127.0.0.1:9/{SECRET} {hook.url}")
    assert result.exit_code == 1 and "chat 2 (JSON) took a test message" in result.output
    assert [("DEMO" in message["title"]) for message in hook.taken] == [mode == "--demo"]
    assert SECRET not in result.output and not jao.requests


@pytest.mark.parametrize(("name", "day"), [("maxExchanges", "2026-04-21"), ("maxBorderFlow", "2026-04-21")])
def test_recorded_tables_are_as_expected(doctor, jao, name, day):
    jao.rows[name] = json.loads(recording(f"{name}.json").read_bytes())["data"]
    assert line(doctor(f"--date={day}"), name).endswith("15-minute steps; fields as expected")
