import os
import subprocess
import sys

import pytest

from dashboard.archive.store import Store
from dashboard.market.datasets import FINAL_DOMAIN, MAX_EXCHANGES
from tests.one_mtu import DAY, a_line, demo_tables, stock
from tests.saved_files import nordflow


def verify(folder, tables, *more):
    stock(Store(folder), tables)
    return nordflow(folder, "verify", "--date", DAY, *more)


def test_a_difference_in_maxbex_and_a_lack_of_data_are_listed_without_failing(tmp_path):
    tables = demo_tables()
    tables[MAX_EXCHANGES]["border_SE2_SE3"] += 50
    result = verify(tmp_path, tables)
    assert result.exit_code == 0
    assert "DIFFERS: MaxBex\n  12:15–12:30  maxExchanges  SE2-SE3" in result.stdout
    assert "00:00–12:15, 12:30–24:00  maxNetPos  the MTU is not among those imported" in result.stdout
    assert result.stdout.endswith("1 difference noted without failing; 95 MTUs not checked in full.\n")


def test_a_mismatch_fails_and_names_its_mtu_and_cnec(tmp_path):
    rows = demo_tables()[FINAL_DOMAIN]
    row, _ = a_line(rows)
    rows.loc[row, ["cnecName", "minFlow"]] = "Two\nlines\x1b[2J", rows.at[row, "minFlow"] + 50
    result = verify(tmp_path, {FINAL_DOMAIN: rows})
    assert result.exit_code == 1
    assert "12:15–12:30  finalComputation  Two lines [2J: Min flow: published" in result.stdout


@pytest.mark.parametrize(("more", "listed"), [((), 25), (("--all",), 40)])
def test_a_long_list_says_what_it_leaves_out(tmp_path, more, listed):
    rows = demo_tables()[FINAL_DOMAIN].head(40)
    output = verify(tmp_path, {FINAL_DOMAIN: rows.assign(frm=rows["frm"] + 50)}, *more).stdout
    assert output.count(": RAM: published") == listed
    assert ("and 15 more; --all lists them" in output) == (not more)


def test_a_day_that_cannot_be_had_is_no_pass_and_no_mismatch(tmp_path):
    result = verify(tmp_path, {})
    assert result.exit_code == 3 and "2026-03-10 could not be had" in result.stderr
    assert nordflow(tmp_path, "verify", "--date", "10/3").exit_code == 2


def test_the_report_survives_an_output_that_cannot_encode_it(tmp_path):
    stock(Store(tmp_path), demo_tables())
    command = [
        sys.executable,
        "-m",
        "dashboard",
        "verify",
        "--offline",
        "--store",
        tmp_path,
        "--date",
        str(DAY),
    ]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "latin-1"})
    assert done.returncode == 0 and b"00:00\\u201312:15" in done.stdout
