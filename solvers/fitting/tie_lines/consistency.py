"""Checks of measured tie lines that need no model. Liquids are [line, liquid, component], the raffinate first."""

from typing import NamedTuple

import numpy as np
from scipy.stats import linregress

from models.arrays import Flags, Floats, Integers
from solvers.fitting.tie_lines.lines import Lines

FEWEST_FOR_A_CORRELATION = 3
# Measured lines may cross, or a pair's may differ, by this much through noise alone.
NOISE = 0.01
MOST_LINES_COMPARED = 300


class Straight(NamedTuple):
    intercept: float
    slope: float
    r_squared: float
    lines: int


def othmer_tobias(liquids: Floats, carrier: int, solvent: int) -> Straight | None:
    """ln((1 - w_carrier,R) / w_carrier,R) = intercept + slope ln((1 - w_solvent,E) / w_solvent,E) (1942)."""
    in_raffinate, in_extract = liquids[:, 0, carrier], liquids[:, 1, solvent]
    return _straight(liquids, carrier, solvent, 1.0 - in_extract, 1.0 - in_raffinate)


def hand(liquids: Floats, carrier: int, solvent: int) -> Straight | None:
    """ln(w_solute,R / w_carrier,R) = intercept + slope ln(w_solute,E / w_solvent,E) (1930). Solutes are summed."""
    solutes = _solutes(liquids, carrier, solvent)
    return _straight(liquids, carrier, solvent, solutes[:, 1], solutes[:, 0])


def _solutes(liquids: Floats, carrier: int, solvent: int) -> Floats:
    return np.array(np.delete(liquids, [carrier, solvent], axis=2).sum(axis=2))


def _straight(liquids: Floats, carrier: int, solvent: int, in_extract: Floats, in_raffinate: Floats) -> Straight | None:
    """Both correlations are of lines that hold a solute."""
    with np.errstate(all="ignore"):
        x, y = np.log(in_extract / liquids[:, 1, solvent]), np.log(in_raffinate / liquids[:, 0, carrier])
    usable = np.isfinite(x) & np.isfinite(y) & (_solutes(liquids, carrier, solvent) > 0.0).any(axis=1)
    if usable.sum() < FEWEST_FOR_A_CORRELATION or not (np.ptp(x[usable]) and np.ptp(y[usable])):
        return None
    line = linregress(x[usable], y[usable])
    return Straight(float(line.intercept), float(line.slope), float(line.rvalue**2), int(usable.sum()))


def temperature_groups(temperatures: Floats, width: float) -> list[Integers]:
    """The lines, from cold to hot, in groups that each span at most `width`."""
    groups = []
    waiting = np.argsort(temperatures, kind="stable")
    while waiting.size:
        is_near = temperatures[waiting] <= temperatures[waiting[0]] + width
        groups.append(waiting[is_near])
        waiting = waiting[~is_near]
    return groups


def feed_offsets(lines: Lines) -> Floats:
    """How far each feed is from the segment between its liquids, in any fraction. NaN if a liquid is unknown."""
    nearest = lines.liquids[:, 0] + lines.shares().clip(0.0, 1.0)[:, None] * lines.spans
    return np.array(np.abs(nearest - lines.feeds).max(axis=1))


def crossing_lines(liquids: Floats) -> list[int]:
    """Of lines at one temperature, the fewest to blame for those that contradict each other. A tie blames both."""
    if len(liquids) > MOST_LINES_COMPARED:
        return []
    conflicts = _conflicts(liquids)
    blamed = []
    while conflicts.any():
        counts = conflicts.sum(axis=1)
        worst = np.flatnonzero(counts == counts.max())
        blamed += worst.tolist()
        conflicts[worst], conflicts[:, worst] = False, False
    return blamed


def _conflicts(liquids: Floats) -> Flags:
    is_present = liquids.sum(axis=1) > 0.0
    is_same_pair = (is_present.sum(axis=1) == 2)[:, None] & (is_present[:, None] == is_present).all(axis=2)
    as_listed, turned = (np.abs(liquids[:, None] - other).max(axis=(2, 3)) for other in (liquids, liquids[:, ::-1]))
    conflicts = is_same_pair & (np.minimum(as_listed, turned) > 3 * NOISE)
    if liquids.shape[2] == 3:
        normals = np.cross(liquids[:, 1] - liquids[:, 0], np.ones(3))
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
        # sides[a, b, end] is how far that end of line b stands from line a.
        sides = np.einsum("ai,abei->abe", normals, liquids[None] - liquids[:, None, None, 0])
        straddles = (sides.max(axis=2) > NOISE) & (sides.min(axis=2) < -NOISE)
        conflicts |= straddles & straddles.T
    return np.array(conflicts)
