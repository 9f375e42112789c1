"""Find where along an axis the Winsor type changes, and where the optimum lies."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats
from solvers.microemulsion.axes import Axis, cells_along, flash_along
from solvers.microemulsion.salinity import deviation
from solvers.microemulsion.system import Cells, System

SEARCH_POINTS = 513
# Each round divides a bracket by this much; nine rounds reach the last digit.
SECTIONS, ROUNDS = 64, 9
AT_OPTIMUM = 1e-13


class Boundary(NamedTuple):
    value: float
    below: int
    above: int


def find_optimum(system: System, base: Cells, axis: Axis, low: float, high: float) -> float | None:
    """The first value at which HLD is zero, or at which salinity is Hand's optimum."""

    def miss(values: Floats) -> Floats:
        return deviation(system, cells_along(system, base, {axis: values}))

    grid = np.linspace(low, high, SEARCH_POINTS)
    at_optimum = np.abs(miss(grid)) <= AT_OPTIMUM
    if at_optimum.any():
        return None if at_optimum.all() else float(grid[at_optimum][0])
    return next((change.value for change in _changes(lambda values: miss(values) > 0.0, grid)), None)


def find_boundaries(system: System, base: Cells, axis: Axis, values: Floats, optimum: float | None) -> list[Boundary]:
    """The optimum joins the search grid, so that no Type III window is too narrow to be seen."""
    grid = np.linspace(values.min(), values.max(), SEARCH_POINTS)
    grid = np.unique(np.concatenate([grid, values, [] if optimum is None else [optimum]]))
    return list(_changes(lambda at: flash_along(system, base, {axis: at}).split.winsor_type, grid))


def _changes(classify: Callable[[Floats], NDArray[Any]], grid: Floats, rounds: int = ROUNDS) -> Iterator[Boundary]:
    classes = classify(grid)
    changes = np.flatnonzero(classes[1:] != classes[:-1])
    for k in changes:
        low = grid[k]
        high = grid[k + 1]
        if rounds == 0 or high - low <= 1e-13 * abs(high):
            yield Boundary(float(0.5 * (low + high)), int(classes[k]), int(classes[k + 1]))
        else:
            # A class that flickers with rounding would multiply the brackets without end.
            yield from _changes(classify, np.linspace(low, high, SECTIONS + 1), rounds - 1 if len(changes) < 8 else 0)
