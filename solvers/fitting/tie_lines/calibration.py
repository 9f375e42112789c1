"""Draw a prediction to a few measured lines. Priors hold what the lines do not fix, and the diagram must be right."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from solvers.fitting.tie_lines.diagram_check import Expectation, Verdict, judge
from solvers.fitting.tie_lines.faults import Fault
from solvers.fitting.tie_lines.levenberg_marquardt import descend
from solvers.fitting.tie_lines.objectives import Builder, Probe, Target, composition_errors, drawn_to_zero
from solvers.fitting.tie_lines.search import FAULTS_MENDED_AT_ONCE, FIRM, FIRMER, UNSEEN_SPLITS
from solvers.lle.basis import to_moles
from solvers.lle.measured import Spots, ln_gammas

# The standard deviation of a measured fraction.
NOISE = 0.002
# For the start: the errors of a fraction and of ln γ, and the least fraction that has a logarithm.
FRACTION_ERROR, LN_GAMMA_ERROR, LEAST_FRACTION = 0.003, 0.01, 1e-6
# The other starts have their priors narrowed by these factors.
NARROWINGS = (1.0, 0.3, 0.1)
# A parameter's bounds, in standard deviations of its prior.
REACH = 20.0
STEPS, TOLERANCE, NUDGE = 100, 1e-7, 1e-6
MOST_MENDINGS = 5
SAME_POSITION = 0.01


class Calibrated(NamedTuple):
    """`is_restrained` says that it stands at the edge of inventing a split."""

    position: Floats
    cost: float
    verdict: Verdict
    is_restrained: bool


@dataclass(frozen=True)
class Calibrator:
    """`build` must give a ln γ that is linear in the position. `spreads` are the priors' standard deviations."""

    build: Builder
    target: Target
    spreads: Floats
    expected: Expectation
    allows_unseen_splits: bool

    def run(self) -> Calibrated:
        """The best whose diagram is right, or else the best of those that at least split as they were fitted."""
        judged: list[Calibrated] = []
        for candidate in self._candidates():
            if not self._faults(candidate.verdict):
                return candidate
            judged.append(candidate)
        return min(judged, key=lambda each: (any(fault.line is not None for fault in each.verdict.faults), each.cost))

    def covariance(self, position: Floats) -> Floats:
        """(JᵀJ)⁻¹, with the priors' rows in J."""
        nudges = np.vstack([np.zeros(position.size), NUDGE * np.eye(position.size)])
        errors = composition_errors(self.build, self.target, ())(position + nudges[None])[0]
        slopes = (errors[1:] - errors[0]) / (NUDGE * NOISE)
        return np.array(np.linalg.inv(slopes @ slopes.T + np.diag(self.spreads**-2.0)), dtype=float)

    def _candidates(self) -> Iterator[Calibrated]:
        """Each optimum, best first, and after it the same with what it invents ever more firmly forbidden."""
        optima, costs = self._descend(np.array([*self._ridge_starts(), np.zeros(self.spreads.size)]), [])
        tried: list[Floats] = []
        for k in costs.argsort():
            position = optima[k]
            cost = costs[k]
            probes: list[Probe] = []
            if any((np.abs(position - earlier) < SAME_POSITION * self.spreads).all() for earlier in tried):
                continue
            tried.append(position)
            for mending in range(MOST_MENDINGS + 1):
                mixtures = self.build(position[None], np.arange(self.target.lines.warmer.max() + 1))[0]
                verdict = judge(mixtures, self.target.lines, self.expected, thorough=True)
                yield Calibrated(position, float(cost), verdict, bool(probes))
                faults = self._faults(verdict)[:FAULTS_MENDED_AT_ONCE]
                wanted = [probe._replace(weight=FIRMER**mending) for fault in faults for probe in fault.probes]
                if not wanted or mending == MOST_MENDINGS:
                    break
                probes += wanted
                (position,), (cost,) = self._descend(position[None], probes)

    def _faults(self, verdict: Verdict) -> list[Fault]:
        return [fault for fault in verdict.faults if not (self.allows_unseen_splits and fault.kind in UNSEEN_SPLITS)]

    def _descend(self, starts: Floats, probes: list[Probe]) -> tuple[Floats, Floats]:
        stated = self.expected.probes(self.target.lines.feeds.shape[1], FIRM)
        errors = drawn_to_zero(composition_errors(self.build, self.target, stated + probes), NOISE / self.spreads)
        return descend(errors, starts, (-REACH * self.spreads, REACH * self.spreads), STEPS, TOLERANCE)

    def _ridge_starts(self) -> Iterator[Floats]:
        """Equal activities in the measured liquids are linear equations in the position."""
        splits = self.target.lines.splits()
        size = self.spreads.size
        if not len(splits.feeds):
            return
        liquids = to_moles(splits.liquids, splits.per_mole)
        count, _, n = liquids.shape
        spots = Spots(liquids.reshape(-1, n), splits.conditions.repeat(2), liquids.reshape(-1, n))
        mixtures = self.build(np.vstack([np.zeros(size), np.eye(size)]), np.arange(splits.conditions.max() + 1))
        gaps = np.diff(ln_gammas(mixtures, spots).reshape(size + 1, count, 2, n), axis=2).reshape(size + 1, -1)
        fractions = np.maximum(liquids, LEAST_FRACTION)
        deviations = np.sqrt(((FRACTION_ERROR / fractions) ** 2).sum(axis=1) + LN_GAMMA_ERROR**2).ravel()
        slopes = (gaps[1:] - gaps[0]) / deviations
        misses = (gaps[0] + np.diff(np.log(fractions), axis=1).ravel()) / deviations
        for narrowing in NARROWINGS:
            yield np.linalg.solve(slopes @ slopes.T + np.diag((narrowing * self.spreads) ** -2.0), -slopes @ misses)
