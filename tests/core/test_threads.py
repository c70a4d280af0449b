import threading
import time
from itertools import count, islice

import pytest

from fcrit.system import threads
from fcrit.system.threads import mapped_ahead


@pytest.fixture(autouse=True)
def several_cores(monkeypatch):
    monkeypatch.setattr(threads, "available_cores", lambda: 3)


@pytest.mark.parametrize("length", [0, 1, 7, 8, 40])
def test_outcomes_keep_their_order_when_early_items_are_slow(length):
    def square(item):
        time.sleep(0.003 if item % 4 == 0 else 0)
        return item * item

    assert list(mapped_ahead(square, range(length))) == [item * item for item in range(length)]


def test_only_a_few_items_are_taken_ahead_and_no_thread_is_left():
    before = set(threading.enumerate())
    items = count()
    outcomes = mapped_ahead(lambda _: threading.current_thread(), items)
    assert threading.current_thread() not in list(islice(outcomes, 20))
    outcomes.close()
    assert next(items) < 30
    assert set(threading.enumerate()) <= before


def test_an_error_comes_at_its_own_place():
    outcomes = mapped_ahead(lambda item: 60 // (item - 12), range(30))
    assert len(list(islice(outcomes, 12))) == 12
    with pytest.raises(ZeroDivisionError):
        next(outcomes)


def test_the_work_is_done_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert list(mapped_ahead(str, range(20))) == list(map(str, range(20)))
