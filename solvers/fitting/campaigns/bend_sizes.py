"""How large a campaign's bends are, as its scans judge.

A prior of the usual size would fit noise where there are no bends. So the priors of an outcome's bends share a scale,
whose mean is taken over its evidence: the restricted likelihood, summed over the scatter. A bend that the trend could
take up, such as the square of a variable with two levels, gives no evidence and keeps its usual size.

The usual size follows the trend's slopes, which say little of a curve that bows. So one or two of the bends that the
scans see may also be strong, whatever the scale. Each one's prior widens with the chance that it is.
"""

from itertools import combinations

import numpy as np
from scipy import special

from models.arrays import Flags, Floats, Integers
from solvers.fitting.campaigns.mixed import SCATTER_RANGE, USUAL_SCATTER, USUAL_SCATTER_SPREAD, Evidence, design_of

# Of the usual size. Before any scan, it is as likely as not that there are no bends.
SCALES, SCALE_CHANCES = np.array([0.0, 0.25, 0.5, 1.0, 2.0]), np.array([0.5, 0.125, 0.125, 0.125, 0.125])
SCATTERS = np.geomspace(*SCATTER_RANGE, 80)
# In scans' worth: a bend is seen once its sight passes this. A lone scan at a middle level gives nearly one.
LEAST_SIGHT = 0.25
# A strong bend's spread, in the logarithm, and the chances before any scan that none, one or two are strong.
STRONG, STRONG_CHANCES = 0.2, np.array([0.8, 0.1, 0.1])
# A bend that is much less likely than this to be strong is not widened, or straight scans would fit their noise.
LEAST_CHANCE = 0.25


def judged_sizes(
    tubes: Evidence, outcomes: Floats, slopes: Floats, outcome: int, is_bend: Flags, spreads: Floats
) -> Floats:
    """A factor for each of one outcome's bends, whose usual priors have the `spreads`.

    `slopes` are those of every term at the scans, per standard deviation of its prior.
    """
    strengths, misses, bends = _contrasts(tubes, outcomes, slopes, outcome, is_bend)
    sight = (1.0 / (1.0 + (USUAL_SCATTER * strengths) ** 2)) @ (USUAL_SCATTER * bends / spreads) ** 2
    unseen = np.exp(-((sight / LEAST_SIGHT) ** 2))

    def factors(scale: float) -> Floats:
        sizes: Floats = np.sqrt(unseen + (1.0 - unseen) * scale**2)
        return sizes

    if_strong = STRONG * (1.0 - unseen) / spreads
    pairs, pair_chances = _strong_pairs(spreads.size)
    evidence = [_log_evidence(strengths, misses, bends * factors(scale), bends * if_strong, pairs) for scale in SCALES]
    chances = special.softmax(evidence + np.log(np.outer(SCALE_CHANCES, pair_chances)))
    strong = np.bincount(pairs.ravel(), np.repeat(chances.sum(axis=0), 2))[:-1]
    widening = if_strong * np.sqrt(strong) * -np.expm1(-((strong / LEAST_CHANCE) ** 2))
    return np.hypot(factors(chances.sum(axis=1) @ SCALES), widening)


def _strong_pairs(count: int) -> tuple[Integers, Floats]:
    """Every choice of at most two bends, and its chance before any scan. The index `count` stands for no bend."""
    pairs = np.array([*combinations(range(count + 1), 2), (count, count)])
    chosen = (pairs < count).sum(axis=1)
    return pairs, STRONG_CHANCES[chosen] / np.bincount(chosen)[chosen]


def _contrasts(
    tubes: Evidence, outcomes: Floats, slopes: Floats, outcome: int, is_bend: Flags
) -> tuple[Floats, Floats, Floats]:
    """Independent combinations of the scans' misses that no other term can take up, each with unit noise.

    Gives how strongly the outcome's scatter moves each, their values, and how each bend moves them.
    """
    evidence = tubes.with_scatter(USUAL_SCATTER * (np.arange(3) != outcome))
    count = len(outcomes)
    taken, _ = np.linalg.qr(design_of(evidence, slopes[..., ~is_bend]))
    of_each_scan = (evidence.roots[:, :, outcome, None] * np.eye(count)[:, None, :]).reshape(-1, count)
    left = np.column_stack([of_each_scan, evidence.misses(outcomes).ravel()])
    left = np.pad(left, [(0, taken.shape[1]), (0, 0)])
    left -= taken @ (taken.T @ left)
    directions, strengths, mixtures = np.linalg.svd(left[:, :-1], full_matrices=False)
    return strengths, directions.T @ left[:, -1], strengths[:, None] * (mixtures @ slopes[:, outcome, is_bend])


def _log_evidence(strengths: Floats, misses: Floats, bends: Floats, strong: Floats, pairs: Integers) -> Floats:
    """Up to a constant, if each of the `pairs` of the columns of `strong` is added to the `bends`.

    The bends are integrated out exactly, and the scatter on a grid.
    """
    weights = 1.0 / (1.0 + np.outer(SCATTERS, strengths) ** 2)
    columns = np.column_stack([strong, np.zeros_like(misses), misses])
    information = np.eye(bends.shape[1]) + bends.T @ (weights[..., None] * bends)
    pulls = bends.T @ (weights[..., None] * columns)
    # The columns' inner products, once the bends have taken up what they can.
    left = columns.T @ (weights[..., None] * columns) - pulls.swapaxes(1, 2) @ np.linalg.solve(information, pulls)
    volume = np.linalg.slogdet(information)[1] - np.log(weights).sum(axis=1)
    surprise = np.log(SCATTERS / USUAL_SCATTER) / USUAL_SCATTER_SPREAD
    deviance = volume + left[:, -1, -1] + surprise**2

    i, j = pairs.T
    first = 1.0 + left[:, i, i]
    second = 1.0 + left[:, j, j]
    shared = left[:, i, j]
    rest = second - shared**2 / first
    explained = left[:, i, -1] ** 2 / first + (left[:, j, -1] - shared / first * left[:, i, -1]) ** 2 / rest
    return np.asarray(special.logsumexp(-0.5 * (deviance[:, None] + np.log(first * rest) - explained), axis=0))
