"""A binary's miscibility gaps against temperature."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.errors import NotConverged
from models.lle.mixture import Mixture
from solvers.lle.flash import flash

FEEDS = np.sin(np.linspace(0.0, np.pi / 2, 202)[1:-1]) ** 2
BISECTIONS = 30
# A gap that is narrower than this when it disappears has closed at a critical point.
CRITICAL_WIDTH = 0.05


class Gap(NamedTuple):
    """The first component's mole fraction in the two liquids."""

    temperature_k: float
    lean: float
    rich: float


def trace_binary(mixture_at: Callable[[float], Mixture], temperatures: Floats) -> tuple[list[Gap], list[Gap]]:
    """Return the gaps at each temperature, and the last gap before each critical point."""

    def gaps_at(temperature: float) -> list[Gap]:
        found = flash(mixture_at(temperature), np.column_stack([FEEDS, 1.0 - FEEDS]))
        if not found.liquids.all():
            raise NotConverged(f"The flash did not converge at {temperature:g} K.")
        ends = found.compositions[found.liquids == 2][:, ::-1, 0]
        is_new = np.abs(np.diff(ends, axis=0, prepend=-1.0)).max(axis=1) > 1e-4
        return [Gap(temperature, lean, rich) for lean, rich in ends[is_new].tolist()]

    found = [(temperature, gaps_at(temperature)) for temperature in temperatures.tolist()]
    critical = []
    for pair in pairwise(found):
        (outside, fewer), (inside, more) = sorted(pair, key=lambda entry: len(entry[1]))
        if len(fewer) == len(more):
            continue
        for _ in range(BISECTIONS):
            middle = 0.5 * (inside + outside)
            if len(gaps := gaps_at(middle)) == len(more):
                inside, more = middle, gaps
            else:
                outside = middle
        critical += [gap for gap in more if gap.rich - gap.lean < CRITICAL_WIDTH]
    return [gap for _, gaps in found for gap in gaps], critical
