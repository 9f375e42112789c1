"""Is a model's diagram right? Every measured line and triangle must be a stable split, and nothing unseen may split.

Data show a triangle if it was measured at that temperature or on both sides of it, if tie lines lie in all three
regions round it, or if all three pairs are said to be immiscible. A line along a triangle's side may lie just inside
it, with its ends within 0.05 of the corners.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from models.arrays import Flags, Floats, Integers
from models.errors import NotConverged
from models.lle.mixture import Mixture, Mixtures, has_gibbs_function, held_at_feed
from solvers.fitting.tie_lines.faults import SAME_SPLIT, Fault, FaultKind, forbid, observation_faults, seen_splits
from solvers.fitting.tie_lines.lines import Lines
from solvers.fitting.tie_lines.objectives import Probe
from solvers.fitting.tie_lines.pairs import Pair
from solvers.lle.basis import flash_on_basis, from_moles, to_moles
from solvers.lle.binary import along_edge, gaps_on_edge
from solvers.lle.flash import Flashes
from solvers.lle.measured import curvatures_of
from solvers.lle.ternary import TernaryDiagram, lies_in, sides_of, trace_ternary

PROBES_ON_AN_EDGE = 49
# Past three components the diagram is sampled, at 2 to this power of feeds.
SAMPLE_POWER = 11
SPLITS_FOLLOWED, STEPS_FOLLOWED, LINES_AIMED_AT = 24, 16, 3


class Expectation(NamedTuple):
    """The whole diagram is checked at `conditions`. The pairs, each in rising order, are as the caller states them."""

    conditions: tuple[int, ...]
    mixing: frozenset[Pair]
    splitting: frozenset[Pair]

    def allows_three_liquids(self, n: int) -> bool:
        return any(set(combinations(three, 2)) <= self.splitting for three in combinations(range(n), 3))

    def probes(self, n: int, weight: float = 1.0) -> list[Probe]:
        return [
            Probe(along_edge(n, pair, PROBES_ON_AN_EDGE), condition, pair in self.splitting, weight)
            for condition in self.conditions
            for pair in sorted(self.mixing | self.splitting)
        ]

    def nearest(self, conditions: Integers) -> Integers:
        """For each line, the condition of the diagram that it belongs to."""
        places = np.abs(conditions[:, None] - self.conditions).argmin(axis=1)
        return np.array([self.conditions[place] for place in places], dtype=np.int64)


@dataclass
class Verdict:
    """`ternaries` has the traced diagram at each condition that was checked, on the data's basis."""

    faults: list[Fault] = field(default_factory=list)
    split_pairs: set[Pair] = field(default_factory=set)
    ternaries: dict[int, TernaryDiagram] = field(default_factory=dict)


def judge(mixtures: Mixtures, lines: Lines, expected: Expectation, *, thorough: bool) -> Verdict:
    """`mixtures` is one model at each condition. Unless `thorough`, stop at the first check that fails."""
    verdict = Verdict(list(observation_faults(mixtures, lines)))
    if not has_gibbs_function(mixtures[0]) or (verdict.faults and not thorough):
        return verdict
    shown = seen_splits(mixtures, lines)
    diagrams = expected.nearest(lines.conditions)
    for condition in expected.conditions:
        is_own = (diagrams == condition) & ~lines.is_plait_point
        own = shown.take(is_own if is_own.any() else ~lines.is_plait_point)
        mixture = held_at_feed(mixtures[condition], to_moles(own.feeds.mean(axis=0), lines.per_mole))
        inspector = DiagramInspector(mixture, condition, own, _triangles_near(lines, is_own, condition), expected)
        for check in (inspector.check_pairs, inspector.check_edges, inspector.check_inside):
            if verdict.faults and not thorough:
                return verdict
            try:
                check(verdict)
            except NotConverged:
                verdict.faults.append(Fault("unsolved", condition))
    return verdict


def _triangles_near(lines: Lines, is_own: Flags, condition: int) -> Floats:
    """Those that were measured with a diagram's own lines, or else the next on both sides of its temperature."""
    if (is_own & lines.is_triangle).any():
        return lines.liquids[is_own & lines.is_triangle]
    offsets = np.where(lines.is_triangle, lines.conditions - condition, 0)
    if not offsets.min() < 0 < offsets.max():
        return lines.liquids[:0]
    return lines.liquids[np.isin(offsets, [offsets[offsets < 0].max(), offsets[offsets > 0].min()])]


class DiagramInspector:
    """One model at one condition, on the data's basis.

    `seen` holds its splits of the measured feeds, and of pairs stated to split. `triangles` are measured ones.
    """

    def __init__(
        self, mixture: Mixture, condition: int, lines: Lines, triangles: Floats, expected: Expectation
    ) -> None:
        self.mixture, self.condition, self.lines, self.expected = mixture, condition, lines, expected
        self.triangles = triangles
        self.per_mole = lines.per_mole
        self.n = lines.feeds.shape[1]
        self.seen = self.seen_as_lines = np.empty((0, 2, self.n))
        self.gaps: dict[Pair, Floats] = {}

    def _flash(self, feeds: Floats) -> Flashes:
        return flash_on_basis(self.mixture, feeds, self.per_mole, threads=1)

    def check_pairs(self, verdict: Verdict) -> None:
        found = self._flash(self.lines.feeds)
        self.seen = found.compositions[found.liquids == 2, :2]
        self.seen_as_lines = found.compositions[(found.liquids == 2) & self.lines.is_line, :2]
        for pair in combinations(range(self.n), 2):
            self.gaps[pair] = gaps = from_moles(gaps_on_edge(self.mixture, pair), self.per_mole)
            if not len(gaps):
                if pair in self.expected.splitting:
                    probe = Probe(along_edge(self.n, pair, PROBES_ON_AN_EDGE), self.condition, must_split=True)
                    verdict.faults.append(Fault("pair_mixes", self.condition, pair=pair, probes=(probe,)))
                continue
            verdict.split_pairs.add(pair)
            if pair in self.expected.mixing:
                verdict.faults.append(self._invented("pair_splits", gaps[0], pair))
                continue
            is_seen = [any(np.abs(gap - line).max() < SAME_SPLIT for line in self.seen) for gap in gaps]
            main = gaps[is_seen.index(True) if any(is_seen) else _lengths(gaps).argmax()]
            if pair in self.expected.splitting:
                self.seen = np.concatenate([self.seen, main[None]])
            verdict.faults += [
                self._invented("second_region", gap, pair)
                for gap, was_seen in zip(gaps, is_seen, strict=True)
                if not (was_seen or np.array_equal(gap, main))
            ]

    def check_edges(self, verdict: Verdict) -> None:
        """Where the diagram is sampled, each pair's gap must join the measured region. That takes few flashes."""
        if self._is_sampled and len(self.seen):
            for pair, gaps in self.gaps.items():
                apart = [gap for gap in gaps if not self._joins_the_seen(gap)]
                verdict.faults += [self._invented("second_region", gap, pair) for gap in apart]

    @property
    def _is_sampled(self) -> bool:
        return self.n > 3 and not (len(self.triangles) or self.expected.allows_three_liquids(self.n))

    def check_inside(self, verdict: Verdict) -> None:
        if self.n == 3:
            verdict.ternaries[self.condition] = traced = trace_ternary(self.mixture, self.per_mole)
            verdict.faults += self._traced_faults(traced)
        elif self._is_sampled:
            verdict.faults += self._sampled_faults()

    def _traced_faults(self, traced: TernaryDiagram) -> Iterator[Fault]:
        if invented := [corners for corners in traced.triangles if not self._is_shown(corners, traced)]:
            yield from map(self._third_liquid, invented)
            return
        seen = np.concatenate([self.seen, *map(sides_of, traced.triangles)])
        for region in traced.regions:
            if not lies_in(seen, [region]).any():
                yield self._invented("second_region", region[_lengths(region).argmax()], self._pair_reached(region))

    def _is_shown(self, corners: Floats, traced: TernaryDiagram) -> bool:
        """A triangle is shown if it is the nearest to a measured one, or if each side's region has a tie line."""
        if self.expected.allows_three_liquids(3):
            return True
        for measured in self.triangles:
            if corners is min(traced.triangles, key=partial(_apart, measured)):
                return True
        tied = [region for region in traced.regions if lies_in(self.seen_as_lines, [region]).any()]
        return len(tied) >= 3 and bool(lies_in(sides_of(corners), tied).all())

    def _pair_reached(self, region: Floats) -> Pair | None:
        return next((pair for pair, gaps in self.gaps.items() if lies_in(gaps, [region]).any()), None)

    def _sampled_faults(self) -> Iterator[Fault]:
        feeds = np.log(qmc.Sobol(self.n, rng=0).random_base2(SAMPLE_POWER)) ** 2
        feeds /= feeds.sum(axis=1, keepdims=True)
        splits = np.empty((0, 2, self.n))
        if (unstable := curvatures_of(self.mixture, to_moles(feeds, self.per_mole)) < 0.0).any():
            found = self._flash(feeds[unstable])
            if (found.liquids > 2).any():
                yield self._third_liquid(found.compositions[found.liquids > 2][0, :3])
                return
            splits = found.compositions[found.liquids == 2, :2]
        if not len(self.seen):
            return
        # The splits that point least like the measured ones are the likeliest to belong to another region.
        likeness = np.abs(_directions(splits) @ _directions(self.seen).T).max(axis=1, initial=0.0)
        for split in splits[likeness.argsort()[:SPLITS_FOLLOWED]]:
            if not self._joins_the_seen(split):
                yield self._invented("second_region", split, None)
                return

    def _joins_the_seen(self, split: Floats) -> bool:
        """Whether two liquids stand all the way from its middle to that of a nearby measured line."""
        start, goals = split.mean(axis=0), self.seen.mean(axis=1)
        for goal in goals[np.linalg.norm(goals - start, axis=1).argsort()[:LINES_AIMED_AT]]:
            if (self._flash(np.linspace(start, goal, STEPS_FOLLOWED)).liquids == 2).all():
                return True
        return False

    def _third_liquid(self, corners: Floats) -> Fault:
        sides = sides_of(corners)
        shortest = forbid(sides[_lengths(sides).argmin()], self.condition)
        return Fault("third_liquid", self.condition, liquids=corners, probes=(shortest,))

    def _invented(self, kind: FaultKind, split: Floats, pair: Pair | None) -> Fault:
        probes = [forbid(split, self.condition)]
        if pair and len(self.gaps[pair]) == 1:
            probes.append(Probe(along_edge(self.n, pair, PROBES_ON_AN_EDGE), self.condition))
        return Fault(kind, self.condition, pair=pair, liquids=split, probes=tuple(probes))


def _apart(one: Floats, other: Floats) -> float:
    """How far the corners of one triangle are from the nearest of another's."""
    return float(np.linalg.norm(one[:, None] - other, axis=2).min(axis=1).sum())


def _lengths(splits: Floats) -> Floats:
    return np.array(np.linalg.norm(splits[:, 1] - splits[:, 0], axis=1))


def _directions(splits: Floats) -> Floats:
    return np.array((splits[:, 1] - splits[:, 0]) / _lengths(splits)[:, None])
