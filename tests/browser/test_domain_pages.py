"""The domain grid, its six filters and its downloads."""

import csv
from pathlib import Path

import pytest

from dashboard.market.datasets import FINAL_DOMAIN
from tests.days import ORDINARY
from tests.serving import eventually
from tests.wire import CNECS, domain_rows, series_rows

NAMES = [cnec[0] for cnec in CNECS]
SHOWN = [f"{NAMES[0]} after Loss of Fjell", NAMES[1], f"{NAMES[2]} after Loss of Järvi", NAMES[3]]
AT = f"?date={ORDINARY}&mtu=12:15"


@pytest.fixture(autouse=True)
def published(jao):
    jao.rows = {name: domain_rows(ORDINARY) for name in ("finalComputation", "preliminaryDomain")}
    jao.rows["fbDomainShadowPrice"] = domain_rows(ORDINARY, result=True)
    jao.rows["maxBorderFlow"] = series_rows(ORDINARY, border_SE2_SE3=7000)


def shown(browser):
    return sorted(NAMES.index(row["cnecName"]) for row in browser.rows("domain"))


def test_the_text_filters_take_plain_substrings_in_any_case(site, browser):
    browser.open(f"{site}/flow-based-domain{AT}")
    for text, expected in {
        "åLVIK": [0],
        "CORRIDOR": [1],
        "(a.b)": [0],
        ".*": [],
        "00002x": [2],
        "-000000000003": [3],
        "": [0, 1, 2, 3],
    }.items():
        browser.type("name", text)
        assert shown(browser) == expected, text
    browser.type("contingency", "loss of")
    assert shown(browser) == [0, 2]
    assert browser.text("#counts") == "Rows: 4 without filter · 2 with filter · 2 displayed"


def test_the_other_filters_combine_and_live_in_the_address(site, browser):
    browser.open(f"{site}/flow-based-domain{AT}")
    for control, label, expected in [
        ("tso", "NONE", [3]),
        ("tso", "SVK", [1, 3]),
        ("tso", "FINGRID", [1, 2, 3]),
        ("zone_from", "SE2", [1, 3]),
        ("zone_to", "FI", []),
        ("zone_to", "SE3", [1, 3]),
    ]:
        browser.choose(control, label)
        assert shown(browser) == expected, (control, label)
    for place, expected in enumerate([[1], [3], [1, 3]], 1):
        browser.click(f"[data-control=non_redundant] a:nth-child({place})")
        assert shown(browser) == expected
    assert (browser.query["tso"], browser.query["zone_to"]) == ("NONE,SVK,FINGRID", "FI,SE3")


def test_cells_are_formatted_and_text_stays_text(jao, site, browser):
    for row in jao.rows["fbDomainShadowPrice"]:
        row |= {"frm": None, "ptdf_NO2_NSL": 0.5, "novel": "<i>new</i>"}
    browser.open(f"{site}/shadow-prices{AT}&border=SE2-SE3")
    assert [row["cnecName"] for row in browser.rows("domain")] == [NAMES[n] for n in (1, 0, 2, 3)]
    browser.click("[data-control=layout] a:last-child")
    assert browser.cells("handbook", "cnecName") == [SHOWN[n] for n in (1, 0, 2, 3)]  # binding first
    for column, expected in {
        "shadowPrice": ["12.35", "–"],
        "ram": ["1,549", "549"],
        "frm": ["–", "–"],
        "ptdf_SE3": ["-0.10001", "0.00000"],
        "z2z_SE2_SE3": ["0.41235", "0.00000"],
        "ptdf_NO2_NSL": ["0.50000", "0.50000"],
        "contingencies.substationFrom": ["–", "Fjell"],
        "novel": ["<i>new</i>", "<i>new</i>"],
    }.items():
        assert browser.cells("handbook", column)[:2] == expected, column
    assert browser.find_elements(".ag-pinned-left-cols-container [col-id=cnecName] a")
    browser.choose("hub", "FI")
    assert [key for key in browser.rows("handbook")[0] if "ptdf" in key] == [
        "ptdf_FI",
        "ptdf_FI_EL",
        "ptdf_FI_FS",
    ]


def test_sorting_survives_a_step_in_time(site, browser):
    browser.open(f"{site}/flow-based-domain{AT}")
    browser.click(".ag-header-cell[col-id=ram] .ag-header-cell-text")
    browser.click("#next-mtu")
    assert browser.cells("domain", "ram") == ["3,550", "2,550", "1,550", "550"]


def test_banners_mark_a_backup_mtu_and_the_preliminary_domain(jao, site, browser):
    reference = "2026-03-09T11:15Z/2026-03-09T11:30Z"
    jao.rows["fbDomainBackup"] = [{"id": 1, "dateTimeUtc": "2026-03-10T11:15:00Z", "whatever": reference}]
    browser.open(f"{site}/flow-based-domain{AT}")
    assert "Reference-MTU backup" in browser.text(".banners")
    assert "2026-03-09 12:15" in browser.text(".banners")
    browser.click(".banner a")
    assert browser.cells("backups", "whatever") == [reference]
    browser.click("nav a[data-page='/preliminary-domain']")
    assert "not validated" in browser.text(".banners")
    browser.click("nav a[data-page='/flow-based-domain']")
    browser.click("#next-mtu")
    assert browser.text(".banners") == ""


def saved(browser, selector):
    folder = Path(browser.download_path)
    before = set(folder.iterdir())
    browser.click(selector)
    (path,) = eventually(lambda: set(folder.glob("*.csv")) - before)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))


def test_a_download_ignores_the_filters_and_an_export_follows_them(site, browser):
    browser.open(f"{site}/flow-based-domain{AT}&tso=SVK")
    browser.click("#download")
    assert len(saved(browser, "[data-rows=range][data-format=csv]")) == 384
    browser.click("[data-range=mtu]")
    assert [float(row["Ram"]) for row in saved(browser, "[data-rows=range][data-format=csv]")] == [
        549,
        1549,
        2549,
        3549,
    ]
    assert [row["CnecName"] for row in saved(browser, "[data-rows=shown][data-format=csv]")] == ["Norrby cut"]


def test_a_refused_download_is_explained_in_the_panel(site, browser):
    browser.open(f"{site}/flow-based-domain{AT}")
    browser.click("#download")
    browser.click("[data-range=week]")
    browser.click("[data-rows=range][data-format=xml]")
    eventually(lambda: "2026-03-04 is not published" in browser.text("#download-message"))
    assert all("404" in entry["message"] for entry in browser.get_logs())


def test_rows_stay_right_through_steps_filters_and_a_new_publication(jao, archive, site, browser):
    """Cells are updated in place and the next MTU is read ahead; neither may leave an old figure."""
    browser.open(f"{site}/flow-based-domain{AT}")
    for ram in (550, 551):
        browser.click("#next-mtu")
        assert browser.cells("domain", "ram") == [f"{ram + 1000 * n:,}" for n in range(4)]
    jao.rows["finalComputation"] = domain_rows(ORDINARY, first_id=900, ram=0)[::-1]
    archive.ensure(FINAL_DOMAIN, ORDINARY, force=True)
    browser.click("#next-mtu")
    eventually(lambda: browser.cells("domain", "ram") == ["3,052", "2,052", "1,052", "52"])
    assert browser.cells("domain", "cnecName") == SHOWN[::-1]
    assert "cnec=00000000-0000-4000-8000-000000000003" in browser.find_element(
        "[row-index='0'] a"
    ).get_attribute("href")
    browser.type("name", "norrby")
    assert browser.cells("domain", "ram") == ["1,052"]
