"""Timing, and the rows that every benchmark prints."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    """`met` is None for a figure with no target."""

    measure: str
    figure: str
    target: str = ""
    met: bool | None = None


def at_least(measure: str, ratio: float, target: float, detail: str) -> Row:
    return Row(measure, f"{ratio:,.{2 if ratio < 10 else 0}f}× ({detail})", f"at least {target:g}×", ratio >= target)


def at_most(measure: str, ratio: float, target: float, detail: str) -> Row:
    return Row(measure, f"{ratio:.3g}× ({detail})", f"at most {target:g}×", ratio <= target)


def best_times(
    *tasks: Callable[[], object], rounds: int = 9, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Each task's shortest time. They take turns, so a noisy spell on the machine hits them all.

    A turn is two runs, since the first pays for the memory that the task before it gave back.
    """
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for k, task in enumerate(tasks):
            best[k] = min(best[k], _seconds(task, clock), _seconds(task, clock))
    return best


def _seconds(task: Callable[[], object], clock: Callable[[], float]) -> float:
    started = clock()
    task()
    return clock() - started
