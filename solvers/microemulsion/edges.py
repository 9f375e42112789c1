"""The salinities at which tubes lose their excess oil and gain their excess brine, for any model."""

import numpy as np

from models.arrays import Floats
from models.microemulsion.phases import EXCESS_BRINE, EXCESS_OIL
from solvers.microemulsion.flash import Flash, flash
from solvers.microemulsion.system import Cells, System

POINTS, ROUNDS = 33, 3
_STEPS = np.linspace(0.0, 1.0, POINTS)


class EdgeFinder:
    """For `tubes`, between two salinities. A fit asks it again for each system that it tries."""

    def __init__(self, tubes: Cells, lowest: float, highest: float, flash: Flash = flash) -> None:
        self._count, self._flash = tubes.oil.size, flash
        copies = np.tile(np.repeat(np.arange(self._count), POINTS), 2)
        self._cells = tubes._replace(
            oil=tubes.oil[copies], surfactant=tubes.surfactant[copies], cosolvents=tubes.cosolvents[:, copies].copy()
        )
        # Each search runs from where its phase is present to where it is not.
        self._start = np.repeat(np.log([lowest, highest]), self._count)
        self._span = np.repeat(np.log([highest / lowest, lowest / highest]), self._count)

    def __call__(self, system: System) -> Floats:
        """ln S, with a row for the excess oil and one for the excess brine. Past the range, an edge is at its end."""
        start = self._start
        span = self._span
        searches = np.arange(2 * self._count)
        for _ in range(ROUNDS):
            grid = start[:, None] + span[:, None] * _STEPS
            phases = self._flash(system, self._cells._replace(salinity=np.exp(grid).ravel())).split.phases
            half = self._count * POINTS
            excess = np.concatenate([phases[EXCESS_OIL][:half], phases[EXCESS_BRINE][half:]]).reshape(-1, POINTS)
            # Far from the edge the tube may be one phase, so the search's start need not have the excess.
            last = np.clip(((excess > 0.0) * np.arange(POINTS)).max(axis=1), 1, POINTS - 2)
            step = span / (POINTS - 1)
            start = grid[searches, last - 1]
            span = 2.0 * step
        # The phase shrinks steadily to nothing, so its last two volumes point at the edge.
        before = excess[searches, last - 1]
        final = excess[searches, last]
        onward = np.minimum(final / np.maximum(before - final, 1e-300), 1.0)
        return (start + step * (1.0 + onward)).reshape(2, self._count)  # type: ignore[no-any-return]
