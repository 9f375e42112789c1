"""Which pairs of components the observations show to split.

They must reach its edge: the pair is 95 % of both liquids of a line, or 80 % of the longest line.
"""

from itertools import combinations
from typing import TypeAlias

import numpy as np

from solvers.fitting.tie_lines.lines import Lines

Pair: TypeAlias = tuple[int, int]

# A line is at a pair's edge if the two make up this much of both its liquids.
AT_THE_EDGE = 0.95
# From this near, it is enough that the lines grow toward the edge: no plait point can lie between.
NEAR_THE_EDGE, AS_LONG = 0.8, 0.98


def shown_pairs(lines: Lines, *, on_the_edge: bool = False) -> frozenset[Pair]:
    """With `on_the_edge`, only by lines that hold nothing else."""
    splits = lines.splits()
    shown: set[Pair] = set()
    # A cloud point's zero may be a rounded trace, so it never contradicts what a caller states.
    if not on_the_edge:
        for point in lines.liquids[lines.is_cloud, 0]:
            if (present := np.flatnonzero(point)).size == 2:
                shown.add((int(present[0]), int(present[1])))
    lengths = np.linalg.norm(splits.spans, axis=1)
    if lengths.size:
        for pair in combinations(range(lines.feeds.shape[1]), 2):
            shares = splits.liquids[:, :, pair].sum(axis=2).min(axis=1)
            share = shares.max()
            is_longest = lengths[shares.argmax()] >= AS_LONG * lengths.max()
            near_enough = NEAR_THE_EDGE if is_longest else AT_THE_EDGE
            if share >= (1.0 - 1e-9 if on_the_edge else near_enough):
                shown.add(pair)
    return frozenset(shown)
