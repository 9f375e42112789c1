"""Intervals from the profile of χ², which sees kinks, plateaus and one-sided limits that curvature does not."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from solvers.fitting.problem import Problem
from solvers.fitting.scans.descent import descend
from solvers.fitting.search import residuals

# In the logarithm: a parameter that can move by more than a factor of e is not fixed on that side.
FURTHEST = 1.0
LONGEST_FIRST_STEP, MOST_STEPS, TOLERANCE = 0.25, 10, 0.06
# The spread of a pull too weak to change χ². Without it, rounding steers a parameter that no reading sees.
TETHER = 30.0


class _Probe(NamedTuple):
    """How far the parameter was moved, and the root of the share of the allowed rise that this took."""

    reach: float
    share: float


def chi_squared(position: Floats, problem: Problem) -> float:
    return float((residuals(position, problem) ** 2).sum())


def interval_end(problem: Problem, position: Floats, index: int, step: Floats, rise: float) -> float:
    """How far one parameter can go before χ² rises by `rise`, with the others refitted; infinite if it never does.

    `step` is a first guess at the whole move, and its entry at `index` gives the direction.
    """
    sign = np.sign(step[index])
    best = chi_squared(position, problem)
    lower, upper = problem.bounds
    bound = upper[index] if sign > 0 else lower[index]
    furthest = min(FURTHEST, abs(bound - position[index]))
    if not furthest > 0.0:
        return np.inf
    inside = _Probe(reach=0.0, share=0.0)
    outside = None
    reach = min(abs(step[index]), LONGEST_FIRST_STEP, furthest)
    trend = np.clip(step / abs(step[index]), -3.0, 3.0)
    for _ in range(MOST_STEPS):
        refitted = _refitted(problem, position + reach * trend, index)
        share = np.sqrt(max(chi_squared(refitted, problem) - best, 0.0) / rise)
        if abs(share - 1.0) < TOLERANCE:
            return float(reach / share)
        if share < 1.0 and reach >= furthest:
            return np.inf
        if share < 1.0:
            inside = _Probe(reach, share)
            trend = (refitted - position) / reach
        else:
            outside = _Probe(reach, share)
        if outside is None:
            reach = min(reach / max(share, 0.25), furthest)
        elif outside.reach - inside.reach < 0.5 * TOLERANCE * outside.reach:
            return float(outside.reach)
        else:
            part = np.clip((1.0 - inside.share) / (outside.share - inside.share), 0.15, 0.85)
            reach = inside.reach + part * (outside.reach - inside.reach)
    return np.inf if outside is None else float(outside.reach)


def _refitted(problem: Problem, start: Floats, index: int) -> Floats:
    if start.size == 1:
        return start
    others = np.delete(start, index)
    tethered = problem.holding(index, start[index]).drawn_toward(others, np.full(others.size, TETHER))
    return np.insert(descend(tethered, others, effort=25, tolerance=1e-3), index, start[index])
