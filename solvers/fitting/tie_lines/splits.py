"""The splits that a fit with one measured liquid follows."""

import numpy as np

from models.arrays import Floats, Integers
from models.lle.mixture import Mixtures
from solvers.lle.flash import Flashes, Search, flash_each
from solvers.lle.stability import UNSTABLE_BELOW


def oil_and_water_splits(mixtures: Mixtures, conditions: Integers, feeds: Floats) -> Flashes:
    """The local flash of each feed, or the global one's two liquids where that lost the split.

    In a very non-ideal mixture the local flash's substitution can wander, so that rounding decides whether it ends at
    the split or back at the unstable feed. A fit would see walls there that the model does not have.
    """
    found = flash_each(mixtures, conditions, feeds, Search.LOCAL)
    lost = np.flatnonzero((found.liquids == 1) & (found.distance < UNSTABLE_BELOW))
    if lost.size:
        again = flash_each(mixtures, conditions[lost], feeds[lost], Search.GLOBAL)
        is_split = again.liquids == 2
        for column, retried in zip(found, again, strict=True):
            column[lost[is_split]] = retried[is_split]
    return found
