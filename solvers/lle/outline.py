"""The outline of a band round a ternary's binodals."""

from itertools import pairwise
from typing import Any

import numpy as np
from contourpy import contour_generator
from scipy.spatial import KDTree

from models.arrays import Floats

DIVISIONS, POINTS_ON_A_BRANCH = 200, 400


def outline(branches: list[Floats], half_widths: list[Floats]) -> list[Floats]:
    """Closed polygons round the compositions that lie within the half-width of their nearest point on a branch.

    A polygon with a hole runs in to it and back along one line, so it is to be filled and not stroked.
    """
    points = np.vstack([_evenly(np.column_stack(each)) for each in zip(branches, half_widths, strict=True)])
    steps = np.arange(-1.5, DIVISIONS + 2) / DIVISIONS
    first, second = np.meshgrid(steps, steps)
    grid = np.stack([first, second, 1.0 - first - second], axis=-1)
    outside = np.ones(first.shape)
    is_near = grid.min(axis=-1) > -3.0 / DIVISIONS
    distances, nearest = KDTree(points[:, :3]).query(grid[is_near])
    outside[is_near] = distances - points[nearest, 3]
    filled: Any = contour_generator(first, second, outside, fill_type="OuterOffset").filled(-np.inf, 0.0)
    return [_into_the_triangle(_joined(corners, offsets)) for corners, offsets in zip(*filled, strict=True)]


def _evenly(rows: Floats) -> Floats:
    along = np.cumsum([0.0, *np.linalg.norm(np.diff(rows, axis=0), axis=1)])
    return np.column_stack([np.interp(np.linspace(0.0, along[-1], POINTS_ON_A_BRANCH), along, each) for each in rows.T])


def _joined(points: Floats, offsets: Any) -> Floats:
    return np.vstack([part for start, stop in pairwise(offsets) for part in (points[start:stop], points[:1])])


def _into_the_triangle(points: Floats) -> Floats:
    compositions = np.maximum(np.column_stack([points, 1.0 - points.sum(axis=1)]), 0.0)
    return np.array(compositions / compositions.sum(axis=1, keepdims=True))
