from threading import Event

from dashboard.archive.lane import Lane

from tests.serving import eventually


def test_the_latest_request_goes_first_in_its_own_order_and_the_oldest_is_dropped():
    lane, started, release, done = Lane("test", room=3), Event(), Event(), []
    lane.submit("busy", lambda: (started.set(), release.wait(60)))
    eventually(started.is_set)
    for key, priority in [("oldest", 1), ("older", 2), ("today", 3), ("tomorrow", 3), ("today", 3)]:
        lane.submit(key, lambda key=key: done.append(key), priority)
    release.set()
    lane.wait(60)
    assert done == ["today", "tomorrow", "older"]
