"""What the wall and the overview say, without a browser."""

import pytest

from dashboard.archive.labels import set_label
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, PRELIMINARY_DOMAIN, SHADOW_PRICES
from dashboard.pages.wall.alarms import alarms
from tests import small_days
from tests.days import ORDINARY
from tests.outlook_days import HOURLY, hold_domain, hold_result, line, result
from tests.period_days import DAY, cut, drawn, hold
from tests.price_days import hold_prices
from tests.result_rows import row
from tests.serving import eventually
from tests.small_days import cnec, hold_market
from tests.stand_in import Reply

TOMORROW = ORDINARY + calendar.DAY
CREDIT = "Energinet (www.energidataservice.dk), CC BY 4.0"


def nodes(tree):
    if isinstance(tree, list):
        for child in tree:
            yield from nodes(child)
    elif isinstance(tree, dict):
        yield tree
        yield from nodes(tree["props"].get("children"))


def words(tree):
    if isinstance(tree, list):
        return " ".join(" ".join(map(words, tree)).split())
    return words(tree["props"].get("children")) if isinstance(tree, dict) else tree or ""


@pytest.fixture
def shown(offline_server):
    """The text of a page, or of all its parts of one class."""

    def read(path, part=None):
        tree = offline_server.test_client().get(f"/_nordflow/draw{path}").json["regions"]["content"]["tree"]
        assert "Something went wrong" not in words(tree)
        return words([n for n in nodes(tree) if n["props"].get("className") == part] if part else tree)

    return read


def test_without_the_backup_table_the_wall_does_not_imply_that_there_is_none(clock, offline, offline_server):
    clock("2026-03-10T11:20Z")
    hold(offline, DAY, lambda n: [cut()])
    assert "Backup?" in drawn(offline_server, "/wall", panels="prices")
    hold(offline, DAY, lambda n: [], DOMAIN_BACKUP)
    assert "flag backup" not in drawn(offline_server, "/wall", panels="prices")


def test_a_table_that_fails_past_its_deadline_raises_one_alarm(clock, jao, archive):
    clock("2026-03-10T14:30+01:00")
    jao.before = Reply(404)
    hold_market(archive, ORDINARY)
    hold_market(archive, TOMORROW, [FINAL_DOMAIN])
    eventually(lambda: Reader(archive, wait=False).status(SHADOW_PRICES, TOMORROW).state == "failed")
    assert alarms(Reader(archive, wait=False), ORDINARY) == {"Late": ["tomorrow’s market result"]}


def test_levels_show_as_soon_as_they_are_held_and_their_lack_is_no_alarm(clock, offline, shown):
    clock("2026-03-10T23:35+01:00")
    for day in (ORDINARY, TOMORROW):
        hold_market(offline, day)
    board = "/wall?layout=board"
    assert "Prices against SE3" in shown(board) and "SE1 −30.00 −30.00 −30.00 −30.00" in shown(board)
    assert shown(board, "wall-alarms") == "" and CREDIT not in shown(board)

    hold_prices(offline, ORDINARY, lambda mtu: {"SE3": 50.0 if mtu.label < "23:45" else 10.0, "DK1": 75.0})
    assert "Zone Now 23:45 00:00 00:15" in shown(board)
    assert "SE1 20.00 * −20.00 * – – SE2" in shown(board) and "SE3 50.00 10.00 – –" in shown(board)
    hold_prices(offline, TOMORROW, lambda mtu: {"SE3": 40.0})
    assert "SE1 20.00 * −20.00 * 10.00 * 10.00 *" in shown(board)
    assert "DK1 +25.00 +65.00 – –" in shown(f"{board}&prices=relative")
    assert "SE3 → DK1 Why? 25.00 Over Konti-Skan" in shown("/wall?panels=spreads")
    for path in (
        board,
        "/",
        "/?prices=relative",
        *(f"/wall?panels={n}" for n in ("prices", "day", "spreads")),
    ):
        assert CREDIT in shown(path)

    hold_prices(offline, ORDINARY, lambda mtu: {"SE3": 50.0, "SE4": 50.0})
    assert "None is derived" in shown("/wall?panels=prices") and "SE1 – " in shown("/wall?panels=prices")


def test_published_prices_show_while_the_result_is_late(clock, offline, shown):
    clock("2026-03-10T09:00+01:00")
    hold_market(offline, ORDINARY, [FINAL_DOMAIN])
    hold_prices(offline, ORDINARY, lambda mtu: {"SE3": 50.0, "DK1": 53.0})
    assert "published prices run from 50.00 EUR/MWh in SE3 to 53.00 in DK1" in shown("/")
    for path in ("/", "/wall?layout=board", "/wall?panels=prices&prices=relative"):
        assert "As published; no flow-based result" in shown(path) and CREDIT in shown(path)
    assert "SE3 50.00 50.00 50.00 50.00 SE4 – – – –" in shown("/wall?panels=day")
    assert shown("/wall?panels=day", "wall-alarms").startswith("Late today’s market result")


def test_constraints_are_placed_the_way_they_limit_flow_and_stars_show_what_is_left(clock, offline, shown):
    clock("2026-03-10T09:00+01:00")
    rows = [
        row("FI_PTC", 9.0, {"FI_EL": -1.0}, between=("FI", "FI")) | cnec("FI_PTC", flowFb=1000.0),
        row("Sound", 5.0, {"DK2": -1.0}, between=("DK2", "SE4")) | cnec("Sound", flowFb=1000.0),
        row("Line", None, {"SE1": 0.3}) | cnec("Line", 2000.0, fall=400.0, flowFb=1904.0),
    ]
    small_days.hold(offline, SHADOW_PRICES, ORDINARY, lambda mtu: rows)
    set_label(offline.store, "id-Line", starred=True)
    listed = shown("/wall?panels=constraints", "glance-list")
    assert listed == "FI_PTC 9.00 FI → EE (Estlink) Sound 5.00 SE4 → DK2"
    assert "FI → EE (Estlink) · 24 h" in shown("/")
    # RAM is 1,600 MW, of which the market uses 1,904 − 400.
    starred = shown("/wall?panels=starred", "glance-list")
    assert starred.startswith("Line 96 ") and starred.endswith("Flow 1,904 of 2,000 MW")


def test_flows_stand_against_the_limit_of_the_way_they_run(clock, offline, shown):
    clock("2026-03-10T09:00+01:00")
    meters = [
        row("Border_CNEC_SE2-SE3", flowFb=3000.0, minFlow=-5000.0, maxFlow=6000.0),
        row("Border_CNEC_SE1-FI", flowFb=-900.0, minFlow=-1000.0, maxFlow=1500.0),
    ]
    small_days.hold(offline, SHADOW_PRICES, ORDINARY, lambda mtu: meters)
    listed = shown("/wall?panels=flows", "glance-list wall-flows")
    assert listed.startswith("FI → SE1 900 of 1,000 SE2 → SE3 3,000 of 6,000 ")


def test_the_outlook_shows_from_the_domain_until_the_result(clock, offline, shown):
    today, board = HOURLY - calendar.DAY, "/wall?layout=board"
    clock(f"{today}T10:30+02:00")
    hold_market(offline, today)
    hold_result(offline, today)
    assert "Outlook" not in shown("/") + shown(board) + shown("/wall")

    hold_domain(offline, HOURLY, line(400), dataset=PRELIMINARY_DOMAIN)
    assert "Outlook for tomorrow, Friday 20 June" in shown("/")
    eventually(lambda: "Preliminary domain" in shown("/"))
    hold_domain(offline, HOURLY, line(450))
    eventually(lambda: "Final domain Facts" in shown("/"))
    # Half of SE2's 1,000 MW runs on the line.
    assert "by up to 50 MW all day" in shown("/", "facts") and "Estimate" not in shown("/", "facts")
    assert "Estimate: most congestion rent falls on Line" in shown("/", "estimate")
    for path in (board, "/wall?panels=outlook", f"/?date={HOURLY}"):
        assert "Line 50 SE2 → SE3 · 00:00–24:00" in shown(path, "facts")
        assert shown(path, "estimate").startswith("Estimate") and "Line ≈ 24 h" in shown(path, "estimate")
    for path in (board, "/"):
        eventually(lambda path=path: "Too few days to judge the estimate." in shown(path, "estimate"))
    assert shown(board, "wall-alarms") == ""

    hold_result(offline, HOURLY)
    assert "Outlook" not in shown("/") + shown(board) + shown("/wall")


def test_a_result_that_lacks_only_its_first_mtu_is_not_awaited(clock, offline, shown):
    clock(f"{HOURLY}T10:30+02:00")
    hold_result(offline, HOURLY - calendar.DAY)
    hold_domain(offline, HOURLY, line())
    uncleared = [line() | {"flowFb": None, "shadowPrice": None}]
    small_days.hold(offline, SHADOW_PRICES, HOURLY, lambda mtu: uncleared)
    assert "so this is its outlook" in shown("/")
    small_days.hold(
        offline, SHADOW_PRICES, HOURLY, lambda mtu: uncleared if mtu.label == "00:00" else result([line()])
    )
    assert "outlook" not in shown("/").lower() and "SE2 → SE3 Why? 20.00" in shown("/")
