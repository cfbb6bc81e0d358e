import multiprocessing
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock

from rtm.compute import threads
from rtm.compute.jit import kernel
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


def summed():
    return sum(in_chunks(lambda first, stop: sum(range(first, stop)), 100))


def test_a_caller_does_not_wait_for_the_work_of_another(thread_count):
    busy, release = threading.Barrier(thread_count + 1, timeout=30), threading.Event()

    def block(first, stop):
        if not release.is_set():
            busy.wait()
            release.wait(30)

    other = threading.Thread(target=in_chunks, args=(block, 100))
    other.start()
    busy.wait()  # every thread of the pool is taken
    began = time.monotonic()
    assert summed() == 4950
    waited = time.monotonic() - began
    release.set()
    other.join()
    assert waited < 30


def test_many_callers_at_once():
    with ThreadPoolExecutor(6) as callers:
        assert set(callers.map(lambda _: summed(), range(300))) == {4950}


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_a_child_that_is_forked_while_another_thread_compiles_has_threads_and_kernels(thread_count):
    def child():
        test_every_thread_takes_part(thread_count)
        assert kernel(lambda x: x + 1)(1) == 2

    def compile_slowly():
        with global_compiler_lock:
            compiling.set()
            time.sleep(0.3)

    summed()
    compiling = threading.Event()
    threading.Thread(target=compile_slowly).start()
    compiling.wait()
    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    process.start()
    process.join(120)
    assert process.exitcode == 0


def test_work_goes_on_when_the_pool_has_shut_down(thread_count):
    """Python shuts pools down when the main thread ends, which a script may do before its other threads."""
    threads._pool(thread_count - 1).shutdown()
    try:
        assert summed() == 4950
    finally:
        threads._pool.cache_clear()
