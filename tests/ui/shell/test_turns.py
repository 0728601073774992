from concurrent.futures import ThreadPoolExecutor
from threading import Event

from dashboard.ui.shell import turns


def test_drawings_do_not_overlap(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN", 60)
    queue, inside, crowds = turns.Turns(), [], []

    def draw(n):
        with queue.turn():
            inside.append(n)
            Event().wait(0.002)
            crowds.append(len(inside))
            inside.remove(n)

    with ThreadPoolExecutor(8) as viewers:
        list(viewers.map(draw, range(40)))
    assert crowds == [1] * 40


def test_a_long_drawing_does_not_hold_up_the_next():
    queue = turns.Turns()

    def draw():
        with queue.turn():
            return "drawn"

    with ThreadPoolExecutor(1) as other, queue.turn():
        assert other.submit(draw).result(60) == "drawn"
