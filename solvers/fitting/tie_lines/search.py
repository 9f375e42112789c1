"""The best parameters whose diagram is right, in three stages.

1. From many random starts, match the activities of the measured liquids. That needs no flash.
2. From each distinct result, fit the compositions themselves.
3. Judge the optima in order of their error. One that invents a split is fitted again with that split forbidden.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Integers
from models.lle.mixture import Mixtures
from solvers.fitting.problem import Problem, Progress
from solvers.fitting.search import loss_weights, polish, profile_cost, ranking_cost
from solvers.fitting.tie_lines.diagram_check import Expectation, Verdict, judge
from solvers.fitting.tie_lines.faults import Fault
from solvers.fitting.tie_lines.levenberg_marquardt import FEW_PARAMETERS, descend
from solvers.fitting.tie_lines.objectives import Builder, Probe, Target, composition_errors, drawn_to_zero
from solvers.fitting.tie_lines.optima import FITTING_STEPS, MOST_LINES, ROUGH_TOLERANCE, optima, rough_steps
from solvers.fitting.tie_lines.pairs import Pair
from solvers.fitting.tie_lines.predictions import Predictor

FINAL_STEPS, RIVAL_TOLERANCE, FINAL_TOLERANCE = 300, 1e-6, 1e-9
# Positions that differ by less than this share of every range are the same optimum.
SAME_POSITION, SAME_OPTIMUM = 1e-4, 0.02
# Many parameters leave flat valleys, in which descents to one optimum end apart, at costs that agree to this share.
SAME_COST = 1e-5
MOST_MENDINGS, MENDINGS_OF_ONE, FAULTS_MENDED_AT_ONCE = 16, 4, 3
JUDGED_IN_TURN, MOST_JUDGED, STRIDE = 40, 80, 1.02
# Probes are pressed gently at first, since a stiff penalty stalls the descent.
FIRM, FIRMER = 8.0, 3.0
# A tamed parameter costs as much as one reading's noise when it is this share of its range from zero.
TAME_SPREADS, MOST_TAMED = (0.1, 0.03, 0.01), 8
# With many parameters the pull is then eased by this factor, in at most so many steps.
LOOSER, LOOSENINGS = 3.0, 4
MOST_REFINED = 10
MOST_RIVALS, TRIES_FOR_RIVALS = 3, 10
# A split of a pair that no line shows must lower the error by this factor to be believed.
WORTH_AN_UNSEEN_SPLIT = 1.03
# Errors under this share of the data's size are all exact fits.
EXACT = 1e-8
UNSEEN_SPLITS = ("third_liquid", "second_region")


@dataclass(order=True)
class Candidate:
    """They sort by cost, and exact fits by their parameters' size.

    `probes` forbid what it once invented, and `pull` draws it toward an ideal mixture.
    """

    cost: float
    size: float
    position: Floats = field(compare=False)
    probes: tuple[Probe, ...] = field(compare=False, default=())
    pull: float = field(compare=False, default=0.0)
    mendings: int = field(compare=False, default=0)
    is_polished: bool = field(compare=False, default=False)
    verdict: Verdict = field(compare=False, default_factory=Verdict)


class Outcome(NamedTuple):
    """`rivals` are other right optima that fit about as well. `closest` has the least error, right or not."""

    best: Candidate
    rivals: list[Candidate]
    closest: Candidate


@dataclass(frozen=True)
class Search:
    """`cells` says where each of the problem's readings stands in the flattened `target.measured`.

    `shown_pairs` are those that the lines show to split, or that are known to.
    """

    problem: Problem
    cells: Integers
    target: Target
    build: Builder
    expected: Expectation
    shown_pairs: frozenset[Pair]
    allows_unseen_splits: bool

    def run(self, starts: Floats, given: Floats, as_good: float, progress: Progress) -> Outcome:
        """`as_good` is the factor on the least cost within which the data cannot tell two fits apart."""
        waiting = self._optima(starts, given, progress)
        judged: list[Candidate] = []
        if first := self._first_right(waiting, judged, progress):
            right = self._with_rivals(first, waiting, judged, as_good * first.cost, progress)
            best = min(right, key=self._cost_with_unseen_pairs)
            return Outcome(best, [each for each in right if each is not best], min(judged))
        best = min(judged, key=_cost_with_wrong_lines)
        best.verdict = self.judge(best.position, thorough=True)
        return Outcome(best, [], min(judged))

    def _first_right(self, waiting: list[Candidate], judged: list[Candidate], progress: Progress) -> Candidate | None:
        """A wrong candidate goes back on the heap, mended, so the first right one is the best."""
        mendings = 0
        while len(judged) < MOST_JUDGED and (candidate := self._judge_next(waiting, judged, np.inf, FINAL_TOLERANCE)):
            progress(0.6 + 0.3 * len(judged) / MOST_JUDGED)
            if not (faults := self._faults(candidate)):
                return self._loosened(candidate, judged) if candidate.pull and self._is_large else candidate
            if len(judged) >= JUDGED_IN_TURN:
                # A flat valley can hold more wrong optima than can be judged, so from here on the search strides.
                waiting[:] = sorted(each for each in waiting if each.pull or each.cost > STRIDE * candidate.cost)
            if len(judged) == 1:
                for tamed in self._tamed([candidate, *heapq.nsmallest(MOST_TAMED, waiting)]):
                    heapq.heappush(waiting, tamed)
            can_be_mended = any(fault.probes for fault in faults[:FAULTS_MENDED_AT_ONCE])
            if can_be_mended and mendings < MOST_MENDINGS and candidate.mendings < MENDINGS_OF_ONE:
                mendings += 1
                heapq.heappush(waiting, self._mended(candidate, faults))
        return None

    def _tamed(self, candidates: list[Candidate]) -> Iterator[Candidate]:
        """Parameters that the data hardly fix run wild, and invent splits. Nearer zero, they fit nearly as well."""
        errors = composition_errors(self.build, self.target.at_most(MOST_LINES), self._stated(FIRM))
        positions = np.array([each.position for each in candidates])
        noise = float(np.sqrt(np.mean(errors(positions[:1, None]) ** 2)))
        for spread in TAME_SPREADS:
            drawn = drawn_to_zero(errors, self._pulls(noise / spread))
            positions, squares = descend(drawn, positions, self.problem.bounds, FITTING_STEPS, ROUGH_TOLERANCE)
            yield replace(self._candidate(positions[squares.argmin()]), pull=noise / spread)

    def _loosened(self, tamed: Candidate, judged: list[Candidate]) -> Candidate:
        """Ease the pull step by step, and mend what that lets in. Return the last whose diagram is right."""
        latest = tamed
        for _ in range(LOOSENINGS):
            faults = self._faults(latest)
            latest = (
                self._mended(latest, faults) if faults else self._polished(replace(latest, pull=latest.pull / LOOSER))
            )
            if tamed < latest:
                break
            latest.verdict = self.judge(latest.position, thorough=self.allows_unseen_splits)
            judged.append(latest)
            tamed = tamed if self._faults(latest) else latest
        return tamed

    def _mended(self, candidate: Candidate, faults: list[Fault]) -> Candidate:
        weight = FIRMER**candidate.mendings
        probes = [probe._replace(weight=weight) for fault in faults[:FAULTS_MENDED_AT_ONCE] for probe in fault.probes]
        return self._polished(replace(candidate, probes=(*candidate.probes, *probes), mendings=candidate.mendings + 1))

    def _pulls(self, pull: float) -> Floats:
        lower, upper = self.problem.bounds
        return np.where((lower < 0.0) & (upper > 0.0), pull / self._ranges, 0.0)

    def _with_rivals(
        self, first: Candidate, waiting: list[Candidate], judged: list[Candidate], ceiling: float, progress: Progress
    ) -> list[Candidate]:
        right = [first]
        for _ in range(TRIES_FOR_RIVALS):
            progress(0.9)
            if len(right) > MOST_RIVALS or not (rival := self._judge_next(waiting, judged, ceiling, RIVAL_TOLERANCE)):
                break
            if not (self._faults(rival) or rival.pull):
                right.append(rival)
        return sorted(right)

    def _judge_next(
        self, waiting: list[Candidate], judged: list[Candidate], ceiling: float, tolerance: float
    ) -> Candidate | None:
        """Take the best new optimum off the heap, and add it to `judged`. Each is polished before its place counts."""
        while waiting and waiting[0].cost <= ceiling:
            candidate = heapq.heappop(waiting)
            if any(self._repeats(candidate, earlier) for earlier in judged):
                continue
            if not candidate.is_polished:
                heapq.heappush(waiting, self._polished(candidate, tolerance))
                continue
            candidate.verdict = self.judge(candidate.position, thorough=self.allows_unseen_splits)
            judged.append(candidate)
            return candidate
        return None

    def _repeats(self, candidate: Candidate, earlier: Candidate) -> bool:
        """A mended candidate may be right though it lies very near the wrong one that it came from."""
        is_as_good = abs(candidate.cost - earlier.cost) < SAME_COST * earlier.cost and not candidate.probes
        within = SAME_POSITION if self._faults(earlier) and not (is_as_good and self._is_large) else SAME_OPTIMUM
        return bool((np.abs(candidate.position - earlier.position) < within * self._ranges).all())

    def _faults(self, candidate: Candidate) -> list[Fault]:
        allowed = UNSEEN_SPLITS if self.allows_unseen_splits else ()
        return [fault for fault in candidate.verdict.faults if fault.kind not in allowed]

    def _cost_with_unseen_pairs(self, candidate: Candidate) -> float:
        split = candidate.verdict.split_pairs
        # If no pair is known to split, one that does is still likelier than an island.
        surprises = len(split ^ self.shown_pairs) if self.shown_pairs else abs(len(split) - 1)
        return candidate.cost * WORTH_AN_UNSEEN_SPLIT**surprises

    def judge(self, position: Floats, *, thorough: bool) -> Verdict:
        return judge(self._mixtures_at(position), self.target.lines, self.expected, thorough=thorough)

    def liquids_at(self, position: Floats) -> Floats:
        """The prediction of the measured liquids."""
        return Predictor(self.target.lines).liquids_of(self._mixtures_at(position))

    def _mixtures_at(self, position: Floats) -> Mixtures:
        return np.array(self.build(position[None], np.arange(self.target.lines.warmer.max() + 1))[0])

    def refit(self, position: Floats, kept: Integers) -> Floats:
        """The nearest optimum for some of the lines."""
        errors = composition_errors(self.build, self.target.take(kept), ())
        return np.array(
            descend(errors, position[None], self.problem.bounds, FITTING_STEPS, ROUGH_TOLERANCE).positions[0]
        )

    def profile(self, positions: Floats, held: Integers) -> list[float]:
        """The least cost near each position with one of its parameters held."""
        if not self._is_plain:
            return list(map(partial(profile_cost, self.problem), positions, held))
        errors = composition_errors(self.build, self.target, ())
        is_held = np.eye(positions.shape[1], dtype=bool)[held]
        found = descend(errors, positions, self.problem.bounds, rough_steps(positions), ROUGH_TOLERANCE, is_held)
        return [ranking_cost(position, self.problem) for position in found.positions]

    def _optima(self, starts: Floats, given: Floats, progress: Progress) -> list[Candidate]:
        """A heap."""
        stated = self._stated(1.0), self._stated(FIRM)
        positions = optima(self.build, self.target, self.problem.bounds, starts, given, stated, progress)
        candidates = [self._candidate(position) for position in positions]
        if not self._is_plain:
            # Another objective ranks the optima differently, and can only be minimised one start at a time.
            candidates[:MOST_REFINED] = [self._polished(each) for each in candidates[:MOST_REFINED]]
        return sorted(candidates)

    @property
    def _is_large(self) -> bool:
        return len(self.problem.parameters) > FEW_PARAMETERS

    @property
    def _is_plain(self) -> bool:
        return (self.problem.objective, self.problem.loss) == ("least_squares", "linear")

    def _stated(self, weight: float) -> list[Probe]:
        return self.expected.probes(self.target.lines.feeds.shape[1], weight)

    def _polished(self, candidate: Candidate, tolerance: float = FINAL_TOLERANCE) -> Candidate:
        position, target = candidate.position, self.target
        probes = [*self._stated(FIRM), *candidate.probes]
        if not self._is_plain:
            position = polish(self.problem, position, effort=100, tolerance=1e-8)
            target = self._reweighted(position)
        if self._is_plain or probes or candidate.pull:
            errors = drawn_to_zero(composition_errors(self.build, target, probes), self._pulls(candidate.pull))
            # A flat valley is followed for hundreds of steps that change no printed digit of the error.
            tolerance = RIVAL_TOLERANCE if self._is_large else tolerance
            position = descend(errors, position[None], self.problem.bounds, FINAL_STEPS, tolerance).positions[0]
        return replace(
            self._candidate(position),
            probes=candidate.probes,
            pull=candidate.pull,
            mendings=candidate.mendings,
            is_polished=True,
        )

    def _reweighted(self, position: Floats) -> Target:
        """Least squares that stand in for a robust loss near this position."""
        prediction = self.problem.at(position)
        scales = self.target.scales.copy()
        assert prediction is not None
        scales.flat[self.cells] *= np.sqrt(loss_weights(self.problem, self.problem.errors(prediction.values)))
        return self.target._replace(scales=scales)

    def _candidate(self, position: Floats) -> Candidate:
        cost = max(ranking_cost(position, self.problem), EXACT * self.problem.size)
        return Candidate(cost, float(np.linalg.norm(position / self._ranges)), position)

    @property
    def _ranges(self) -> Floats:
        return self.problem.bounds[1] - self.problem.bounds[0]


def _cost_with_wrong_lines(candidate: Candidate) -> float:
    """Of wrong candidates, one that at least flashes every feed as it was fitted is of more use."""
    has_wrong_lines = any(fault.line is not None for fault in candidate.verdict.faults)
    return 2.0 * candidate.cost if has_wrong_lines else candidate.cost
