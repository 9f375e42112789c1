"""Random terms beside a campaign's straight trend: its bends, and whatever else is known only to a prior.

Each variable is scaled to -1..1 over its scanned range, and Δ is the trend's change across that range. ln S* and ln σ*
get every square and every product of two, each with the usual prior N(0, (0.02 + 0.1 √|Δ_i Δ_j|)²). The scans resize
those that they can see (`bend_sizes`), and the rest stay as doubt. The rule is Winsor's own.

The trend is fitted first, by itself. Taken as linear about that fit, it is then fitted again with the random terms.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats
from solvers.fitting.campaigns.mixed import USUAL_SCATTER, CampaignSolution, Evidence, design_of, likeliest_scatter

LEAST_SPREAD, SPREAD_PER_CHANGE = 0.02, 0.1
# A scaled value nearer than this to the middle shows a bend. One further out only repeats an end.
MIDDLE = 0.8
# It shares a change between variables that moved together.
RIDGE = 1e-3


def products(scaled: Floats) -> Floats:
    """Indexed [state, pair], in the order of `triu_indices`. Past the scanned range each goes on along its tangent."""
    first, second = np.triu_indices(scaled.shape[1])
    inside = np.clip(scaled, -1.0, 1.0)
    return inside[:, first] * scaled[:, second] + (scaled - inside)[:, first] * inside[:, second]


def prior_spreads(scaled: Floats, outcome: Floats) -> Floats:
    """Of each product, from the trend's `outcome` at the scans."""
    centred = scaled - scaled.mean(axis=0)
    count = scaled.shape[1]
    changes = 2.0 * np.linalg.solve(centred.T @ centred + RIDGE * np.eye(count), centred.T @ outcome)
    first, second = np.triu_indices(count)
    return LEAST_SPREAD + SPREAD_PER_CHANGE * np.sqrt(np.abs(changes[first] * changes[second]))


def is_in_the_middle(scaled: Floats) -> Flags:
    return np.abs(scaled) < MIDDLE


def fit_random_terms(
    tubes: Evidence, outcomes: Floats, slopes: Floats, scatter: Floats | None = None
) -> CampaignSolution:
    """Each term's `slopes` at the scans are per standard deviation of its prior, which is centred on `outcomes`."""
    none = np.zeros(slopes.shape[2])
    if scatter is None:
        scatter = likeliest_scatter(tubes, outcomes, slopes, none, np.full(3, USUAL_SCATTER))
    evidence = tubes.with_scatter(scatter)
    design = design_of(evidence, slopes)
    covariance = np.linalg.inv(design.T @ design).astype(float)
    position = covariance @ design.T @ np.append(evidence.misses(outcomes), none)
    fitted = outcomes + slopes @ position
    return CampaignSolution(position, covariance, scatter, fitted, slopes, evidence, tubes, none.astype(bool))


class Errors(NamedTuple):
    """Two parts of a covariance, each as a matrix that turns unit normals into errors of the terms.

    `of_scans` comes from their scatter, which is estimated, so it follows Student's t. `of_priors` is what the scans
    leave of the random terms' priors. It is normal, and has a column for each of those terms.
    """

    of_scans: Floats
    of_priors: Floats

    @classmethod
    def of(cls, covariance: Floats, fixed_count: int) -> "Errors":
        """The terms are in units of their priors, and the random ones come last."""
        of_priors = covariance[:, fixed_count:]
        squares, directions = np.linalg.eigh(covariance - of_priors @ of_priors.T)
        return cls(directions * np.sqrt(np.maximum(squares, 0.0)) @ directions.T, of_priors)
