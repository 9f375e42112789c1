"""Start a Python process that runs one of Winsor's modules, and tune it."""

import gc
import multiprocessing
import os
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

FRESH = multiprocessing.get_context("spawn")
# Windows cannot fork, so there each process imports Winsor again.
FORKED: Any = FRESH if sys.platform == "win32" else multiprocessing.get_context("fork")
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# With Python's 700, the garbage collector takes a seventh of a start, and most of the time that a large JSON body holds
# the GIL.
OBJECTS_PER_COLLECTION = 50_000


def collect_garbage_seldom() -> None:
    gc.set_threshold(OBJECTS_PER_COLLECTION)


@contextmanager
def without_collecting_garbage() -> Iterator[None]:
    """For work that makes many objects and keeps them to its end. Of several threads, the first to begin ends it."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def python_command(module: str) -> list[str]:
    """-P keeps a `models` or `service` folder in the working directory from shadowing Winsor's."""
    return [sys.executable, "-P", "-m", "service.processes", module]


def child_environment() -> dict[str, str]:
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, **ONE_THREAD, "PYTHONPATH": os.pathsep.join(paths)}


if __name__ == "__main__":
    collect_garbage_seldom()
    runpy.run_module(sys.argv[1], run_name="__main__")
