"""Where a fit cannot be trusted, let its S* and σ* reach as far as the crossing's."""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats
from solvers.fitting.scans.crossing import Crossing
from solvers.fitting.scans.intervals import matched_to_ends
from solvers.fitting.uncertainty import Uncertainty

# Between these chances that the fit is wrong, its intervals move from their own ends to the crossing's.
SOME_DISTRUST, FULL_DISTRUST = 0.15, 0.5


class Allowance(NamedTuple):
    """Indexed [ln S* or ln σ*], as a crossing is. `share` is how much of the way the fit's ends move to its own."""

    crossing: Crossing
    fitted: Floats
    disagrees: Flags
    share: float

    def widened(self, ends: Floats, wanted: Floats) -> Floats:
        """Both have the lower end first. An open end stays open."""
        beyond = np.array([np.minimum(wanted[0] - ends[0], 0.0), np.maximum(wanted[1] - ends[1], 0.0)])
        return ends + self.share * beyond

    @property
    def shift(self) -> Floats:
        """How far a campaign moves each fitted figure. Many scans average away their noise, but not a shared bias."""
        return self.share * (self.crossing.position - self.fitted)

    @property
    def spread(self) -> Floats:
        """The further standard deviation of each fitted figure."""
        own = np.ptp(self.crossing.ends, axis=0) / 4.0
        return self.share * np.hypot(self.crossing.position - self.fitted, own)  # type: ignore[no-any-return]


def allow_for(crossing: Crossing, fitted: Floats, reach: Floats, distrust: float) -> Allowance:
    """`reach` is half of each fitted figure's own interval, and is infinite where it has none."""
    gap = fitted - crossing.position
    room = np.abs(np.where(gap > 0.0, crossing.ends[1], crossing.ends[0]) - crossing.position)
    # The two come from the same readings, so they differ by less than their errors together, unless one is wrong.
    needed = np.maximum(room, reach) if distrust > FULL_DISTRUST else np.hypot(room, reach)
    disagrees = np.abs(gap) > needed
    share = 1.0 if disagrees.any() else float(np.interp(distrust, [SOME_DISTRUST, FULL_DISTRUST], [0.0, 1.0]))
    return Allowance(crossing, fitted, disagrees, share)


def with_ends(uncertainty: Uncertainty, ends: Floats) -> Uncertainty:
    return uncertainty._replace(
        ends=ends,
        covariance=matched_to_ends(uncertainty.covariance, ends, uncertainty.quantile),
        undetermined=np.isinf(ends[0]) | np.isinf(ends[1]),
    )
