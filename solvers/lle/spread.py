"""How far apart two models' flashes of the same feeds are."""

import numpy as np

from models.arrays import Floats
from solvers.lle.flash import Flashes


def as_tie_lines(found: Flashes) -> Floats:
    """The first two liquids, [feed, liquid, component]. A single liquid is the feed twice."""
    first, second = found.compositions[:, 0], found.compositions[:, 1]
    return np.stack([first, np.where(found.liquids[:, None] > 1, second, first)], axis=1)


def mean_squares(one: Floats, other: Floats) -> Floats:
    """Between the fractions of tie lines, with each pair's ends matched."""
    straight, crossed = (((one - ends) ** 2).mean(axis=(1, 2)) for ends in (other, other[:, ::-1]))
    return np.array(np.minimum(straight, crossed))


def squared_distances(one: Flashes, other: Flashes) -> Floats:
    """For each feed, or NaN if a flash failed. Past two liquids, each is measured from the nearest of the other's."""
    distances = mean_squares(as_tie_lines(one), as_tie_lines(other))
    for row in np.flatnonzero((np.maximum(one.liquids, other.liquids) > 2) & (one.liquids * other.liquids > 0)):
        ours, theirs = (each.compositions[row, : each.liquids[row]] for each in (one, other))
        between = ((ours[:, None] - theirs) ** 2).mean(axis=2)
        distances[row] = max(between.min(axis=0).mean(), between.min(axis=1).mean())
    return np.where(one.liquids * other.liquids > 0, distances, np.nan)
