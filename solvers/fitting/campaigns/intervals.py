"""The intervals of a campaign's parameters, withheld where the scans do not fix them."""

from collections.abc import Collection

import numpy as np
from scipy import stats

from models.arrays import Flags, Floats, Integers
from solvers.fitting.campaigns.mixed import SALINITY, CampaignSolution
from solvers.fitting.uncertainty import CONFIDENCE, Uncertainty

# A parameter that keeps this much of its prior's spread was not fixed by the scans.
UNFIXED = 0.25
# The prior on the scatter counts for about this many scans.
LEAST_FREEDOM = 2.0


def assess_campaign(
    solution: CampaignSolution,
    freedom: Floats,
    outcomes: Integers,
    spreads: Floats,
    is_logarithmic: Flags,
    tied: Collection[int],
) -> Uncertainty:
    """`freedom` is for each outcome. The rest is for each parameter: the outcome that it moves, and its prior's spread.

    `tied` are those whose effects cannot be told apart. Each reading's noise is left to its own scan's fit.
    """
    deviations = np.sqrt(np.diag(solution.covariance))
    quantiles = np.asarray(stats.t.ppf(0.5 + CONFIDENCE / 2, np.maximum(freedom, LEAST_FREEDOM)))
    reach = quantiles[outcomes] * deviations
    is_vague = (deviations > UNFIXED * spreads) | (is_logarithmic & (reach > 1.0))
    undetermined = is_vague | np.isin(np.arange(reach.size), list(tied))
    reach[undetermined | solution.at_bound] = np.inf
    return Uncertainty(
        covariance=solution.covariance,
        ends=solution.position + np.outer([-1.0, 1.0], reach),
        quantile=float(quantiles[SALINITY]),
        degrees_of_freedom=max(round(float(freedom[SALINITY])), 0),
        deviations=np.empty(0),
        at_bound=solution.at_bound,
        undetermined=undetermined,
        outliers=np.empty(0, bool),
    )
