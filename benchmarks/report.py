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
    return Row(measure, f"{ratio:.3g}× ({detail})", f"at least {target:g}×", ratio >= target)


def at_most(measure: str, ratio: float, target: float, detail: str) -> Row:
    return Row(measure, f"{ratio:.3g}× ({detail})", f"at most {target:g}×", ratio <= target)


def best_times(*tasks: Callable[[], object], rounds: int = 9) -> list[float]:
    """Each task's shortest time. They take turns, so a noisy spell on the machine hits them all."""
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for k, task in enumerate(tasks):
            started = time.perf_counter()
            task()
            best[k] = min(best[k], time.perf_counter() - started)
    return best
