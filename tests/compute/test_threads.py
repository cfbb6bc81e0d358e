import threading

import numpy as np
import pytest

from rtm.compute import threads
from rtm.compute.threads import in_chunks


@pytest.fixture(params=[2, 5], autouse=True)
def thread_count(request, monkeypatch):
    monkeypatch.setattr(threads, "_count", request.param)
    return request.param


def test_ranges_cover_every_item_once_and_come_back_in_order():
    for count, least in np.random.default_rng(3).integers(1, (400, 20), (200, 2)).tolist():
        ranges = in_chunks(range, count, least)
        assert [item for part in ranges for item in part] == list(range(count))
        assert all(len(part) >= least for part in ranges[:-1])


def test_every_thread_takes_part(thread_count):
    everyone, seen = threading.Barrier(thread_count, timeout=30), set()

    def work(first, stop):
        if threading.get_ident() not in seen:
            seen.add(threading.get_ident())
            everyone.wait()

    in_chunks(work, 100)
    assert len(seen) == thread_count


def test_the_error_is_that_of_the_lowest_items_whichever_comes_first():
    later_one_failed = threading.Event()

    def work(first, stop):
        if first == 0:
            later_one_failed.wait(30)
            raise ValueError("the first")
        if stop == 100:
            later_one_failed.set()
            raise ValueError("the last")

    with pytest.raises(ValueError, match="the first"):
        in_chunks(work, 100)


def test_an_interrupt_gets_through_and_later_work_is_still_shared():
    def work(first, stop):
        if first == 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        in_chunks(work, 100)
    assert len(in_chunks(range, 100)) > 1


def test_work_on_threads_may_share_out_work_itself():
    def work(first, stop):
        return sum(in_chunks(lambda low, high: sum(range(first + low, first + high)), stop - first))

    assert sum(in_chunks(work, 100)) == 4950
