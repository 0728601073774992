"""When the demo is chosen, and that it keeps to itself."""

from dataclasses import replace

from dashboard.archive.opening import open_archive, with_demo_fallback
from dashboard.market.datasets import MAX_NET_POSITIONS
from tests.days import ORDINARY
from tests.stand_in import Reply
from tests.wire import series_rows


def chooses_demo(settings):
    return with_demo_fallback(replace(settings, demo_if_offline=True)).demo


def test_the_demo_is_chosen_only_when_asked_with_jao_unreachable_and_nothing_held(jao, settings, caplog):
    assert not chooses_demo(settings)
    jao.before = Reply(500)
    assert not chooses_demo(settings)
    jao.stop()
    assert not with_demo_fallback(settings).demo
    assert chooses_demo(settings)
    assert "DEMO" in caplog.text


def test_an_archive_with_anything_in_it_is_served_rather_than_the_demo(jao, settings, archive):
    jao.rows["maxNetPos"] = series_rows(ORDINARY, min_SE3=0)
    archive.ensure(MAX_NET_POSITIONS, ORDINARY)
    jao.stop()
    assert not chooses_demo(settings)


def test_the_demo_has_a_store_of_its_own_and_asks_jao_nothing(jao, demo, demo_settings):
    assert demo.ensure(MAX_NET_POSITIONS, ORDINARY).held.rows == 96
    real = open_archive(replace(demo_settings, demo=False, offline=True))
    assert real.store.is_empty()
    assert jao.requests == []
