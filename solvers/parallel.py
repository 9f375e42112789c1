"""Spread slices of a batch over all cores. Kernels release the GIL, so threads suffice."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import cache

from solvers.cores import available_cores
from solvers.deadline import check_deadline


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(available_cores(), thread_name_prefix="kernel")


def for_each_slice(count: int, size: int, work: Callable[[slice], None], threads: int | None = None) -> None:
    """Call `work` on slices that cover range(count). Of several errors, the earliest slice's is raised."""
    check_deadline()
    if 0 < count <= size:
        work(slice(0, count))
        return
    threads = threads or available_cores()
    # A whole number of equal slices for each thread, so that none is left working alone at the end.
    parts = min(threads * math.ceil(count / (size * threads)), count)
    slices = [slice(count * k // parts, count * (k + 1) // parts) for k in range(parts)]
    waiting = iter(slices)
    errors: dict[int, Exception] = {}

    def drain() -> None:
        for part in waiting:
            try:
                check_deadline()
                work(part)
            except Exception as error:
                errors[part.start] = error
            if errors:
                return

    # The context carries the caller's deadline.
    helpers = [_pool().submit(copy_context().run, drain) for _ in range(threads - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    if errors:
        raise errors[min(errors)]
