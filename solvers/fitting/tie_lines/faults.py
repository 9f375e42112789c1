"""What can be wrong with a model's diagram, and whether each observation is what the global flash gives."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats
from models.lle.mixture import Mixtures
from solvers.fitting.tie_lines.lines import Lines
from solvers.fitting.tie_lines.objectives import Probe
from solvers.fitting.tie_lines.pairs import Pair
from solvers.fitting.tie_lines.predictions import Predictor
from solvers.lle.basis import from_moles, to_moles
from solvers.lle.clouds import nearest_on_binodal
from solvers.lle.flash import Search, flash_each
from solvers.lle.ternary import sides_of

FaultKind: TypeAlias = Literal[
    "line_does_not_split",
    "line_is_unstable",
    "triangle_missing",
    "binodal_missing",
    "pair_splits",
    "pair_mixes",
    "third_liquid",
    "second_region",
    "unsolved",
]

SAME_SPLIT = 1e-4
PROBES_ON_A_LINE = 9
# A line along a triangle's side may fall just inside the model's, with its ends this near the corners.
JUST_INSIDE = 0.05


class Fault(NamedTuple):
    """`liquids` are those that the model invents. `probes` ask for what would mend it."""

    kind: FaultKind
    condition: int
    line: int | None = None
    pair: Pair | None = None
    liquids: Floats | None = None
    probes: tuple[Probe, ...] = ()


def forbid(split: Floats, condition: int) -> Probe:
    return Probe(np.linspace(split[0], split[1], PROBES_ON_A_LINE + 2)[1:-1], condition)


def seen_splits(mixtures: Mixtures, lines: Lines) -> Lines:
    """With each cloud point's feed moved into the region that it borders, halfway to the liquid that appears."""
    if not lines.is_cloud.any():
        return lines
    feeds = lines.feeds.copy()
    feeds[lines.is_cloud] = nearest_on_binodal(mixtures[None, None], lines.clouds()).splits[0].mean(axis=1)
    return lines._replace(feeds=feeds)


def observation_faults(mixtures: Mixtures, lines: Lines) -> Iterator[Fault]:
    """Each cloud point must have a binodal, and the global flash of each feed must give the fitted liquids."""
    if lines.is_cloud.any():
        is_reached = nearest_on_binodal(mixtures[None, None], lines.clouds()).is_reached[0]
        for row in np.flatnonzero(lines.is_cloud)[~is_reached].tolist():
            yield Fault("binodal_missing", int(lines.conditions[row]), row)
    # A plait point is where a split vanishes, so it has none to check.
    if not (rows := np.flatnonzero(~lines.is_cloud & ~lines.is_plait_point)).size:
        return
    flashed = lines.take(rows)
    fitted = Predictor(flashed).liquids_of(mixtures)
    found = flash_each(mixtures, flashed.conditions, to_moles(flashed.feeds, lines.per_mole), Search.GLOBAL)
    compositions = from_moles(found.compositions, lines.per_mole)
    for k, row in enumerate(rows.tolist()):
        if fault := _flash_fault(lines, row, compositions[k, : found.liquids[k]], fitted[k, : flashed.counts[k]]):
            yield fault


def _flash_fault(lines: Lines, row: int, stable: Floats, fitted: Floats) -> Fault | None:
    condition = int(lines.conditions[row])
    if not len(stable):
        return Fault("unsolved", condition, row)
    if lines.is_triangle[row] and len(stable) < 3:
        probes = tuple(forbid(side, condition)._replace(must_split=True) for side in sides_of(lines.liquids[row]))
        return Fault("triangle_missing", condition, row, probes=probes)
    if len(stable) == 1:
        return Fault("line_does_not_split", condition, row, probes=(Probe(lines.midpoints[[row]], condition, True),))
    distances = np.abs(stable[:, None] - fitted).max(axis=2)
    if distances.min(axis=1).max() <= SAME_SPLIT:
        return None
    if lines.is_line[row] and distances.min(axis=0).max() < JUST_INSIDE and _is_shown(lines, row, stable):
        return None
    stranger = distances.min(axis=1).argmax()
    invented = np.array([stable[stranger], fitted[distances[stranger].argmin()]])
    probes = () if np.array_equal(*fitted[:2]) else (forbid(invented, condition),)
    return Fault("line_is_unstable", condition, row, liquids=stable, probes=probes)


def _is_shown(lines: Lines, row: int, corners: Floats) -> bool:
    """Whether the liquids at a line's feed are a triangle that was measured, or that has lines along all its sides."""
    if len(corners) != 3:
        return False
    if lines.is_triangle.any():
        return True
    beside = lines.take(lines.conditions == lines.conditions[row]).splits()
    sides = sides_of(corners)
    misses = [np.abs(beside.liquids[:, None] - each).max(axis=(2, 3)) for each in (sides, sides[:, ::-1])]
    return len(set(np.minimum(*misses).argmin(axis=1))) == 3
