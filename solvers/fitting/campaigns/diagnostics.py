"""What a campaign's residuals say: of each scan left out, of a term that the trend lacks, and of tied parameters."""

from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.sparse.csgraph import connected_components

from models.arrays import Flags, Floats
from solvers.fitting.campaigns.mixed import CampaignSolution

# In the logarithm: a scan that leaves an outcome more open than this says nothing of it.
VAGUE = 0.5
# Columns of unit length are as good as dependent when a combination of them is shorter than this.
DEPENDENT, PART_OF_IT = 0.05, 0.15


class LeftOut(NamedTuple):
    """The trend's outcomes at each scan when it is fitted without that scan, and their standard deviations."""

    outcomes: Floats
    deviations: Floats


class Surprise(NamedTuple):
    """The chance that scatter alone gives so large an effect, and the effect's RMS size in the logarithm."""

    chance: float
    size: float


class Residuals:
    """Each scan's pull on its outcomes, and the information behind it. The trend is taken as linear near its fit."""

    def __init__(self, solution: CampaignSolution) -> None:
        roots, self._solution = solution.evidence.roots, solution
        self._information = roots.swapaxes(1, 2) @ roots
        self._pulls = np.einsum("sro,sr->so", roots, solution.evidence.misses(solution.outcomes))
        self._of_trend = solution.slopes @ solution.covariance @ solution.slopes.swapaxes(1, 2)
        self._weights = np.einsum("soo->so", self._information)
        self.tells = self._weights > VAGUE**-2

    @property
    def freedom(self) -> Floats:
        """For each outcome, the scans that tell of it less the parameters that they fix."""
        fixed = np.einsum("soo->so", self._information @ self._of_trend @ self._information)
        freedom: Floats = np.where(self.tells, 1.0 - fixed / np.maximum(self._weights, 1e-300), 0.0).sum(axis=0)
        return freedom

    def left_out(self) -> LeftOut:
        without = np.linalg.solve(np.eye(3) - self._of_trend @ self._information, self._of_trend)
        outcomes = self._solution.outcomes - np.einsum("sop,sp->so", without, self._pulls)
        return LeftOut(outcomes, np.sqrt(np.abs(np.einsum("soo->so", without))))

    def left_out_misses(self) -> Floats:
        """How far each scan lies from what the others predict, in standard deviations, indexed [scan, outcome]."""
        variances = self._weights - np.einsum("soo->so", self._information @ self._of_trend @ self._information)
        misses: Floats = self._pulls / np.sqrt(np.maximum(variances, VAGUE**-2))
        return misses

    def surprise(self, outcome: int, term: Floats) -> Surprise | None:
        """Student's test of one more term, with a value for each scan. None if the scans cannot test it."""
        weights, pulls, tells = self._weights[:, outcome], self._pulls[:, outcome], self.tells[:, outcome]
        overlap = np.einsum("s,sop,so->p", term, self._solution.slopes, self._information[:, :, outcome])
        whole = float(term**2 @ weights)
        information = whole - float(overlap @ self._solution.covariance @ overlap)
        freedom = float(self.freedom[outcome]) - 1.0
        if freedom < 0.9 or not information > 0.01 * whole or information < VAGUE**-2 * float(np.max(term**2)):
            return None
        explained = float(term @ pulls) ** 2 / information
        rest = max(float((pulls[tells] ** 2 / weights[tells]).sum()) - explained, 1e-3 * explained, 1e-300)
        effect = abs(float(term @ pulls)) / information
        chance = 2.0 * float(special.stdtr(freedom, -np.sqrt(explained / rest * freedom)))
        return Surprise(chance, effect * float(np.sqrt(np.mean(term[term != 0.0] ** 2))))


def tied_parameters(solution: CampaignSolution, is_level: Flags) -> list[list[int]]:
    """Groups of slopes whose effects the scans cannot tell apart. The `is_level` parameters shift all scans alike."""
    design = (solution.evidence.roots @ solution.slopes).reshape(-1, is_level.size)
    levels, slopes = design[:, is_level], design[:, ~is_level]
    varying = slopes - levels @ np.linalg.lstsq(levels, slopes, rcond=1e-9)[0] if is_level.any() else slopes
    lengths = np.linalg.norm(varying, axis=0)
    is_seen = lengths > 1e-6 * np.linalg.norm(slopes, axis=0)
    unit_columns = varying[:, is_seen] / lengths[is_seen]
    squares, directions = np.linalg.eigh(unit_columns.T @ unit_columns)
    unseen = directions[:, squares < DEPENDENT**2]
    count, labels = connected_components(np.abs(unseen @ unseen.T) > PART_OF_IT**2, directed=False)
    indices = np.flatnonzero(~is_level)[is_seen]
    return [group for k in range(count) if len(group := indices[labels == k].tolist()) > 1]
