"""Is a model's diagram right? Every measured line must be a stable split in two, and nothing unseen may split."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.stats import qmc

from models.arrays import Floats, Integers
from models.errors import NotConverged
from models.lle.mixture import Mixture, Mixtures, has_gibbs_function, held_at_feed
from solvers.fitting.tie_lines.lines import Lines, liquids_of
from solvers.fitting.tie_lines.objectives import Probe
from solvers.lle.binary import along_edge, gaps_on_edge
from solvers.lle.flash import Search, flash, flash_each
from solvers.lle.measured import curvatures_of, splits_near
from solvers.lle.ternary import TernaryDiagram, lies_in, sides_of, trace_ternary

Pair: TypeAlias = tuple[int, int]
FaultKind: TypeAlias = Literal[
    "line_does_not_split", "line_is_unstable", "pair_splits", "pair_mixes", "third_liquid", "second_region", "unsolved"
]

SAME_SPLIT = 1e-4
PROBES_ON_AN_EDGE, PROBES_ON_A_LINE = 49, 9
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


class Fault(NamedTuple):
    """`liquids` are those that the model invents. `probes` ask for what would mend it."""

    kind: FaultKind
    condition: int
    line: int | None = None
    pair: Pair | None = None
    liquids: Floats | None = None
    probes: tuple[Probe, ...] = ()


@dataclass
class Verdict:
    """`ternaries` has the traced diagram at each condition that was checked."""

    faults: list[Fault] = field(default_factory=list)
    split_pairs: set[Pair] = field(default_factory=set)
    ternaries: dict[int, TernaryDiagram] = field(default_factory=dict)


def forbid(split: Floats, condition: int) -> Probe:
    return Probe(np.linspace(split[0], split[1], PROBES_ON_A_LINE + 2)[1:-1], condition)


def judge(mixtures: Mixtures, lines: Lines, expected: Expectation, *, thorough: bool) -> Verdict:
    """`mixtures` is one model at each condition. Unless `thorough`, stop at the first check that fails."""
    verdict = Verdict(list(line_faults(mixtures, lines)))
    if not has_gibbs_function(mixtures[0]):
        return verdict
    for condition in expected.conditions:
        own = lines.take(expected.nearest(lines.conditions) == condition)
        if own.is_plait_point.all():
            own = lines
        inspector = DiagramInspector(
            held_at_feed(mixtures[condition], own.feeds.mean(axis=0)),
            condition,
            own.feeds[~own.is_plait_point],
            expected,
        )
        for check in (inspector.check_pairs, inspector.check_inside):
            if verdict.faults and not thorough:
                return verdict
            try:
                check(verdict)
            except NotConverged:
                verdict.faults.append(Fault("unsolved", condition))
    return verdict


def line_faults(mixtures: Mixtures, lines: Lines) -> Iterator[Fault]:
    """The global flash of each feed must give the split that was fitted."""
    is_plait_point = lines.is_plait_point
    fitted = liquids_of(splits_near(mixtures[None, None], lines.starts())[0, 0])
    found = flash_each(mixtures, lines.conditions, lines.feeds, Search.GLOBAL)
    for line, (count, condition) in enumerate(zip(found.liquids.tolist(), lines.conditions.tolist(), strict=True)):
        # A plait point is where a split vanishes, so it has none to check.
        if is_plait_point[line]:
            continue
        liquids = found.compositions[line, :count]
        distances = np.abs(liquids[:, None] - fitted[line]).max(axis=2)
        if count == 0:
            yield Fault("unsolved", condition, line)
        elif count == 1:
            probe = Probe(lines.midpoints[line][None], condition, must_split=True)
            yield Fault("line_does_not_split", condition, line, probes=(probe,))
        elif distances.min(axis=1).max() > SAME_SPLIT:
            stranger = distances.min(axis=1).argmax()
            invented = np.array([liquids[stranger], fitted[line, distances[stranger].argmin()]])
            probes = () if np.array_equal(*fitted[line]) else (forbid(invented, condition),)
            yield Fault("line_is_unstable", condition, line, liquids=liquids, probes=probes)


class DiagramInspector:
    """One model at one condition. `seen` holds its splits of the measured feeds, and of pairs stated to split."""

    def __init__(self, mixture: Mixture, condition: int, feeds: Floats, expected: Expectation) -> None:
        self.mixture, self.condition, self.feeds, self.expected = mixture, condition, feeds, expected
        self.n = feeds.shape[1]
        self.seen = np.empty((0, 2, self.n))
        self.gaps: dict[Pair, Floats] = {}

    def check_pairs(self, verdict: Verdict) -> None:
        found = flash(self.mixture, self.feeds, threads=1)
        self.seen = found.compositions[found.liquids == 2, :2]
        for pair in combinations(range(self.n), 2):
            self.gaps[pair] = gaps = gaps_on_edge(self.mixture, pair)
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

    def check_inside(self, verdict: Verdict) -> None:
        if self.n == 3:
            verdict.ternaries[self.condition] = traced = trace_ternary(self.mixture)
            verdict.faults += self._traced_faults(traced)
        elif self.n > 3:
            verdict.faults += self._sampled_faults()

    def _traced_faults(self, traced: TernaryDiagram) -> Iterator[Fault]:
        if traced.triangles and not self.expected.allows_three_liquids(3):
            yield from map(self._third_liquid, traced.triangles)
            return
        for region in traced.regions:
            if not lies_in(self.seen, [region]).any():
                yield self._invented("second_region", region[_lengths(region).argmax()], self._pair_reached(region))

    def _pair_reached(self, region: Floats) -> Pair | None:
        return next((pair for pair, gaps in self.gaps.items() if lies_in(gaps, [region]).any()), None)

    def _sampled_faults(self) -> Iterator[Fault]:
        feeds = np.log(qmc.Sobol(self.n, rng=0).random_base2(SAMPLE_POWER)) ** 2
        feeds /= feeds.sum(axis=1, keepdims=True)
        splits = np.empty((0, 2, self.n))
        if (unstable := curvatures_of(self.mixture, feeds) < 0.0).any():
            found = flash(self.mixture, feeds[unstable], threads=1)
            if (found.liquids > 2).any() and not self.expected.allows_three_liquids(self.n):
                yield self._third_liquid(found.compositions[found.liquids > 2][0, :3])
                return
            splits = found.compositions[found.liquids == 2, :2]
        if not len(self.seen) or self.expected.allows_three_liquids(self.n):
            return
        for pair, gaps in self.gaps.items():
            yield from (self._invented("second_region", gap, pair) for gap in gaps if not self._joins_the_seen(gap))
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
            if (flash(self.mixture, np.linspace(start, goal, STEPS_FOLLOWED), threads=1).liquids == 2).all():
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


def _lengths(splits: Floats) -> Floats:
    return np.array(np.linalg.norm(splits[:, 1] - splits[:, 0], axis=1))


def _directions(splits: Floats) -> Floats:
    return np.array((splits[:, 1] - splits[:, 0]) / _lengths(splits)[:, None])
