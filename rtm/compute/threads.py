"""Runs compiled kernels on several cores. Kernels release the interpreter lock, so plain threads do."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import TypeVar

from rtm.core.errors import InputError

Result = TypeVar("Result")
Range = tuple[int, int]

_VARIABLES = ("RTM_NUM_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS")
_SHARES_PER_THREAD = 3  # a chunk is one share of what is left, which allows for rows that differ in cost
_sharing = threading.local()
_count = 1


def default_thread_count(ranks: int) -> int:
    """What the environment asks for; otherwise every core when alone, and one under MPI."""
    for name in _VARIABLES:
        if text := os.environ.get(name, "").split(",")[0].strip():
            if not text.isdecimal() or int(text) < 1:
                raise InputError(
                    f"The environment variable {name} is '{text}'; give a positive whole number."
                )
            return int(text)
    if ranks > 1:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def set_thread_count(count: int) -> None:
    global _count
    _count = count


def thread_count() -> int:
    return _count


def in_chunks(work: Callable[[int, int], Result], count: int, least: int = 1) -> list[Result]:
    """Call `work(first, stop)` on ranges that cover `count` items, at least `least` to a range.

    The ranges depend on the thread count, so no result may depend on them. `work` allocates its
    own scratch space. If it calls `in_chunks` itself, that call stays on its thread.
    """
    threads = _count  # another thread may set it meanwhile
    if threads == 1 or count <= least or getattr(_sharing, "now", False):
        return [work(0, count)]
    waiting = deque(_ranges(count, least, threads))
    results: dict[int, Result] = {}
    errors: dict[int, Exception] = {}

    def take_part() -> None:
        _sharing.now = True
        try:
            for first, stop in _taken_from(waiting):
                try:
                    results[first] = work(first, stop)
                except Exception as error:
                    errors[first] = error
        finally:
            _sharing.now = False
            waiting.clear()  # after an interrupt, the other threads stop too

    # Threads help themselves, and so does this one: a hand-over costs as much as a small chunk does.
    helpers = []
    try:
        with suppress(RuntimeError):  # once the main thread has ended, a pool takes no more work
            for _ in range(min(threads, len(waiting)) - 1):
                helpers.append(_pool(threads - 1).submit(take_part))
        take_part()
    finally:
        # Those that have not begun may be in line behind another caller's work, and have nothing left to do.
        helpers = [helper for helper in helpers if not helper.cancel()]
        wait(helpers)
    for helper in helpers:
        helper.result()
    if errors:
        raise errors[min(errors)]
    return [results[first] for first in sorted(results)]


def _ranges(count: int, least: int, threads: int) -> list[Range]:
    """Ever smaller, so that the threads finish together."""
    edges = [0]
    while left := count - edges[-1]:
        edges.append(edges[-1] + min(max(least, left // (threads * _SHARES_PER_THREAD), 1), left))
    return list(pairwise(edges))


def _taken_from(waiting: deque[Range]) -> Iterator[Range]:
    with suppress(IndexError):  # asking first whether any is left would race with the other threads
        while True:
            yield waiting.popleft()


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="rtm-chunks")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # threads do not survive a fork
