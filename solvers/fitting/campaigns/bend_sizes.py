"""How large a campaign's bends are, as its scans judge.

A prior of the usual size would fit noise where there are no bends. So the priors of an outcome's bends share a scale,
whose mean is taken over its evidence: the restricted likelihood, summed over the scatter. A bend that the trend could
take up, such as the square of a variable with two levels, gives no evidence and keeps its usual size.
"""

import numpy as np
from scipy import special

from models.arrays import Flags, Floats
from solvers.fitting.campaigns.mixed import SCATTER_RANGE, USUAL_SCATTER, USUAL_SCATTER_SPREAD, Evidence, design_of

# Of the usual size. Before any scan, it is as likely as not that there are no bends.
SCALES, SCALE_CHANCES = np.array([0.0, 0.25, 0.5, 1.0, 2.0]), np.array([0.5, 0.125, 0.125, 0.125, 0.125])
SCATTERS = np.geomspace(*SCATTER_RANGE, 80)
# In scans' worth: a bend is seen once its sight passes this. A lone scan at a middle level gives nearly one.
LEAST_SIGHT = 0.25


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

    evidence = [_log_evidence(strengths, misses, bends * factors(scale)) for scale in SCALES]
    return factors(special.softmax(evidence + np.log(SCALE_CHANCES)) @ SCALES)


def _contrasts(
    tubes: Evidence, outcomes: Floats, slopes: Floats, outcome: int, is_bend: Flags
) -> tuple[Floats, Floats, Floats]:
    """Independent combinations of the scans' misses that no other term can take up, each with unit noise.

    Gives how strongly the outcome's scatter moves each, their values, and how each bend moves them.
    """
    evidence, count = tubes.with_scatter(USUAL_SCATTER * (np.arange(3) != outcome)), len(outcomes)
    taken, _ = np.linalg.qr(design_of(evidence, slopes[..., ~is_bend]))
    of_each_scan = (evidence.roots[:, :, outcome, None] * np.eye(count)[:, None, :]).reshape(-1, count)
    left = np.column_stack([of_each_scan, evidence.misses(outcomes).ravel()])
    left = np.pad(left, [(0, taken.shape[1]), (0, 0)])
    left -= taken @ (taken.T @ left)
    directions, strengths, mixtures = np.linalg.svd(left[:, :-1], full_matrices=False)
    return strengths, directions.T @ left[:, -1], strengths[:, None] * (mixtures @ slopes[:, outcome, is_bend])


def _log_evidence(strengths: Floats, misses: Floats, bends: Floats) -> float:
    """Up to a constant. The bends are integrated out exactly, and the scatter on a grid."""
    weights = 1.0 / (1.0 + np.outer(SCATTERS, strengths) ** 2)
    information = np.eye(bends.shape[1]) + bends.T @ (weights[..., None] * bends)
    pulls = (weights * misses) @ bends
    explained = (pulls * np.linalg.solve(information, pulls[..., None])[..., 0]).sum(axis=1)
    volume = np.linalg.slogdet(information)[1] - np.log(weights).sum(axis=1)
    surprise = np.log(SCATTERS / USUAL_SCATTER) / USUAL_SCATTER_SPREAD
    return float(special.logsumexp(-0.5 * (volume + weights @ misses**2 - explained + surprise**2)))
