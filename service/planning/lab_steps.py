"""Salinities that a lab can make up, and tell apart."""

import math

import numpy as np

from models.arrays import Floats
from service.schema import as_typed

ROUND_NUMBERS = (1.0, 2.0, 2.5, 5.0)
# A tube's salinity is good to about 1 %, so closer tubes than this share of it are the same tube twice.
LEAST_STEP = 0.02


def round_step(least: float) -> float:
    """The smallest round number that is at least this."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(
        as_typed(each * decade, digits=12) for each in (*ROUND_NUMBERS, 10.0) if each * decade >= least * (1.0 - 1e-9)
    )


def multiples_between(lowest: float, highest: float, step: float) -> Floats:
    first, last = max(math.ceil(lowest / step - 1e-9), 1), math.floor(highest / step + 1e-9)
    return np.array([as_typed(k * step, digits=12) for k in range(first, last + 1)])


def even_rack(lowest: float, highest: float, tubes: int) -> list[float]:
    """Tubes at one round step, which span at least this range."""
    middle = 0.5 * (lowest + highest)
    step = round_step(max((highest - lowest) / (tubes - 1), LEAST_STEP * middle))
    first = max(round(middle / step - (tubes - 1) / 2), 1)
    return [as_typed(k * step, digits=12) for k in range(first, first + tubes)]
