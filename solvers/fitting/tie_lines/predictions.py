"""What models make of the observations: a flash for each tie line and triangle, and the binodal for cloud points."""

import numpy as np

from models.arrays import Floats
from models.lle.mixture import Mixtures
from solvers.fitting.tie_lines.lines import Lines
from solvers.lle.clouds import nearest_on_binodal
from solvers.lle.measured import splits_near


class Predictor:
    """It is called with mixtures [model, variant, condition], and gives tables [model, variant, observation, :].

    A cloud point is predicted at its distance from the binodal, straight toward it. What is not predicted is NaN.
    """

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._flashed = [(rows, lines.take(rows).starts()) for rows in (lines.is_line, lines.is_triangle) if rows.any()]
        self._clouds = lines.clouds()

    def __call__(self, mixtures: Mixtures) -> Floats:
        lines, (count, liquids, n) = self._lines, self._lines.liquids.shape
        if liquids == 2 and lines.is_line.all():
            return splits_near(mixtures, self._flashed[0][1])
        tables = np.full((*mixtures.shape[:2], count, liquids * n + 1), np.nan)
        for rows, starts in self._flashed:
            found = splits_near(mixtures, starts)
            tables[:, :, rows, : found.shape[3] - 1] = found[..., :-1]
            tables[:, :, rows, -1] = found[..., -1]
        if lines.is_cloud.any():
            nearest = nearest_on_binodal(mixtures, self._clouds)
            moves = nearest.distances[..., None] * nearest.normals[:, None]
            tables[:, :, lines.is_cloud, :n] = self._clouds.points + moves
        return tables

    def table_of(self, mixtures: Mixtures) -> Floats:
        """Of one model, at each condition."""
        return np.array(self(mixtures[None, None])[0, 0])

    def liquids_of(self, mixtures: Mixtures) -> Floats:
        return self.table_of(mixtures)[:, :-1].reshape(self._lines.liquids.shape)
