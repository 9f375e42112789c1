"""The outline of a band round a ternary's binodals."""

from itertools import pairwise
from typing import Any

import numpy as np
from contourpy import contour_generator

from models.arrays import Floats

DIVISIONS = 200
# A branch is drawn as this many overlapping discs.
DISCS = 120


def outline(branches: list[Floats], radii: list[Floats]) -> list[Floats]:
    """Closed polygons that hold every composition within its radius of a branch's points.

    A polygon with a hole runs in to it and back along one line, so it is to be filled and not stroked.
    """
    steps = np.arange(-1.5, DIVISIONS + 2) / DIVISIONS
    first, second = np.meshgrid(steps, steps)
    grid = np.stack([first, second, 1.0 - first - second], axis=-1)
    squares, outside = (grid**2).sum(axis=-1), np.full(first.shape, np.inf)
    for branch, own in zip(branches, radii, strict=True):
        for *centre, radius in _evenly(np.column_stack([branch, own])):
            np.minimum(outside, squares - 2.0 * grid @ centre + np.dot(centre, centre) - radius**2, out=outside)
    generator = contour_generator(first, second, outside, fill_type="OuterOffset")
    filled: Any = generator.filled(-np.inf, 0.0)
    return [_into_the_triangle(_joined(points, offsets)) for points, offsets in zip(*filled, strict=True)]


def _evenly(discs: Floats) -> Floats:
    along = np.cumsum([0.0, *np.linalg.norm(np.diff(discs, axis=0), axis=1)])
    return np.column_stack([np.interp(np.linspace(0.0, along[-1], DISCS), along, column) for column in discs.T])


def _joined(points: Floats, offsets: Any) -> Floats:
    return np.vstack([part for start, stop in pairwise(offsets) for part in (points[start:stop], points[:1])])


def _into_the_triangle(points: Floats) -> Floats:
    compositions = np.maximum(np.column_stack([points, 1.0 - points.sum(axis=1)]), 0.0)
    return np.array(compositions / compositions.sum(axis=1, keepdims=True))
