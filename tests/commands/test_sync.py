import errno
import logging

import pytest
from click.testing import CliRunner

from dashboard.archive import dayfile
from dashboard.cli import main
from tests.days import ORDINARY
from tests.stand_in import Reply
from tests.wire import series_rows

DAYS = [ORDINARY.replace(day=n) for n in (10, 11, 12)]


@pytest.fixture
def sync(jao, settings):
    jao.rows["maxNetPos"] = [row for day in DAYS for row in series_rows(day, min_SE3=0)]
    environment = {
        "NORDFLOW_STORE": str(settings.store),
        "NORDFLOW_JAO_URL": jao.url,
        "NORDFLOW_JAO_RATE": "1e5",
    }

    def run(*arguments, **variables):
        days = ["--from", "2026-03-10", "--to", "2026-03-12"]
        return CliRunner().invoke(main, ["sync", *days, *arguments], env=environment | variables)

    return run


def test_it_fails_on_a_failed_day_and_resumes_with_only_that_one(jao, sync):
    jao.faults.extend([None, Reply(404)])
    first = sync("--dataset", "maxNetPos")
    assert first.exit_code == 1
    assert "2026-03-11 could not be had" in first.output
    assert "3/3" in first.stderr  # the progress bar
    jao.requests.clear()
    second = sync("--dataset", "maxNetPos")
    assert (second.exit_code, second.stdout.strip()) == (0, "2 already held, 1 fetched")
    assert [request.query["toutc"][:10] for request in jao.requests] == ["2026-03-11"]


def test_by_default_it_asks_for_the_ten_tables_and_unpublished_is_no_failure(jao, sync):
    result = sync()
    assert result.exit_code == 0
    assert len({request.name for request in jao.requests} - {"prices"}) == 10
    assert "21 not published" in result.stdout


def test_prices_that_fail_change_no_exit_status_unless_they_were_asked_for(jao, sync):
    jao.before = lambda request: Reply(404) if request.name == "prices" else None
    result = sync()
    assert (result.exit_code, len(jao.asked("prices"))) == (0, 1)
    assert "Prices: 1 failed, 2 not tried" in result.stderr
    assert sync("--dataset", "prices").exit_code == 1


def test_it_stops_at_a_full_disk_and_its_last_line_says_so(jao, sync, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(dayfile, "write", full)
    result = sync("--dataset", "maxNetPos")
    assert (result.exit_code, len(jao.requests)) == (1, 1)
    assert "1 failed, 2 not tried" in result.stdout
    assert "No space left on device" in result.output.splitlines()[-1]


def test_offline_it_asks_nothing_and_fails(jao, sync):
    result = sync("--offline")
    assert (result.exit_code, jao.requests) == (1, [])
    assert "offline" in result.output


def test_each_fetch_logs_one_line_without_the_token(jao, sync, caplog):
    jao.faults.append(lambda request: Reply(401, {"detail": f"bad\n{request.headers['Authorization']}"}))
    with caplog.at_level(logging.INFO):
        result = sync("--dataset", "maxNetPos", NORDFLOW_JAO_TOKEN="s3cret")
    assert [message.split(":")[0] for message in caplog.messages] == [f"maxNetPos {day}" for day in DAYS]
    assert "s3cret" not in caplog.text + result.output
    assert not any("\n" in message for message in caplog.messages)


@pytest.mark.parametrize(
    ("arguments", "variables", "named"),
    [
        (["--dataset", "weather"], {}, "--dataset: 'weather'"),
        (["--from", "30.02.2026"], {}, "--from: '30.02.2026'"),
        (["--from", "2026-04-01"], {}, "--to: 2026-03-12 is before"),
        (["--jao-rate", "0"], {}, "--jao-rate"),
        (["--jao-url", "ftp://127.0.0.1"], {}, "--jao-url"),
        ([], {"NORDFLOW_DEMO": "perhaps"}, "NORDFLOW_DEMO"),
    ],
)
def test_bad_input_is_named(sync, arguments, variables, named):
    result = sync(*arguments, **variables)
    assert result.exit_code == 2
    assert named in result.output


def test_a_commands_own_option_is_a_variable_too(jao, sync):
    assert sync(NORDFLOW_DATASET="maxNetPos").stdout.strip() == "3 fetched"
