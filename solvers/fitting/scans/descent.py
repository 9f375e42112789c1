"""A quick way down to a minimum that is near, and well inside the bounds."""

import numpy as np
from scipy.optimize import leastsq

from models.arrays import Floats
from solvers.fitting.problem import Problem
from solvers.fitting.search import polish, residuals

# In the logarithm of each parameter.
FIRST_STEP = 0.3


def descend(problem: Problem, start: Floats, effort: int = 400, tolerance: float = 1e-12) -> Floats:
    """As `polish`, which takes over where this cannot serve. MINPACK's search has a tenth of its overhead."""
    lower, upper = problem.bounds
    start = np.clip(start, lower, upper)
    if problem.loss != "linear" or problem.observed.size + problem.limit_points.size < start.size:
        return polish(problem, start, effort, tolerance)
    # MINPACK's steps are shares of each unknown, so every one starts from 1.
    origin = start - 1.0
    known: dict[bytes, Floats] = {}

    def errors(moved: Floats) -> Floats:
        if (key := moved.tobytes()) not in known:
            known[key] = residuals(np.minimum(np.maximum(origin + moved, lower), upper), problem)
        return known[key]

    ones = np.ones(start.size)
    moved, *_ = leastsq(
        errors, ones, full_output=True, ftol=tolerance, xtol=tolerance, maxfev=effort * (start.size + 1),
        epsfcn=1e-14, factor=FIRST_STEP, diag=ones,
    )  # fmt: skip
    position: Floats = origin + moved
    is_inside = ((lower < position) & (position < upper)).all()
    return position if is_inside else polish(problem, start, effort, tolerance)
