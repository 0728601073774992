"""From rows in the archive to messages at a webhook."""

import threading
from datetime import date

import pytest

from dashboard.alerts import watch
from dashboard.alerts.chats import NotDelivered, chats_in
from dashboard.alerts.outbox import Outbox
from dashboard.app import create_server, stop_server
from dashboard.archive.archive import Archive
from dashboard.archive.labels import set_label
from dashboard.archive.store import Store
from dashboard.market.calendar import DAY
from dashboard.market.datasets import DOMAIN_BACKUP, FINAL_DOMAIN, SHADOW_PRICES
from dashboard.market.zones import ZONES
from dashboard.settings import Settings
from tests import wire
from tests.result_rows import row, two_cuts
from tests.serving import eventually
from tests.small_days import cnec, hold, hold_market
from tests.stand_in import Reply
from tests.webhook import SECRET, webhook

TOMORROW = date(2026, 3, 10)
TODAY = TOMORROW - DAY
SITE = "https://desk.example"


@pytest.fixture
def told(hook, clock, tmp_path):
    """One round by a process that has just started. Gives the new messages' bodies by title."""
    clock("2026-03-09T08:40Z")

    def round_of(archive, **given):
        settings = Settings(public_url=SITE, demo=archive.demo, **given)
        outbox, (chat,) = Outbox(tmp_path / "alerts.json"), chats_in(hook.url)
        hook.taken.clear()
        watch.post_news(archive, settings, outbox, [chat])
        while watch.deliver(outbox, chat):
            pass
        assert len(set(hook.titles)) == len(hook.taken)
        return dict(zip(hook.titles, (message["message"] for message in hook.taken), strict=True))

    return round_of


def hold_domain(archive, north=lambda mtu: 900.0, order=list, **shared):
    def rows(mtu):
        limits = {"North cut": north(mtu), "South cut": 500.0, "Slack line": 900.0}
        return order([cut | cnec(cut["cnecName"], limits[cut["cnecName"]]) for cut in two_cuts()])

    hold(archive, FINAL_DOMAIN, TOMORROW, rows, **shared)


def test_a_morning(offline, told):
    for day in (TODAY - 5 * DAY, TODAY):
        hold_market(offline, day)
    set_label(offline.store, "id-North cut", starred=True, alias="@all North")
    assert told(offline) == {}

    hold_domain(offline, id=1)
    ((title, body),) = told(offline).items()
    assert title == "The domain for 2026-03-10 is out" and body.endswith(f"\n{SITE}/outlook?date=2026-03-10")
    assert body.startswith("This comes without the outlook.") and "lacks net positions" in body
    hold_domain(offline, order=reversed, id=2)
    assert told(offline) == {}

    hold_domain(offline, north=lambda mtu: 600.0 if mtu.label.startswith("06") else 900.0)
    hold(offline, DOMAIN_BACKUP, TOMORROW, lambda mtu: [{}] if mtu.label == "03:15" else [])
    news = told(offline)
    assert len(news) == 3
    assert "are new in 06:00–07:00." in news["The domain for 2026-03-10 is revised"]
    assert "In 03:15–03:30 on 2026-03-10" in news["The domain for 2026-03-10 rests on a backup"]
    moved = "RAM of ＠all North moves in 06:00–07:00 against the day before, most from 900 to 600 MW."
    assert moved in news["Starred RAM moves for 2026-03-10"]

    hold(offline, SHADOW_PRICES, TOMORROW, lambda mtu: [cnec("North cut", shadowPrice=None, flowFb=None)])
    assert told(offline) == {}
    hold_market(offline, TOMORROW, [SHADOW_PRICES])
    ((title, body),) = told(offline).items()
    assert title == "The result for 2026-03-10 is out"
    assert body.splitlines()[1].endswith("is 30.00 EUR/MWh dearer than SE1; ＠all North adds 30.00.")


def test_the_domain_brings_the_outlook_s_sentences(offline, told):
    def rows(ram, **result):
        trade = {zone: {"SE1": 800.0, "SE3": -800.0}.get(zone, 0.0) for zone in ZONES}
        meters = [
            row(f"NetPosition_{z}", ptdfs={z: 1.0}) | cnec(f"NetPosition_{z}", 9999, flowFb=trade[z])
            for z in ZONES
        ]
        return lambda mtu: [
            *meters,
            row("<!here> cut", ptdfs={"SE1": 1.0}) | cnec("<!here> cut", ram, **result),
        ]

    hold(offline, SHADOW_PRICES, TODAY, rows(800, flowFb=800.0, shadowPrice=10.0))
    hold(offline, FINAL_DOMAIN, TOMORROW, rows(500))
    body = told(offline)["The domain for 2026-03-10 is out"]
    assert "would overload 1 constraint: ‹!here> cut" in body and "300 MW" in body and "\nEstimate: " in body
    assert "\nToo few days to judge the estimate." in body


def test_an_anonymous_constraint_is_told_with_its_tso_and_direction(offline, told):
    name = "0a412fe1-1111-2222-3333-444444444444"

    def rows(ram, **result):
        cut = row(name, ptdfs={"SE2": 0.5}, between=("SE2", "SE3")) | cnec(name, ram, tso="SVK", **result)
        return lambda mtu: [cut]

    set_label(offline.store, f"id-{name}", starred=True)
    hold(offline, FINAL_DOMAIN, TODAY, rows(900))
    hold(offline, FINAL_DOMAIN, TOMORROW, rows(500))
    hold(offline, SHADOW_PRICES, TOMORROW, rows(500, flowFb=500.0, shadowPrice=10.0))
    news, shown = told(offline, alerts=("starred", "result")), "0a412fe1 (Svenska kraftnät, SE2 → SE3)"
    assert f"RAM of {shown} moves" in news["Starred RAM moves for 2026-03-10"]
    assert f"{shown} adds 5.00." in news["The result for 2026-03-10 is out"]


def test_a_result_without_shadow_prices_silences_no_alert(offline, told):
    hold(offline, SHADOW_PRICES, TOMORROW, lambda mtu: [{"cnecName": "North cut", "flowFb": 5.0}])
    hold_domain(offline)
    news = told(offline)
    assert "no shadowPrice column" in news["The result for 2026-03-10 is out"]
    assert "The domain for 2026-03-10 is out" in news


def test_a_hanging_source_does_not_hold_up_the_news(archive, jao, told, monkeypatch):
    monkeypatch.setattr("dashboard.alerts.wording._OUTLOOK_WAIT", 0.05)
    over = threading.Event()
    jao.before = lambda request: over.wait() and None
    hold_domain(archive)
    try:
        assert "is being fetched" in told(archive)["The domain for 2026-03-10 is out"]
    finally:
        over.set()


def test_users_choose_and_a_later_choice_brings_no_old_news(offline, told):
    hold_market(offline, TOMORROW)
    assert list(told(offline, alerts=("result",))) == ["The result for 2026-03-10 is out"]
    assert told(offline) == {}


def test_late_then_stale_then_recovered(archive, jao, told, clock):
    def at(moment, dataset_day):
        clock(f"2026-03-09T{moment}Z")
        archive.ensure(FINAL_DOMAIN, dataset_day, force=True)
        return told(archive)

    jao.rows["finalComputation"] = wire.domain_rows(TODAY)
    assert at("09:55", TODAY) == at("09:56", TOMORROW) == {}
    news = at("10:01", TOMORROW)
    assert list(news) == ["The final domain for 2026-03-10 is late"] and "11:00" in str(news)
    jao.before = lambda request: Reply(403)
    assert at("10:02", TODAY) == {}
    assert "HTTP 403" in at("10:30", TODAY)["Data is stale on 2026-03-09"]
    assert at("10:40", TODAY) == {}
    jao.before = lambda request: None
    assert list(at("10:50", TODAY)) == ["Data has recovered on 2026-03-09"]


def test_the_demo_says_so_and_follows_the_clock(told, clock, tmp_path):
    demo = Archive(Store(tmp_path, demo=True), None)
    hold_market(demo, TOMORROW, [FINAL_DOMAIN], lastModifiedOn="2026-03-09T08:41:00Z")
    hold_market(demo, TOMORROW, [SHADOW_PRICES], lastModifiedOn="2026-03-09T12:01:00Z")
    assert told(demo) == {}
    for moment, what in {"08:42": "domain", "12:02": "result"}.items():
        clock(f"2026-03-09T{moment}Z")
        ((title, body),) = told(demo).items()
        assert title == f"DEMO Nordflow: The {what} for 2026-03-10 is out" and body.startswith("DEMO")


@pytest.mark.parametrize(("back", "arrives"), [("09:40", True), ("21:40", False)])
def test_a_message_outlasts_a_restart_but_not_the_day(offline, told, hook, clock, back, arrives):
    hold_market(offline, TOMORROW, [SHADOW_PRICES])
    hook.faults.append(lambda: 500)
    with pytest.raises(NotDelivered):
        told(offline)
    clock(f"2026-03-09T{back}Z")
    delayed = ["Delayed: this was so at 2026-03-09 09:40." in body for body in told(offline).values()]
    assert delayed == ([True] if arrives else [])


def test_on_a_full_disk_it_is_still_sent_and_once(offline, hook, clock, monkeypatch, caplog):
    def full(path):
        raise OSError("No space left on device")

    clock("2026-03-09T12:00Z")
    hold_market(offline, TOMORROW, [SHADOW_PRICES])
    monkeypatch.setattr("dashboard.alerts.outbox.replacing", full)
    outbox, chats = Outbox(offline.store.state / "alerts.json"), chats_in(hook.url)
    for _ in range(2):
        watch.post_news(offline, Settings(), outbox, chats)
        watch.deliver(outbox, chats[0])
    assert len(hook.taken) == caplog.text.count("No space left") == 1


def test_two_workers_send_once_while_one_chat_hangs_and_fails(offline, hook, clock, monkeypatch, caplog):
    monkeypatch.setattr("dashboard.app._warm_up", lambda *_: None)
    for name in ("_TICK", "_FIRST_PAUSE"):
        monkeypatch.setattr(watch, name, 0.02)
    clock("2026-03-09T12:00Z")
    with webhook() as poor:
        released = threading.Event()
        poor.faults.extend([lambda: released.wait() and 500, lambda: 429])
        settings = Settings(store=offline.store.folder.parent, offline=True, notify=f"{poor.url} {hook.url}")
        workers = [create_server(settings) for _ in range(2)]
        try:
            hold_domain(offline)
            eventually(lambda: hook.taken)
            assert not poor.taken
            released.set()
            eventually(lambda: poor.taken)
            for worker in workers:  # whichever was on duty, another takes over
                stop_server(worker, patience=30)
            workers.append(create_server(settings))
            hold_market(offline, TOMORROW, [SHADOW_PRICES])
            eventually(lambda: len(hook.taken) > 1 and len(poor.taken) > 1)
        finally:
            released.set()
            for worker in workers:
                stop_server(worker, patience=30)
    assert (
        hook.titles == poor.titles == ["The domain for 2026-03-10 is out", "The result for 2026-03-10 is out"]
    )
    assert "chat 1 (JSON) answered HTTP 429" in caplog.text and SECRET not in caplog.text
