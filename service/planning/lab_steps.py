"""Salinities that a lab can make up, and tell apart."""

import math

import numpy as np

from models.arrays import Floats
from service.schema import as_typed

ROUND_NUMBERS = (1.0, 2.0, 2.5, 5.0)
# With only those, a rack could be twice as wide as it need be, with half as many tubes near the optimum.
RACK_STEPS = (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0)
# A tube's salinity is good to about 1 %, so closer tubes than this share of it are the same tube twice.
LEAST_STEP = 0.02


def round_step(least: float, numbers: tuple[float, ...] = ROUND_NUMBERS) -> float:
    """The smallest round number that is at least this."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(
        as_typed(each * decade, digits=12) for each in (*numbers, 10.0) if each * decade >= least * (1.0 - 1e-9)
    )


def multiples_between(lowest: float, highest: float, step: float) -> Floats:
    first = max(math.ceil(lowest / step - 1e-9), 1)
    last = math.floor(highest / step + 1e-9)
    return np.array([as_typed(k * step, digits=12) for k in range(first, last + 1)])


def even_rack(lowest: float, highest: float, tubes: int) -> list[float]:
    """Tubes at one round step, which span at least this range."""
    step = round_step(max((highest - lowest) / (tubes - 1), LEAST_STEP * 0.5 * (lowest + highest)), RACK_STEPS)
    while (first := _first_tube(lowest, highest, step, tubes)) is None:
        step = round_step(1.01 * step, RACK_STEPS)
    return [as_typed(first + k * step, digits=12) for k in range(tubes)]


def _first_tube(lowest: float, highest: float, step: float, tubes: int) -> float | None:
    """The roundest start from which the rack covers the range, as near as may be to centring it."""
    earliest = highest - (tubes - 1) * step
    for grid in (step, *(round_step(step / parts) for parts in (2.0, 5.0, 10.0)), round_step(lowest / 10.0)):
        if (starts := multiples_between(max(earliest, 0.0), lowest, grid)).size:
            return float(starts[np.abs(starts - 0.5 * (earliest + lowest)).argmin()])
    return None
