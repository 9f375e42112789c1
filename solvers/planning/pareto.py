"""Search a box for the points that give the most merit for their cost."""

from collections.abc import Callable

import numpy as np
from scipy.stats import qmc

from models.arrays import Floats, Integers

FIRST_POINTS_LOG2, CHILDREN = 9, 192
# Each round's steps, as a share of the box.
STEPS = (0.2, 0.1, 0.1, 0.05, 0.03, 0.02)


def unbeaten(costs: Floats, merits: Floats, margin: float = 0.0) -> Integers:
    """The cheapest first. Each has more merit, by `margin`, than the one before."""
    kept = []
    best = -np.inf
    for index in np.lexsort((-merits, costs)):
        if merits[index] > best + margin:
            kept.append(index)
            best = merits[index]
    return np.array(kept, dtype=int)


def trace_front(
    bounds: tuple[Floats, Floats],
    allowed: Callable[[Floats], Floats],
    cost: Callable[[Floats], Floats],
    merit: Callable[[Floats], Floats],
    seed: int,
) -> Floats:
    """A Sobol sample, then rounds of random steps from the unbeaten points. `allowed` mends or drops rows of points."""
    lower, upper = bounds
    rng = np.random.default_rng(seed)
    sample = lower + (upper - lower) * qmc.Sobol(lower.size, rng=seed).random_base2(FIRST_POINTS_LOG2)
    points = np.unique(allowed(np.vstack([sample, lower, upper])), axis=0)
    merits = merit(points)
    for step in STEPS:
        front = unbeaten(cost(points), merits)
        points, merits = points[front], merits[front]
        # Most of a front may be cheap and hopeless, so parents are drawn by merit.
        chances = merits - merits.min() + 0.05 * np.ptp(merits) + 1e-12
        parents = points[rng.choice(len(points), CHILDREN, p=chances / chances.sum())]
        # Scaling all doses together keeps a blend, and so often keeps its optimum.
        scaled = parents * np.exp(2.0 * step * rng.normal(size=(CHILDREN, 1)))
        moves = step * (upper - lower) * rng.normal(size=parents.shape) * rng.uniform(size=(CHILDREN, 1))
        children = np.unique(
            allowed(np.clip(np.where(rng.uniform(size=parents.shape) < 0.7, scaled, parents) + moves, lower, upper)),
            axis=0,
        )
        points = np.vstack([points, children])
        merits = np.append(merits, merit(children))
    return points[unbeaten(cost(points), merits)]
