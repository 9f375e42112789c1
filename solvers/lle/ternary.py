"""Trace a ternary's two-liquid regions by stepping from tie line to tie line with the stable flash."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.spatial import KDTree

from models.arrays import Flags, Floats, Integers
from models.errors import NotConverged
from models.lle.mixture import Mixture
from solvers.lle.basis import flash_on_basis, from_moles, to_moles
from solvers.lle.binary import gaps_on_edge
from solvers.lle.measured import curvatures_of

SEED_DIVISIONS, FINE_DIVISIONS = 60, 200
LONGEST_STEP, SHORTEST_STEP = 0.01, 1e-8
# A tie line's ends may move this far in one step.
LONGEST_MOVE = 0.025
# A region whose last tie line is shorter than this ends in a plait point.
PLAIT_LENGTH = 0.02
MAX_STEPS = 3000
MAX_REGIONS = 24
BY_MOLE = np.ones(3)


@dataclass
class TernaryDiagram:
    """Each region is an ordered array of tie lines, indexed [tie line, end, component].

    `unsolved_share` is the share of the triangle in which the flash did not converge.
    """

    unsolved_share: float
    regions: list[Floats] = field(default_factory=list)
    plait_points: list[Floats] = field(default_factory=list)
    triangles: list[Floats] = field(default_factory=list)


def trace_ternary(mixture: Mixture, per_mole: Floats = BY_MOLE) -> TernaryDiagram:
    """The steps are taken, and the diagram is given, on the basis of `per_mole`."""
    seeds = flash_on_basis(mixture, even_lattice(SEED_DIVISIONS), per_mole)
    diagram = TernaryDiagram(unsolved_share=float(np.mean(seeds.liquids == 0)))
    for triangle in seeds.compositions[seeds.liquids == 3]:
        _add_triangle(diagram, triangle)
    waiting = np.concatenate([_small_splits(mixture, per_mole), seeds.compositions[seeds.liquids == 2, :2]])
    seeded_triangles = 0
    while len(waiting) or seeded_triangles < len(diagram.triangles):
        # Each side of a triangle borders a two-liquid region, however thin.
        for triangle in diagram.triangles[seeded_triangles:]:
            waiting = np.concatenate([waiting, sides_of(triangle)])
        seeded_triangles = len(diagram.triangles)
        waiting = waiting[~lies_in(waiting, diagram.regions)]
        if not len(waiting):
            break
        if len(diagram.regions) == MAX_REGIONS:
            raise NotConverged("The two-liquid regions could not be traced.")
        seed = waiting[-1]
        waiting = waiting[:-1]
        backward, forward = (_follow(mixture, per_mole, seed, sign, diagram) for sign in (-1.0, 1.0))
        diagram.regions.append(np.array([*backward[::-1], seed, *forward]))
    return diagram


def sides_of(triangle: Floats) -> Floats:
    """Its three tie lines, indexed [side, end, component]."""
    return triangle[[[0, 1], [1, 2], [0, 2]]]


def _add_triangle(diagram: TernaryDiagram, triangle: Floats) -> None:
    if all(np.abs(triangle - known).max() > 1e-6 for known in diagram.triangles):
        diagram.triangles.append(triangle)


def _small_splits(mixture: Mixture, per_mole: Floats) -> Floats:
    """A region can slip between even seeds, but each has a most unstable point, which a finer lattice finds cheaply."""
    feeds, rows, columns = _crowded_lattice()
    found = curvatures_of(mixture, to_moles(feeds, per_mole))
    square = np.full((FINE_DIVISIONS + 1, FINE_DIVISIONS + 1), np.inf)
    square[rows, columns] = found
    is_deepest = (found < 0.0) & (found <= minimum_filter(square, size=3, mode="nearest")[rows, columns])
    gaps = [gaps_on_edge(mixture, pair, must_converge=False) for pair in ((0, 1), (0, 2), (1, 2))]
    splits = [from_moles(each, per_mole) for each in gaps]
    if is_deepest.any():
        flashed = flash_on_basis(mixture, feeds[is_deepest], per_mole)
        splits.append(flashed.compositions[flashed.liquids == 2, :2])
    return np.concatenate(splits)


@cache
def _crowded_lattice() -> tuple[Floats, Integers, Integers]:
    """Points that crowd toward the edges, and the place of each in a square array."""
    even = even_lattice(FINE_DIVISIONS)
    rows, columns = (FINE_DIVISIONS * even[:, :2].T).round().astype(np.int64)
    return even**2 / (even**2).sum(axis=1, keepdims=True), rows, columns


def even_lattice(divisions: int) -> Floats:
    i, j = np.triu_indices(divisions + 1)
    return np.column_stack([i, j - i, divisions - j]) / divisions


def lies_in(tie_lines: Floats, regions: list[Floats]) -> Flags:
    """Whether each tie line is one of a traced region's, to within the tracing's steps."""
    if not regions or not len(tie_lines):
        return np.zeros(len(tie_lines), bool)
    traced = np.concatenate([*regions, *(region[:, ::-1] for region in regions)])
    distances, _ = KDTree(traced.reshape(-1, 6)).query(tie_lines.reshape(-1, 6), p=np.inf)
    return np.array(distances <= 0.6 * LONGEST_MOVE)


def _follow(mixture: Mixture, per_mole: Floats, line: Floats, sign: float, diagram: TernaryDiagram) -> list[Floats]:
    """The tie lines on one side of `line`, up to an edge, a triangle or a plait point."""
    lines: list[Floats] = []
    step = LONGEST_STEP
    for _ in range(MAX_STEPS):
        span = line[1] - line[0]
        normal = sign * (span[[1, 2, 0]] - span[[2, 0, 1]])
        feed = line.mean(axis=0) + step * normal / np.linalg.norm(normal)
        at_edge = feed.min() <= 0.0
        feed = np.maximum(feed, 0.0)
        found = flash_on_basis(mixture, feed[None], per_mole)
        ends = _ordered_like(found.compositions[0, :2], line)
        move = np.abs(ends - line).max()
        length = np.linalg.norm(span)
        if found.liquids[0] == 2 and move <= min(LONGEST_MOVE, 0.2 * length):
            if move > 0.0:
                line = ends
                lines.append(line)
            if at_edge:
                return lines
            step = min(1.5 * step, LONGEST_STEP)
            continue
        if found.liquids[0] == 3:
            triangle = found.compositions[0]
            _add_triangle(diagram, triangle)
            side = triangle[[np.abs(triangle - end).max(axis=1).argmin() for end in line]]
            move_to_side = np.abs(side - line).max()
            if move_to_side <= LONGEST_MOVE:
                return [*lines, side] if move_to_side > 1e-9 else lines
        step *= 0.4
        if step < SHORTEST_STEP:
            if length < PLAIT_LENGTH:
                plait = line.mean(axis=0)
                diagram.plait_points.append(plait)
                lines.append(np.array([plait, plait]))
            return lines
    raise NotConverged("A two-liquid region could not be traced to its end.")


def _ordered_like(ends: Floats, line: Floats) -> Floats:
    turned = ends[::-1]
    return turned if np.abs(turned - line).max() < np.abs(ends - line).max() else ends


def spread_tie_lines(region: Floats, count: int) -> Floats:
    """Up to `count` of a region's tie lines, about evenly spaced along its binodal."""
    region = region[np.abs(region[:, 0] - region[:, 1]).max(axis=1) > 0.0]
    along = np.cumsum([0.0, *(np.abs(b - a).max() for a, b in pairwise(region))])
    targets = np.linspace(0.0, along[-1], count)
    chosen: Floats = region[np.unique(np.abs(along - targets[:, None]).argmin(axis=1))]
    return chosen
